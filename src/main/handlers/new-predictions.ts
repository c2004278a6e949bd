import type { NewPredictions } from '../../api/exports';
import type { ImportReport } from '../../api/imports';
import type { Question } from '../../api/questions';
import type { Warning } from '../../api/warnings';
import { predictNewItems } from '../prediction/new-items';
import { listQuestions } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import { latestRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import type { Session } from './session';

/** The last step of an import: each question's latest run predicts for what came in. */
export async function withNewPredictions<
  Report extends Pick<ImportReport, 'cancelled'> & { warnings?: Warning[] },
>(
  { project, changed }: Session,
  job: JobContext,
  report: Report,
): Promise<Report & { predicted: number; warnings: Warning[] }> {
  const { warnings = [] } = report;
  if (report.cancelled) return { ...report, predicted: 0, warnings };
  // The images can be seen and labelled while they wait.
  changed();
  const added = await predictForQuestions(project, job, changed, listQuestions(project));
  return { ...report, predicted: added.predicted, warnings: [...warnings, ...added.warnings] };
}

export async function predictForQuestions(
  project: Project,
  job: JobContext,
  onSaved: () => void,
  questions: Question[],
): Promise<NewPredictions> {
  const all: NewPredictions = { predicted: 0, warnings: [] };
  for (const asking of questions.map(({ id }) => project.asking(id))) {
    const run = latestRun(asking);
    if (run === null) continue;
    const { predicted, warnings } = await predictNewItems(asking, job, run, onSaved);
    all.predicted = Math.max(all.predicted, predicted);
    all.warnings.push(...warnings);
  }
  return all;
}
