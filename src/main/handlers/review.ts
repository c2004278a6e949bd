import type { REVIEW_REQUESTS } from '../../api/labels';
import { type AskedSettings, askedSettingsSchema, USUAL_TASK } from '../../api/tasks';
import type { Warning } from '../../api/warnings';
import { range } from '../../model/numeric/arrays';
import { lowestBy } from '../../model/numeric/order';
import { allDuplicates } from '../features/duplicates';
import { awaitNetwork } from '../features/points';
import { outliers } from '../review/outliers';
import { labelNext, spotCheck } from '../review/queues';
import { copiesInTest, suspectAnswers } from '../review/test-set';
import { weakSpots } from '../review/weak-spots';
import { scoreByWords } from '../review/words';
import { classNames } from '../store/answers/classes';
import { trainedClassCount } from '../store/answers/labels';
import { coversOf } from '../store/cases/covers';
import { fieldNames } from '../store/items/fields';
import { itemPaths } from '../store/items/items';
import { itemsWithSizes } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { hasModel, isUpToDate, latestRun, readRun } from '../store/runs/runs';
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

/** The latest run if it serves, and otherwise a new one. A fit must not take the place of a table that is being judged. */
async function runForAudit(project: Project, job: JobContext): Promise<number | null> {
  const latest = latestRun(project);
  const serves = latest !== null && (!hasModel(project, latest) || testedEveryLabel(project, latest));
  if (serves || trainedClassCount(project) < 2) return latest;
  return fitProject(project, job, auditSettings(project, latest));
}

function unauditedWarnings(project: Project, run: number | null): Warning[] {
  if (
    run === null ||
    hasModel(project, run) ||
    readRun(project, run).isUnseen ||
    trainedClassCount(project) < 2
  )
    return [];
  const message = `Run ${run} may have learned from your labels, so it cannot doubt them. Fit the project, and audit that run too.`;
  return [{ code: 'labels-not-audited', message }];
}

export const reviewHandlers: Handlers<typeof REVIEW_REQUESTS> = {
  'review.suggest': (session, { count, spotCheck: atRandom }) =>
    session.examine(async (job) => {
      const { project } = session;
      if (!atRandom) await awaitNetwork(project.byItem, job, latestRun(project));
      const { ids, reasons = [] } = atRandom
        ? spotCheck(project, count)
        : await labelNext(project, job, latestRun(project), count);
      const paths = itemPaths(project.byItem, ids.map(coversOf(project, latestRun(project))));
      const cases = project.cases ? itemPaths(project, ids) : [];
      return {
        items: paths.map((path, i) => ({ path, reason: reasons[i] ?? 'Drawn at random', case: cases[i] })),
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
  'review.weakSpots': (session, { run, waits }) =>
    session.examine(async (job) => {
      if (waits) await awaitNetwork(session.project, job, null);
      return weakSpots(session.project, job, run);
    }),
  'review.audit': changing((session, { count, run: asked }) =>
    session.perform('fit', async (job) => {
      const { project } = session;
      const run = asked ?? (await runForAudit(project, job));
      await awaitNetwork(project, job, null);
      const suspects = run === null ? [] : await suspectAnswers(project, job, run, count);
      const strays = await outliers(project, job, count);
      const copies = await allDuplicates(project, job);
      const names = classNames(project);
      return {
        suspectLabels: suspects,
        outliers: itemPaths(project, strays.ids).map((path) => ({ path })),
        duplicates: copies.map((set) => itemPaths(project, set)),
        copiesInTest: await copiesInTest(project, job, copies),
        warnings: [
          ...unauditedWarnings(project, run),
          ...copies.flatMap((set) => {
            const labelled = itemsWithSizes(project, set).filter(({ label }) => label !== null);
            const listed = labelled.map(({ path, label }) => `${path} is "${names.get(label)}"`).join(', ');
            const differ = labelled.some(({ label }) => label !== labelled[0].label);
            return differ
              ? { code: 'labels-differ', message: `Copies of one image have different labels: ${listed}.` }
              : [];
          }),
        ],
      };
    }),
  ),
};
