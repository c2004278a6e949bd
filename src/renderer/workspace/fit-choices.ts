// What the analyst has chosen for this project's fits.
import { joined, TASK_NAMES, TASKS, type TaskName, taskOf, USUAL_TASK } from '../../api/tasks';
import { preference } from '../backend/preferences';
import type { Settings } from './task-view';

export const chosenSettings = preference<Settings>('project', 'settings', {});

/** Whether "Refit as I label" is ticked. */
export const refitting = preference<boolean>('project', 'refits', false);

export const changeSettings = (changes: Settings): void =>
  chosenSettings.set({ ...chosenSettings.get(), ...changes });

export const taskIn = ({ task }: Settings): TaskName =>
  TASK_NAMES.find((each) => each === task) ?? USUAL_TASK;

/** The settings that go with a task, and so with the question that it was chosen for. */
const taskSettingsIn = (settings: Settings): Settings =>
  Object.fromEntries(
    [...Object.keys(joined(TASKS, 'settings')), 'groups', 'task'].map((name) => [
      name,
      settings[name as keyof Settings],
    ]),
  );

/** The usual task goes unnamed, so that the back end may find that another suits the labels. */
function setTask(own: Settings): void {
  const task = taskIn(own);
  changeSettings({
    ...taskSettingsIn(own),
    ...(!taskOf({ task }).hasRecipes && { recipe: undefined }),
    task: task === USUAL_TASK ? undefined : task,
  });
}

export function chooseTask(task: TaskName): void {
  if (task !== taskIn(chosenSettings.get())) setTask({ task });
}

/** The question that the chosen task is for, and the tasks of the others by their ids. */
const questionTasks = preference<{ open?: number; others: Record<number, Settings> }>(
  'project',
  'questionTasks',
  { others: {} },
);

/** Each question keeps its own task. The other settings are the project's. */
export function turnToQuestion(id: number, firstId: number): void {
  const { open = firstId, others } = questionTasks.get();
  if (id === open) return;
  const { [id]: own = {}, ...rest } = others;
  questionTasks.set({ open: id, others: { ...rest, [open]: taskSettingsIn(chosenSettings.get()) } });
  setTask(own);
}
