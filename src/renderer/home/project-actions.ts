import type { ProjectEntry } from '../../api/projects';
import { call } from '../backend/connection';
import type { MenuEntry } from '../parts/menus';
import { askText, confirm } from '../parts/prompts';
import { attempt, notify } from '../parts/Toasts';

type Named = Pick<ProjectEntry, 'file' | 'name'>;

async function rename({ file, name: initial }: Named): Promise<void> {
  const name = await askText({ title: 'Rename the project', label: 'Name', action: 'Rename', initial });
  if (name && name !== initial) await call('project.rename', { file, name });
}

async function duplicate({ file, name: original }: Named): Promise<void> {
  const name = await askText({
    title: 'Duplicate the project',
    help: 'The copy has the same images, labels and runs. Changing one does not change the other.',
    label: 'Name of the copy',
    action: 'Duplicate',
    initial: `${original} copy`,
  });
  if (name) notify(`Saved a copy as ${(await call('project.duplicate', { file, name })).file}`);
}

async function remove({ file, name }: Named): Promise<void> {
  const detail =
    'Its labels and runs will be lost, and this cannot be undone. Your image files stay where they are.';
  if (await confirm(`Delete “${name}”?`, detail, 'Delete')) await call('project.delete', { file });
}

/** For a menu. They work on an open project too. */
export const projectEntries = (project: Named): MenuEntry[] => [
  { label: 'Rename the project…', run: () => attempt(() => rename(project)) },
  { label: 'Duplicate the project…', run: () => attempt(() => duplicate(project)) },
  { label: 'Delete the project…', run: () => attempt(() => remove(project)) },
];
