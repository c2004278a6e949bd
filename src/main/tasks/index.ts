import {
  type AskedSettings,
  joined,
  TASK_NAMES,
  type TaskName,
  taskNamed,
  USUAL_TASK,
} from '../../api/tasks';
import type { LoadedModel } from '../formats/model-file/model-file';
import type { Snapshot } from '../training/training-set';
import { classify } from './classify';
import { cluster } from './cluster';
import { inspect } from './inspect';
import type { Task, TaskModel } from './task';

const TASKS = {
  classify,
  cluster,
  inspect,
} satisfies Record<TaskName, Task>;

/** Of a run, a model or some settings. */
export const backEndOf = ({ task }: { task: string }): Task => TASKS[taskNamed(task)];

export const taskHandlers = joined(TASKS, 'handlers');

export const taskMeant = (settings: AskedSettings, snapshot: Snapshot): TaskName =>
  settings.task === undefined
    ? (TASK_NAMES.filter((task) => backEndOf({ task }).isMeant(settings, snapshot)).at(-1) ?? USUAL_TASK)
    : taskNamed(settings.task);

export type OpenModel = LoadedModel & TaskModel;

/** Throws where any part of it is damaged. */
export const openModel = (model: LoadedModel): OpenModel => ({
  ...model,
  ...backEndOf(model).openModel(model),
});
