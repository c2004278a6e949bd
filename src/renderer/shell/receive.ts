// Takes what the user has dropped or chosen, each thing as what it is.

import type { GivenFile } from '../../api/imports';
import { call } from '../backend/connection';
import { choose } from '../dialogs/choose';
import { offerModel } from '../exporting/ApplyModelDialog';
import { importSources, mergeOrOpen, readTable } from '../importing/flows';
import { offerMatrices } from '../importing/offer-matrices';

async function applyDroppedModel(file: string): Promise<void> {
  const { project } = await call('app.state', {});
  if (!project || project.counts.items === 0)
    throw new Error('That is a saved model. Import the images first, and then drop it on them.');
  await offerModel(file);
}

/** In the order in which each needs the last: projects, images, their tables, and models. */
export async function receive(paths: string[]): Promise<void> {
  const files = await call('import.identify', { paths });
  const ofKind = (wanted: GivenFile['kind']): GivenFile[] => files.filter(({ kind }) => kind === wanted);
  for (const { path, isCopy } of ofKind('project')) await mergeOrOpen(path, isCopy);
  await importSources(ofKind('images').map(({ path }) => path));
  for (const { path } of ofKind('table')) if (!(await offerMatrices(path))) await readTable(path);
  for (const { path } of ofKind('model')) await applyDroppedModel(path);
}

export const chooseAndImport = async (kind: 'folder' | 'files'): Promise<void> =>
  receive(await choose({ kind, title: kind === 'folder' ? 'Import a folder' : 'Import files' }));
