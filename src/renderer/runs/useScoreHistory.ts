import type { ScorePoint } from '../../api/preferences';
import { useRequest } from '../backend/queries';
import { showsClasses, useWorkspace } from '../workspace/context';

/** The accuracy at each number of labels, fewest first, over the runs that share the shown run's recipe. */
export function useScoreHistory(): ScorePoint[] {
  const { project, run } = useWorkspace();
  const input = run && showsClasses(run) ? { recipe: run.settings.recipe } : null;
  const steadyUntil = [input, project.runs.map((each) => each.run), run?.checks];
  const { data = [] } = useRequest('scores.history', input, { steadyUntil, keep: true });
  return input ? data : [];
}
