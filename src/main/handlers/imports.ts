import type { IMPORT_REQUESTS } from '../../api/imports';
import { extendFields } from '../fields/path-rules';
import { survey } from '../import/classes/survey';
import { changeReading, importSources } from '../import/import';
import { previewReading } from '../import/reading-preview';
import { readingSummary } from '../import/rules';
import { findSources } from '../import/sources';
import { previewLabelTable, readLabelTable } from '../import/tables/label-table';
import { changing, type Handlers } from './handler';
import { withNewPredictions } from './new-predictions';

export const importHandlers: Handlers<typeof IMPORT_REQUESTS> = {
  'import.survey': (session, { sources }) => session.perform('import', async (job) => survey(await findSources(job, sources))),
  'import.run': changing((session, { sources, ...choices }) =>
    session.perform('import', async (job) => {
      const report = await importSources(session.project, job, sources, choices, session.changed);
      extendFields(session.project);
      return withNewPredictions(session, job, report);
    }),
  ),
  'import.reading': ({ project }) => readingSummary(project),
  'import.preview': (session, choices) => session.quietly((job) => previewReading(job, session.project, choices)),
  'import.reread': changing((session, choices) =>
    session.perform('import', (job) => changeReading(session.project, job, choices, session.changed)),
  ),
  'labels.table': changing(({ project }, { file, as, apply, ...choices }) => readLabelTable(project, file, as, apply, choices)),
  'labels.preview': ({ project }, { file, pathColumn }) => previewLabelTable(project, file, pathColumn),
};
