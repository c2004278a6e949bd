import type { INSPECTION_REQUESTS } from '../../api/inspection';
import type { RUN_REQUESTS } from '../../api/runs';
import { estimatedRun } from '../estimates/run-estimate';
import { spotScore } from '../estimates/spot-score';
import { componentViews, marginal } from '../review/components';
import { inspectItem, inspectionSpread } from '../review/inspection';
import { afterSlowEdits } from '../store/history/writer';
import { deleteRun, isUpToDate, readRivals, readRun, renameRun } from '../store/runs/runs';
import { typicalItems } from '../store/runs/typical-items';
import { fitProject } from '../training/fit';
import { moveThreshold } from '../training/inspect';
import { answerWaitingRequests } from '../workers/job';
import { changing, type Handlers } from './handler';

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
  'runs.get': ({ project }, { run }) => ({
    ...estimatedRun(project, run),
    stale: !isUpToDate(project, run),
    spotScore: spotScore(project, run),
  }),
  'runs.typical': ({ project }, { run }) => typicalItems(project, run, 'predicted', readRun(project, run).predicts.length),
  'runs.families': ({ project }, { run }) => [readRun(project, run), ...readRivals(project, run)].map(({ family }) => family),
  'runs.components': ({ project }, { run, family }) => componentViews(project, run, family),
  'runs.marginal': (session, { run, column }) => session.quietly((job) => marginal(session.project, job, run, column)),
  'inspection.spread': ({ project }, { run }) => inspectionSpread(project, run),
  'inspection.item': (session, { id, run }) => session.quietly((job) => inspectItem(session.project, job, run, id)),
  'inspection.threshold': changing(({ project }, { run, ...asked }) => ({ run: moveThreshold(project, run, asked) })),
  'runs.rename': changing(({ project }, { run, name }) => renameRun(project, run, name)),
  'runs.delete': changing(({ project }, { run }) => deleteRun(project, run)),
};
