import type { Assume } from '../../api/assumptions';
import type { ClassSource, IMPORT_REQUESTS } from '../../api/imports';
import { fieldNamesOf } from '../fields/found-fields';
import { extendFields, nameLevels } from '../fields/path-rules';
import { compareSources, forecastOf } from '../import/changes/comparison';
import { changeReading, importSources } from '../import/import';
import { likelyMeaning } from '../import/meanings';
import { surveyAnnotations } from '../import/new-pictures';
import { rehearseImport } from '../import/rehearsal';
import { readingSummary } from '../import/rules';
import { previewLabelTable, readLabelTable } from '../import/tables/label-table';
import { holdsMeasurements, importMatrices, previewMatrices } from '../import/tables/matrix-table';
import { previewReading } from '../originals/reading-preview';
import { Assumptions } from '../reading/assumptions';
import type { KnownNames } from '../reading/classes/levels';
import { findSources, type Source } from '../reading/sources';
import { survey } from '../reading/survey';
import { listClasses } from '../store/answers/classes';
import { slowEdit } from '../store/history/writer';
import { distinctValues, listFields } from '../store/items/fields';
import type { Project } from '../store/project/project';
import { exportedFolders, readingRules } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { identifyFiles } from './given-files';
import { changing, type Handlers } from './handler';
import { withNewPredictions } from './new-predictions';
import { startWatching } from './watching';

/** A field with more values than this did not come from a level of folders. */
const MOST_KNOWN_VALUES = 10_000;

const knownNames = (project: Project): KnownNames => ({
  classes: listClasses(project).map(({ name }) => name),
  fields: listFields(project)
    .filter(({ values }) => values <= MOST_KNOWN_VALUES)
    .map(({ name }) => ({ name, values: distinctValues(project, name).map(({ value }) => value) })),
});

const sourcesToCompare = (
  project: Project,
  job: JobContext,
  given: string[],
  assume: Assume,
): Promise<Source[]> =>
  findSources(job, given, {
    willCompare: true,
    assumptions: new Assumptions(assume),
    exports: exportedFolders(project),
  });

export const importHandlers: Handlers<typeof IMPORT_REQUESTS> = {
  'import.identify': (_session, { paths }) => identifyFiles(paths),
  'import.survey': (session, { sources, assume }) =>
    session.perform('import', async (job) => {
      const project = session.hasProject ? session.project : undefined;
      const assumptions = new Assumptions(assume);
      const found = await findSources(job, sources, {
        assumptions,
        exports: project && exportedFolders(project),
      });
      const annotations = await surveyAnnotations(project, found, assumptions, job.signal);
      return {
        ...survey(found, project && knownNames(project)),
        ...annotations,
        assumptions: assumptions.made,
      };
    }),
  'import.forecast': (session, { sources, changed, every, assume }) =>
    session.perform('import', async (job) => {
      const { project } = session;
      const found = await sourcesToCompare(project, job, sources, assume);
      const comparison = await compareSources(project, job, found, { changed, every });
      const levels = new Set<ClassSource>(['auto', ...survey(found).choices.map(({ from }) => from)]);
      const meanings = [...levels].map((from) => likelyMeaning(project, found, comparison, from));
      const { interval } = comparison;
      return { ...forecastOf(comparison), meanings, every: interval && interval / 1000 };
    }),
  'import.rehearse': (session, { sources, ...choices }) =>
    session.quietly(async (job) => {
      const { project } = session;
      return rehearseImport(
        project,
        job,
        await sourcesToCompare(project, job, sources, choices.assume),
        choices,
      );
    }),
  'import.run': changing((session, { sources, ...choices }) =>
    session.perform('import', async (job) => {
      const { project } = session;
      const levels = choices.fields ?? [];
      // Before the wait, and not after it.
      const fields = fieldNamesOf(levels.filter((name) => name.trim()));
      const onPlaced = (moved: number[], folders: string[]): void => {
        for (const below of fields.length > 0 ? folders : [])
          nameLevels(project, { kind: 'folders', names: levels, below }, fields);
        extendFields(project, moved);
      };
      const report = await importSources(project, job, sources, choices, {
        onSaved: session.changed,
        onPlaced,
      });
      return withNewPredictions(session, job, report);
    }),
  ),
  'import.watch': (session) => startWatching(session),
  'import.reading': ({ project }) => readingSummary(project),
  'import.preview': (session, choices) =>
    session.quietly((job) => previewReading(job, session.project, choices)),
  'import.reread': changing((session, choices) =>
    session.perform('import', (job) => changeReading(session.project, job, choices, session.changed)),
  ),
  'matrices.recognise': (session, { file }) =>
    holdsMeasurements(session.hasProject ? session.project : undefined, file),
  'matrices.preview': (session, { file, ...choices }) =>
    previewMatrices(session.hasProject ? session.project : undefined, file, choices),
  'matrices.import': changing((session, { file, ...choices }) =>
    session.perform('import', async (job) =>
      withNewPredictions(session, job, await importMatrices(session.project, job, file, choices)),
    ),
  ),
  'matrices.sides': ({ project }) => readingRules(project).sides ?? null,
  'labels.table': changing(({ project }, { file, as, apply, ...choices }) =>
    slowEdit(project, () => readLabelTable(project, file, as, apply, choices)),
  ),
  'labels.preview': ({ project }, { file, ...choices }) => previewLabelTable(project, file, choices),
};
