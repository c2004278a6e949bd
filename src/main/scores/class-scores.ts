// One class's probability for each judged item, on which its curves and thresholds rest.

import { restGroupOf } from '../../api/runs';
import { placesWhere } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { listClasses } from '../store/answers/classes';
import type { Project } from '../store/project/project';
import type { TestedItem } from './fair-test';
import { type JudgedItems, judgedItems } from './judged-items';
import { fairProbabilities, requireProbabilities } from './probabilities';

export interface ScoredItems extends JudgedItems {
  /** The run's groups that stand for the class, its own first. There are several after a merge, and for a grade or worse. */
  own: number[];
  /** One for each of `items`. */
  scores: Float32Array;
  /** How many were left out for want of a probability. */
  unscored: number;
  isOfClass(item: TestedItem): boolean;
}

type Side = Pick<ScoredItems, 'own' | 'items' | 'isOfClass'>;

function oneClass({ groups, items, isRight }: JudgedItems, group: number): Side {
  const { classId } = groups[group];
  return {
    own: placesWhere(
      groups.length,
      (each) => each === group || (classId !== null && groups[each].classId === classId),
    ),
    items,
    isOfClass: ({ actual }) => isRight({ actual, group }),
  };
}

/** An answer outside the order is neither better nor worse, and is left out. */
function gradeOrWorse(project: Project, { test, groups, items }: JudgedItems, group: number): Side {
  const grades = new Map<number | null, number | null>(
    listClasses(project).map(({ id, grade }) => [id, grade]),
  );
  const gradeOf = (classId: number | null): number => grades.get(classId) ?? -1;
  const { name, classId } = groups[group];
  const from = gradeOf(classId);
  if (restGroupOf(test.run) >= 0) throw new UserError('A run that finds faults does not grade them.');
  if (from < 0)
    throw new UserError(`"${name}" is not a grade, so no class is worse. Put the classes in order first.`);
  if (from === 0) throw new UserError(`"${name}" or worse takes in every grade. Choose a later one.`);
  const worse = placesWhere(groups.length, (each) => each !== group && gradeOf(groups[each].classId) >= from);
  return {
    own: [group, ...worse],
    items: items.filter(({ actual }) => gradeOf(actual) >= 0),
    isOfClass: ({ actual }) => gradeOf(actual) >= from,
  };
}

/** The class is that of one of the run's groups. Items whose probability was not kept are left out. */
export function scoredItems(project: Project, run: number, group: number, orWorse = false): ScoredItems {
  const judged = judgedItems(project, run);
  const { test, groups } = judged;
  requireProbabilities(test.run);
  if (!groups[group]) throw new UserError(`Run ${run} does not predict that class.`);
  const { own, items, isOfClass } = orWorse ? gradeOrWorse(project, judged, group) : oneClass(judged, group);
  const probability = fairProbabilities(project, test);
  const all = new Float32Array(items.length);
  for (let i = 0; i < all.length; i++) {
    let total = 0;
    for (const each of own) total += probability(items[i], each);
    all[i] = Math.min(1, total);
  }
  const scores = all.filter((score) => !Number.isNaN(score));
  const unscored = all.length - scores.length;
  return {
    ...judged,
    own,
    items: unscored === 0 ? items : items.filter((_, i) => !Number.isNaN(all[i])),
    scores,
    unscored,
    isOfClass,
  };
}
