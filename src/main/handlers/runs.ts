import { flatRun } from '../../api/public-run';
import type { RUN_REQUESTS } from '../../api/run-requests';
import type { ScoredRun } from '../../api/runs';
import { UserError } from '../../model/user-error';
import { predictNewItems } from '../prediction/new-items';
import { componentViews } from '../review/components';
import { marginal, runCurves, runQuantiles } from '../review/fit-checks';
import { lookForCopies } from '../scores/near-copies';
import { afterSlowEdits } from '../store/history/writer';
import type { Project } from '../store/project/project';
import { deleteRun, isUpToDate, latestRun, readRivals, readRun, renameRun } from '../store/runs/runs';
import { typicalItems } from '../store/runs/typical-items';
import { fitProject } from '../tasks/fit-project';
import { fitAsChosen, fitQuestions, planFit } from '../tasks/fitting';
import { scoreOf, scoreRun } from '../tasks/score-run';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

/** Lets the window's requests in before the score, which can take a while too. */
async function scoreWhenFree(project: Project, run: number): Promise<ScoredRun> {
  await answerWaitingRequests(readRun(project, run).items);
  return flatRun(scoreRun(project, run));
}

/** A fit waits for the edits that were asked for before it. */
const fitting = <Result>(
  session: Session,
  fit: (project: Project, job: JobContext) => Promise<Result>,
  jobs?: number,
): Promise<Result> =>
  session.perform(
    'fit',
    async (job) => {
      const { project } = session;
      await afterSlowEdits(project);
      return fit(project, job);
    },
    jobs,
  );

export const runHandlers: Handlers<typeof RUN_REQUESTS> = {
  'runs.fit': changing((session, { settings, jobs }) =>
    fitting(
      session,
      async (project, job) => scoreWhenFree(project, await fitProject(project, job, settings)),
      jobs,
    ),
  ),
  'runs.fitAll': changing(async (session, { settings, onlyTags, jobs }) => {
    const { runs, warnings } = await fitting(
      session,
      (project, job) => fitQuestions(project, job, settings, onlyTags),
      jobs,
    );
    return { runs: runs.map(flatRun), warnings };
  }),
  'fitting.plan': ({ project }, choices) => planFit(project, choices),
  'fitting.start': changing((session, request) =>
    fitting(session, async (project, job) => {
      const { run, warnings } = await fitAsChosen(project, job, request, session.changed);
      return { run: run === undefined ? undefined : await scoreWhenFree(project, run), warnings };
    }),
  ),
  'runs.score': (session, { run: asked }) =>
    session.examine(async (job) => {
      const { project } = session;
      const run = asked ?? latestRun(project);
      if (run === null)
        throw new UserError('There is no run to score. Fit the project first, or apply a model to it.');
      const { warnings } = await predictNewItems(project, job, run, session.changed);
      await lookForCopies(project, job);
      const scored = flatRun(scoreRun(project, run));
      return { ...scored, warnings: [...scored.warnings, ...warnings] };
    }),
  'estimates.get': ({ project }, { run }) => scoreOf(project, run),
  'runs.get': ({ project }, { run }) => ({
    ...flatRun(scoreRun(project, run)),
    stale: !isUpToDate(project, run),
  }),
  'runs.typical': ({ project }, { run }) =>
    typicalItems(project, run, 'predicted', readRun(project, run).predicts.length),
  'runs.families': ({ project }, { run }) =>
    [readRun(project, run).mixture, ...readRivals(project, run)].flatMap((each) => each?.family ?? []),
  'runs.components': ({ project }, { run, family }) => componentViews(project, run, family),
  'runs.marginal': (session, { run, column }) =>
    session.quietly((job) => marginal(session.project, job, run, column)),
  'runs.quantiles': (session, { run, family }) =>
    session.quietly((job) => runQuantiles(session.project, job, run, family)),
  'runs.curves': (session, { run, first }) =>
    session.quietly((job) => runCurves(session.project, job, run, first)),
  'runs.rename': changing(({ project }, { run, name }) => renameRun(project, run, name)),
  'runs.delete': changing(({ project }, { run }) => deleteRun(project, run)),
};
