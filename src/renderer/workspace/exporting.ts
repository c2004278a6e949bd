import type { ExportFormat } from '../../api/exports';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { choose } from '../importing/choose';
import { announce } from '../importing/flows';
import { attempt, notify } from '../parts/Toasts';
import type { WorkspaceState } from './context';

const ENDINGS: Record<ExportFormat, string> = {
  csv: '.csv',
  json: '.json',
  model: '-model.json',
  matrices: '.npy',
  folders: '-sorted',
  report: '-report.html',
  confusion: '-confusion.csv',
};

export const exportAs = ({ project, run }: WorkspaceState, format: ExportFormat): Promise<void> =>
  attempt(async () => {
    const extension = ENDINGS[format].split('.')[1];
    const title = extension ? 'Export' : 'Export into a new folder';
    const [out] = await choose({
      kind: 'save',
      title,
      name: project.name + ENDINGS[format],
      extensions: extension ? [extension] : undefined,
    });
    if (out) notify(`Saved ${(await call('export.write', { format, out, run: run?.run })).out}`);
  });

export const applyModel = ({ run }: WorkspaceState): Promise<void> =>
  attempt(async () => {
    const sources = await choose({ kind: 'folder', title: 'The folder of new images' });
    const [out] =
      sources.length > 0
        ? await choose({ kind: 'save', title: 'Save the predictions', name: 'predictions.csv', extensions: ['csv'] })
        : [];
    if (!out || !run) return;
    const { predicted, skipped } = await call('export.predictions', { model: run.run, sources, out });
    await announce(`Saved ${counted(predicted, 'prediction')} to ${out}`, skipped);
  });
