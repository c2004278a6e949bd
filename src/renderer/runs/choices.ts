// What the analyst has chosen for this project's fits.
import { joined, TASK_NAMES, TASKS, type TaskName, taskOf, USUAL_TASK } from '../../api/tasks';
import { preference } from '../backend/preferences';
import type { Settings } from '../workspace/task-view';

export const chosenSettings = preference<Settings>('project', 'settings', {});

/** Whether "Refit as I label" is ticked. */
export const refitting = preference<boolean>('project', 'refits', false);

export const changeSettings = (changes: Settings): void =>
  chosenSettings.set({ ...chosenSettings.get(), ...changes });

export const taskIn = ({ task }: Settings): TaskName =>
  TASK_NAMES.find((each) => each === task) ?? USUAL_TASK;

/** The usual task goes unnamed, so that the back end may find that another suits the labels. */
export function chooseTask(task: TaskName): void {
  if (task === taskIn(chosenSettings.get())) return;
  const ofTasks = Object.keys(joined(TASKS, 'settings')).map((name) => [name, undefined]);
  changeSettings({
    ...Object.fromEntries(ofTasks),
    ...(!taskOf({ task }).hasRecipes && { recipe: undefined }),
    groups: undefined,
    task: task === USUAL_TASK ? undefined : task,
  });
}
