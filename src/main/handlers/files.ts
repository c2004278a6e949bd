import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { failedTo } from '../../api/errors';
import { exportProject } from '../export/export';
import { survey } from '../import/folder-classes';
import { importSources } from '../import/import';
import { walkSources } from '../import/walk';
import { predictSources } from '../prediction/predict';
import { naturalOrder } from '../store/classes';
import { loadModel, readModelFile } from '../store/model-file';
import { readModel } from '../store/runs';
import { changing, type Handlers } from './handler';

const LISTED = 2000;

function leadsToFolder(link: string): boolean {
  try {
    return statSync(link).isDirectory();
  } catch {
    return false;
  }
}

export const fileHandlers: Handlers<'files' | 'import' | 'export'> = {
  async 'files.list'(_session, input) {
    const folder = resolve(input.folder ?? '.');
    const found = await readdir(folder, { withFileTypes: true }).catch((error) =>
      Promise.reject(failedTo(`read ${folder}`, error)),
    );
    const entries = found
      .filter(({ name }) => !name.startsWith('.'))
      .map((entry) => ({
        name: entry.name,
        path: join(folder, entry.name),
        isFolder: entry.isSymbolicLink() ? leadsToFolder(join(folder, entry.name)) : entry.isDirectory(),
      }))
      .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || naturalOrder(a.name, b.name));
    return {
      folder,
      parent: dirname(folder) === folder ? null : dirname(folder),
      separator: sep,
      entries: entries.slice(0, LISTED),
    };
  },
  'import.survey': (session, { sources }) =>
    session.perform('import', async ({ signal, report }) =>
      survey(await walkSources(sources, signal, (done) => report({ stage: 'Finding files', done, total: 0 }))),
    ),
  'import.run': changing((session, { sources, folders }) =>
    session.perform('import', (job) => importSources(session.project, job, sources, folders, session.changed)),
  ),
  'export.write': (session, request) => session.perform('export', (job) => exportProject(session.project, job, request)),
  'export.predictions': (session, { model, sources, out, shard, jobs }) =>
    session.perform(
      'export',
      async (job) =>
        predictSources(
          job,
          typeof model === 'string' ? await readModelFile(model) : loadModel(readModel(session.project, model), `Run ${model}`),
          sources,
          resolve(out),
          shard,
        ),
      jobs,
    ),
};
