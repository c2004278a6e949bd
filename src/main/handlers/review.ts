import type { ItemList } from '../../api/items';
import type { REVIEW_REQUESTS } from '../../api/labels';
import { type AskedSettings, askedSettingsSchema, USUAL_TASK } from '../../api/tasks';
import { range } from '../../model/numeric/arrays';
import { lowestBy } from '../../model/numeric/order';
import { allDuplicates } from '../features/duplicates';
import { awaitNetwork } from '../features/points';
import { outliers } from '../review/outliers';
import { labelNext, spotCheck, suspectLabels } from '../review/queues';
import { scoreByWords } from '../review/words';
import { classNames } from '../store/answers/classes';
import { trainedClassCount } from '../store/answers/labels';
import { fieldNames } from '../store/items/fields';
import { itemPaths } from '../store/items/items';
import { itemsWithSizes } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { isUpToDate, latestRun, readRun } from '../store/runs/runs';
import { fitProject } from '../tasks/fit-project';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';

/** Whether the run cross-validated every one of today's labels. */
function testedEveryLabel(project: Project, run: number): boolean {
  const { calibrated, settings } = readRun(project, run);
  return calibrated && settings.withhold === 0 && isUpToDate(project, run);
}

/** The new run becomes the one that is exported, so it keeps the user's settings, but for those that leave a label untested. */
function auditSettings(project: Project, latest: number | null): AskedSettings {
  const defaults = askedSettingsSchema.parse({});
  if (latest === null) return defaults;
  const { settings, task, origin } = readRun(project, latest);
  const groupBy = fieldNames(project).find((name) => name === settings.groupBy);
  if (task !== USUAL_TASK || origin !== 'fitted') return { ...defaults, groupBy };
  return {
    ...defaults,
    ...settings,
    groupBy,
    folds: settings.folds || defaults.folds,
    withhold: 0,
    relearn: false,
    early: false,
  };
}

/** From the latest run if it serves, and otherwise from a new one. */
async function currentSuspects(project: Project, job: JobContext, count: number): Promise<ItemList> {
  if (trainedClassCount(project) < 2) return { ids: [] };
  const latest = latestRun(project);
  const serves = latest !== null && testedEveryLabel(project, latest);
  return suspectLabels(
    project,
    serves ? latest : await fitProject(project, job, auditSettings(project, latest)),
    count,
    true,
  );
}

export const reviewHandlers: Handlers<typeof REVIEW_REQUESTS> = {
  'review.suggest': (session, { count, spotCheck: atRandom }) =>
    session.examine(async (job) => {
      const { project } = session;
      if (!atRandom) await awaitNetwork(project, job, latestRun(project));
      const { ids, reasons = [] } = atRandom
        ? spotCheck(project, count)
        : await labelNext(project, job, latestRun(project), count);
      return {
        items: itemPaths(project, ids).map((path, i) => ({ path, reason: reasons[i] ?? 'Drawn at random' })),
      };
    }),
  'review.search': (session, { text, count }) =>
    session.examine(async (job) => {
      const { ids, scores, warnings } = await scoreByWords(session.project, job, text);
      const best = lowestBy(range(ids.length), (at) => -scores[at], count);
      const paths = itemPaths(
        session.project,
        best.map((at) => ids[at]),
      );
      return {
        items: best.map((at, i) => ({ path: paths[i], score: Number(scores[at].toFixed(6)) })),
        warnings,
      };
    }),
  'review.audit': changing((session, { count }) =>
    session.perform('fit', async (job) => {
      const { project } = session;
      const { ids, suggestedClasses = [] } = await currentSuspects(project, job, count);
      await awaitNetwork(project, job, null);
      const strays = await outliers(project, job, count);
      const copies = await allDuplicates(project, job);
      const names = classNames(project);
      return {
        suspectLabels: itemsWithSizes(project, ids).map(({ path, label }, i) => ({
          path,
          label: names.get(label) as string,
          suggested: names.get(suggestedClasses[i]) as string,
        })),
        outliers: itemPaths(project, strays.ids).map((path) => ({ path })),
        duplicates: copies.map((set) => itemPaths(project, set)),
        warnings: copies.flatMap((set) => {
          const labelled = itemsWithSizes(project, set).filter(({ label }) => label !== null);
          const listed = labelled.map(({ path, label }) => `${path} is "${names.get(label)}"`).join(', ');
          const differ = labelled.some(({ label }) => label !== labelled[0].label);
          return differ
            ? { code: 'labels-differ', message: `Copies of one image have different labels: ${listed}.` }
            : [];
        }),
      };
    }),
  ),
};
