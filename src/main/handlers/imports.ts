import type { IMPORT_REQUESTS } from '../../api/imports';
import { survey } from '../import/folder-classes';
import { importSources } from '../import/import';
import { previewLabelTable, readLabelTable } from '../import/tables/label-table';
import { walkSources } from '../import/walk';
import { changing, type Handlers } from './handler';

export const importHandlers: Handlers<typeof IMPORT_REQUESTS> = {
  'import.survey': (session, { sources }) =>
    session.perform('import', async ({ signal, report }) =>
      survey(await walkSources(sources, signal, (done) => report({ stage: 'Finding files', done, total: 0 }))),
    ),
  'import.run': changing((session, { sources, folders }) =>
    session.perform('import', (job) => importSources(session.project, job, sources, folders, session.changed)),
  ),
  'labels.table': changing(({ project }, { file, as, apply, ...choices }) => readLabelTable(project, file, as, apply, choices)),
  'labels.preview': ({ project }, { file, pathColumn }) => previewLabelTable(project, file, pathColumn),
};
