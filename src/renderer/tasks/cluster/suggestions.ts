import type { Situation, Suggestion } from '../../workspace/task-view';
import { beforeFirstRun, findClusters } from '../classify/suggestions';

/** Named clusters are labels, so from there it is the way to a first classification. */
export function suggestions(situation: Situation): (Suggestion | false)[] {
  if (situation.run?.task === 'cluster') return beforeFirstRun(situation);
  return [findClusters(situation)];
}
