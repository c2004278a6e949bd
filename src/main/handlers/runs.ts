import type { INSPECTION_REQUESTS } from '../../api/inspection';
import type { Reply } from '../../api/requests';
import type { RUN_REQUESTS } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import { UserError } from '../../model/user-error';
import { estimatedRun } from '../estimates/run-estimate';
import { spotScore } from '../estimates/spot-score';
import { componentViews, marginal } from '../review/components';
import { inspectItem, inspectionSpread } from '../review/inspection';
import { trainedClassCount } from '../store/answers/labels';
import { listQuestions, listTags } from '../store/answers/questions';
import { afterSlowEdits } from '../store/history/writer';
import type { Project } from '../store/project/project';
import { deleteRun, isUpToDate, readRivals, readRun, renameRun } from '../store/runs/runs';
import { typicalItems } from '../store/runs/typical-items';
import { fitProject } from '../training/fit';
import { moveThreshold } from '../training/inspect';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';

/** A question that cannot be fitted is passed over, unless none can. */
async function fitQuestions(
  project: Project,
  job: JobContext,
  settings: FitSettings,
  onlyTags: boolean,
): Promise<Reply<'runs.fitAll'>> {
  await afterSlowEdits(project);
  const done: Reply<'runs.fitAll'> = { runs: [], warnings: [] };
  for (const { id, name, isTag } of onlyTags ? listTags(project) : listQuestions(project)) {
    const asking = project.asking(id);
    const named: JobContext = {
      ...job,
      report: (progress) => job.report({ ...progress, stage: `${name}: ${progress.stage}` }),
    };
    try {
      if (isTag && trainedClassCount(asking) < 2)
        throw new UserError('It needs images that have it, and images that are known not to.');
      done.runs.push({ ...estimatedRun(asking, await fitProject(asking, named, settings)), question: name });
    } catch (error) {
      if (!(error instanceof UserError) || job.signal.aborted) throw error;
      done.warnings.push({ code: 'not-fitted', message: `“${name}” was not classified. ${error.message}` });
    }
  }
  if (done.runs.length === 0)
    throw new UserError(done.warnings[0]?.message ?? 'There are no tags to classify.');
  return done;
}

export const runHandlers: Handlers<typeof RUN_REQUESTS & typeof INSPECTION_REQUESTS> = {
  'runs.fit': changing((session, { settings, jobs }) =>
    session.perform(
      'fit',
      async (job) => {
        const { project } = session;
        await afterSlowEdits(project);
        const run = await fitProject(project, job, settings);
        await answerWaitingRequests(readRun(project, run).items);
        return estimatedRun(project, run);
      },
      jobs,
    ),
  ),
  'runs.fitAll': changing((session, { settings, onlyTags, jobs }) =>
    session.perform('fit', (job) => fitQuestions(session.project, job, settings, onlyTags), jobs),
  ),
  'runs.get': ({ project }, { run }) => ({
    ...estimatedRun(project, run),
    stale: !isUpToDate(project, run),
    spotScore: spotScore(project, run),
  }),
  'runs.typical': ({ project }, { run }) =>
    typicalItems(project, run, 'predicted', readRun(project, run).predicts.length),
  'runs.families': ({ project }, { run }) =>
    [readRun(project, run), ...readRivals(project, run)].map(({ family }) => family),
  'runs.components': ({ project }, { run, family }) => componentViews(project, run, family),
  'runs.marginal': (session, { run, column }) =>
    session.quietly((job) => marginal(session.project, job, run, column)),
  'inspection.spread': ({ project }, { run }) => inspectionSpread(project, run),
  'inspection.item': (session, { id, run }) =>
    session.quietly((job) => inspectItem(session.project, job, run, id)),
  'inspection.threshold': changing(({ project }, { run, ...asked }) => ({
    run: moveThreshold(project, run, asked),
  })),
  'runs.rename': changing(({ project }, { run, name }) => renameRun(project, run, name)),
  'runs.delete': changing(({ project }, { run }) => deleteRun(project, run)),
};
