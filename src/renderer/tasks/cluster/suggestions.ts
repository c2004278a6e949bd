import type { Situation, Suggestion } from '../../workspace/task-view';
import { beforeFirstRun } from '../classify/suggestions';

/** Named clusters are labels, so from there it is the way to a first classification. */
export function suggestions(situation: Situation): (Suggestion | false)[] {
  if (situation.run?.task === 'cluster') return beforeFirstRun(situation);
  return [
    {
      move: 'cluster',
      title: 'Find clusters',
      detail: `Skewmix sorts the ${situation.noun.many} into groups that look alike, without using any labels.`,
      button: 'Cluster now',
      act: () => situation.fit('cluster'),
    },
  ];
}
