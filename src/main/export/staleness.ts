import type { Warning } from '../../api/warnings';
import type { Project } from '../store/project/project';
import { isUpToDate } from '../store/runs/runs';

/** One warning if a new fit would see other images or labels than the run did, and otherwise none. */
export function staleWarnings(project: Project, run: number): Warning[] {
  if (isUpToDate(project, run)) return [];
  const message = `Run ${run} is out of date: the labels or images have changed since it was made. Classify again, so that the predictions learn from the changes.`;
  return [{ code: 'stale-run', message }];
}
