// What the analyst is doing with this project, and the settings that its fits are given.
import type { ClassInfo, ProjectSummary } from '../../api/projects';
import type { Input } from '../../api/requests';
import { bestBy } from '../../model/numeric/arrays';
import { call } from '../backend/connection';
import { preference } from '../backend/preferences';

export type Settings = Input<'runs.fit'>['settings'];
export type Job = 'classify' | 'inspect' | 'cluster';

export const chosenSettings = preference<Settings>('project', 'settings', {});
/** By its id, which a new name leaves alone. 0 stands for one that is yet to be chosen, and −1 for another job. */
export const goodClass = preference<number>('project', 'goodClass', -1);

export const changeSettings = (changes: Settings): void =>
  chosenSettings.set({ ...chosenSettings.get(), ...changes });

export const findsFaults = (): boolean => goodClass.get() >= 0;

export function chooseJob(job: Job): void {
  changeSettings({
    cluster: job === 'cluster',
    groups: undefined,
    falseAlarms: undefined,
    threshold: undefined,
  });
  if (job === 'inspect') changeSettings({ recipe: undefined });
  goodClass.set(job === 'inspect' ? 0 : -1);
}

const GOOD_NAME = /^(good|ok|okay|normal|pass|free|sound|fine)$/i;

/** Until one is chosen, it is the class that is called good, or else the one with most labels. */
export function goodClassIn({ classes }: Pick<ProjectSummary, 'classes'>): ClassInfo | undefined {
  const likeliest =
    classes.find(({ name }) => GOOD_NAME.test(name)) ?? bestBy(classes, ({ labelled }) => labelled);
  return classes.find(({ id }) => id === goodClass.get()) ?? likeliest;
}

/** Makes the class if there is none. */
export async function goodClassFor(project: ProjectSummary): Promise<number> {
  if (!goodClassIn(project)) await call('classes.name', { names: ['good'] });
  const { id } = (goodClassIn(project) ??
    goodClassIn((await call('app.state', {})).project as ProjectSummary)) as ClassInfo;
  goodClass.set(id);
  return id;
}
