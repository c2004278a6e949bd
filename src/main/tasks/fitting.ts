// What to fit, and when: the window says what the user has chosen, and this decides.

import type { ScorePoint } from '../../api/preferences';
import type { FitChoices, FitPlan, Occasion } from '../../api/run-requests';
import type { Run, RunListing, ScoredRun } from '../../api/runs';
import { type AskedSettings, USUAL_TASK } from '../../api/tasks';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';
import { trainedClassCount } from '../store/answers/labels';
import { listQuestions, listTags, questionOf } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import { keepRefit } from '../store/runs/refits';
import { deleteRun, latestRun, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { fitProject } from './fit-project';
import { backEndOf } from './index';
import { scoreRun } from './score-run';
import type { Task } from './task';

export interface FittedQuestions {
  runs: (ScoredRun & { question: string })[];
  warnings: Warning[];
}

/** A question that cannot be fitted is passed over, unless none can. */
export async function fitQuestions(
  project: Project,
  job: JobContext,
  settings: AskedSettings,
  onlyTags: boolean,
): Promise<FittedQuestions> {
  const done: FittedQuestions = { runs: [], warnings: [] };
  for (const { id, name, isTag } of onlyTags ? listTags(project) : listQuestions(project)) {
    const asking = project.asking(id);
    const named: JobContext = {
      ...job,
      report: (progress) => job.report({ ...progress, stage: `${name}: ${progress.stage}` }),
    };
    try {
      if (isTag && trainedClassCount(asking) < 2)
        throw new UserError('It needs images that have it, and images that are known not to.');
      done.runs.push({ ...scoreRun(asking, await fitProject(asking, named, settings)), question: name });
    } catch (error) {
      if (!(error instanceof UserError) || job.signal.aborted) throw error;
      done.warnings.push({ code: 'not-fitted', message: `“${name}” was not classified. ${error.message}` });
    }
  }
  if (done.runs.length === 0)
    throw new UserError(done.warnings[0]?.message ?? 'There are no tags to classify.');
  return done;
}

function readLatest(project: Project): Run | null {
  const latest = latestRun(project);
  return latest === null ? null : readRun(project, latest);
}

const chosenTask = ({ task = USUAL_TASK }: AskedSettings): Task => backEndOf({ task });

export const planFit = (project: Project, choices: FitChoices): FitPlan => ({
  isDue: false,
  names: 'unused',
  usableClasses: 0,
  ...chosenTask(choices.settings).plan(project, choices, readLatest(project)),
});

/** None, for a run whose evidence supports no figure. */
export function scorePoints(project: Project, { run, recipe, labelled }: RunListing): ScorePoint[] {
  const { estimate } = scoreRun(project, run);
  return estimate
    ? [{ run, recipe, labelled, accuracy: estimate.accuracy, interval: estimate.interval }]
    : [];
}

/** Says that nobody asked for this run. It replaces the last such run, unless that one has been named. */
export const replaceLastRefit = (project: Project, run: number): void =>
  keepRefit(project, run, (replaced) => scorePoints(project, replaced));

/** A first answer is shown meanwhile, where the task has one. */
async function fitOpenQuestion(
  project: Project,
  job: JobContext,
  settings: AskedSettings,
  onSaved: () => void,
): Promise<number> {
  const quick = chosenTask(settings).firstAnswer?.(project, settings, readLatest(project));
  if (!quick) return fitProject(project, job, settings);
  const first = await fitProject(project, job, quick);
  onSaved();
  const run = await fitProject(project, job, settings);
  deleteRun(project, first);
  return run;
}

interface FitRequest extends FitChoices {
  occasion: Occasion;
  everyQuestion: boolean;
}

/** Tags are fitted together, since one image answers them all. */
export async function fitAsChosen(
  project: Project,
  job: JobContext,
  { settings: chosen, occasion, everyQuestion }: FitRequest,
  onSaved: () => void,
): Promise<{ run?: number; warnings: Warning[] }> {
  // The window shows a result at once, and a better one when the network has seen the images.
  const settings = { ...chosen, early: true };
  const { name, isTag } = questionOf(project);
  let fitted: { run?: number; warnings: Warning[] };
  if (everyQuestion || (isTag && (settings.task ?? USUAL_TASK) === USUAL_TASK)) {
    const { runs, warnings } = await fitQuestions(project, job, settings, !everyQuestion);
    fitted = { run: runs.find(({ question }) => question === name)?.run, warnings };
  } else fitted = { run: await fitOpenQuestion(project, job, settings, onSaved), warnings: [] };
  if (fitted.run !== undefined && occasion !== 'asked') replaceLastRefit(project, fitted.run);
  return fitted;
}
