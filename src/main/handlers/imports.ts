import type { IMPORT_REQUESTS } from '../../api/imports';
import { extendFields } from '../fields/path-rules';
import { compareSources, forecastOf } from '../import/changes/comparison';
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
  'import.forecast': (session, { sources, changed }) =>
    session.perform('import', async (job) =>
      forecastOf(await compareSources(session.project, job, await findSources(job, sources, true), { changed })),
    ),
  'import.run': changing((session, { sources, ...choices }) =>
    session.perform('import', async (job) => {
      const { project } = session;
      const onPlaced = (moved: number[]): void => extendFields(project, moved);
      const report = await importSources(project, job, sources, choices, { onSaved: session.changed, onPlaced });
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
