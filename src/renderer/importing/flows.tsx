import type { FolderMeaning, Skipped } from '../../api/imports';
import type { Role } from '../../api/labels';
import { counted, number } from '../../api/wording';
import { call } from '../backend/connection';
import { showDialog } from '../parts/Dialog';
import { notify } from '../parts/Toasts';
import { choose } from './choose';
import { FoldersDialog, SkippedDialog, TableDialog } from './dialogs';

const TABLE = /\.(csv|tsv|txt|xlsx?)$|labels[^\\/]*(idx1[^\\/]*|\.npy)$/i;

const hasProject = async (): Promise<boolean> => (await call('app.state', {})).project !== null;

export async function announce(summary: string, skipped: Skipped[]): Promise<void> {
  if (skipped.length === 0) notify(summary);
  else await showDialog((close) => <SkippedDialog summary={summary} skipped={skipped} close={close} />);
}

async function importSources(sources: string[]): Promise<void> {
  if (sources.length === 0) return;
  const survey = await call('import.survey', { sources });
  if (survey.files === 0) throw new Error(`There are no files that can be read in ${survey.name}.`);
  const folders =
    survey.folders.length === 0
      ? 'ignore'
      : await showDialog<FolderMeaning>((close) => <FoldersDialog survey={survey} close={close} />);
  if (!folders) return;
  if (!(await hasProject())) await call('project.create', { name: survey.name });
  const { imported, updated, unchanged, skipped, cancelled } = await call('import.run', { sources, folders });
  const rest = `${updated > 0 ? `, updated ${number(updated)}` : ''}${unchanged > 0 ? `; ${number(unchanged)} unchanged` : ''}`;
  await announce(
    `Imported ${counted(imported, 'item')}${rest}.${cancelled ? ' Import the same folder again to finish.' : ''}`,
    skipped,
  );
}

async function readTable(file: string): Promise<void> {
  if (!(await hasProject())) throw new Error('Import the images first, and then their label table.');
  const role = await showDialog<Role>((close) => <TableDialog file={file} close={close} />);
  if (role)
    notify(`Read the classes of ${counted((await call('labels.table', { file, as: role, apply: true })).labelled, 'item')}.`);
}

/** Opens a project, or imports images and then reads any tables that came with them. */
export async function receive(paths: string[]): Promise<void> {
  const project = paths.find((path) => path.endsWith('.skewmix'));
  if (project) return void (await call('project.open', { file: project }));
  await importSources(paths.filter((path) => !TABLE.test(path)));
  for (const table of paths.filter((path) => TABLE.test(path))) await readTable(table);
}

export const chooseAndImport = async (kind: 'folder' | 'files'): Promise<void> =>
  receive(await choose({ kind, title: kind === 'folder' ? 'Import a folder' : 'Import files' }));

export async function chooseAndReadTable(): Promise<void> {
  const [file] = await choose({ kind: 'file', title: 'Read labels from a table' });
  if (file) await readTable(file);
}

export async function chooseAndOpen(): Promise<void> {
  const [file] = await choose({ kind: 'file', title: 'Open a project', extensions: ['skewmix'] });
  if (file) await call('project.open', { file });
}
