import type { ImportReport } from '../../api/imports';
import type { Warning } from '../../api/warnings';
import { predictNewItems } from '../prediction/new-items';
import { latestRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import type { Session } from './session';

/** The last step of an import: the latest run predicts for what came in. */
export async function withNewPredictions<Report extends Pick<ImportReport, 'cancelled'> & { warnings?: Warning[] }>(
  { project, changed }: Session,
  job: JobContext,
  report: Report,
): Promise<Report & { predicted: number; warnings: Warning[] }> {
  const run = latestRun(project);
  const { warnings = [] } = report;
  if (run === null || report.cancelled) return { ...report, predicted: 0, warnings };
  // The images can be seen and labelled while they wait.
  changed();
  const added = await predictNewItems(project, job, run, changed);
  return { ...report, predicted: added.predicted, warnings: [...warnings, ...added.warnings] };
}
