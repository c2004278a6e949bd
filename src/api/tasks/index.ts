import type { z } from 'zod';
import { UserError } from '../../model/user-error';
import { fitSettingsSchema } from '../settings';
import { classify } from './classify';
import { cluster } from './cluster';
import { inspect } from './inspect';
import type { Task } from './task';

/** The back end and the window each have a list too, and the type checker holds theirs to this one. */
export const TASKS = {
  classify,
  cluster,
  inspect,
} satisfies Record<string, Task>;

export type TaskName = keyof typeof TASKS;
export const TASK_NAMES = Object.keys(TASKS) as TaskName[];

/** The task that is meant where nothing points to another. */
export const USUAL_TASK: TaskName = 'classify';

export function taskNamed(name: string): TaskName {
  const found = TASK_NAMES.find((each) => each === name);
  if (found) return found;
  throw new UserError(`This version of Skewmix has no task "${name}". It has ${TASK_NAMES.join(', ')}.`);
}

/** Of a run or a model. */
export const taskOf = ({ task }: { task: string }): Task => TASKS[taskNamed(task)];

type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** One part of every task in a list, as one object. */
export const joined = <Tasks extends Record<string, object>, Part extends keyof Tasks[keyof Tasks]>(
  tasks: Tasks,
  part: Part,
): AllOf<Tasks[keyof Tasks][Part]> =>
  Object.assign({}, ...Object.values(tasks).map((task) => (task as Tasks[keyof Tasks])[part]));

export const TASK_REQUESTS = joined(TASKS, 'requests');

/** The common settings with those of every task. */
export const askedSettingsSchema = fitSettingsSchema.extend(joined(TASKS, 'settings'));
export type AskedSettings = z.output<typeof askedSettingsSchema>;
