import type { RunEstimate } from '../../api/estimates';
import type { Run } from '../../api/runs';
import type { Project } from '../store/project';
import { readRun } from '../store/runs';

/** How far the run can be trusted, given the checks and classes of today. */
export function estimateRun(project: Project, run: number): RunEstimate {
  const { evaluation, advice } = readRun(project, run);
  if (!evaluation) return { estimate: null, noEstimate: 'A spot check will measure it.', checks: 0, warnings: [], advice };
  const { accuracy, interval, on, count } = evaluation;
  const evidence = { labels: on === 'truth' ? 0 : count, checks: 0, truth: on === 'truth' ? count : 0 };
  return { estimate: { accuracy, interval, on, evidence, classes: [] }, noEstimate: null, checks: 0, warnings: [], advice };
}

export const estimatedRun = (project: Project, run: number): Run & RunEstimate => ({
  ...readRun(project, run),
  ...estimateRun(project, run),
});
