// One class's probability for each judged item, on which its curves and thresholds rest.

import { placesWhere } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import type { Project } from '../store/project/project';
import type { TestedItem } from './fair-test';
import { type JudgedItems, judgedItems } from './judged-items';
import { fairProbabilities, requireProbabilities } from './probabilities';

export interface ScoredItems extends JudgedItems {
  /** The run's groups that stand for the class. There are several after a merge. */
  own: number[];
  /** One for each of `items`. */
  scores: Float32Array;
  /** How many were left out for want of a probability. */
  unscored: number;
  isOfClass(item: TestedItem): boolean;
}

/** The class is that of one of the run's groups. Items whose probability was not kept are left out. */
export function scoredItems(project: Project, run: number, group: number): ScoredItems {
  const judged = judgedItems(project, run);
  const { test, groups, isRight } = judged;
  requireProbabilities(test.run);
  if (!groups[group]) throw new UserError(`Run ${run} does not predict that class.`);
  const { classId } = groups[group];
  const own = placesWhere(
    groups.length,
    (each) => each === group || (classId !== null && groups[each].classId === classId),
  );
  const probability = fairProbabilities(project, test);
  const all = new Float32Array(judged.items.length);
  for (let i = 0; i < all.length; i++) {
    let total = 0;
    for (const each of own) total += probability(judged.items[i], each);
    all[i] = Math.min(1, total);
  }
  const scores = all.filter((score) => !Number.isNaN(score));
  const unscored = all.length - scores.length;
  return {
    ...judged,
    own,
    items: unscored === 0 ? judged.items : judged.items.filter((_, i) => !Number.isNaN(all[i])),
    scores,
    unscored,
    isOfClass: ({ actual }) => isRight({ actual, group }),
  };
}
