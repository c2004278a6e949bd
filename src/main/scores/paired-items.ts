// Two runs on the items that both were tested on.

import type { RunComparison } from '../../api/judging';
import { mcNemar } from '../../model/evaluation/exact-tests';
import { UserError } from '../../model/user-error';
import { placesIn } from '../store/items/contents';
import type { Project } from '../store/project/project';
import { judgedItems } from './judged-items';
import { bestEvidence } from './run-matrix';

export interface PairedItems {
  tested: number;
  bothRight: number;
  /** The ids of those that `run` gets right and `other` wrong, and the other way round. */
  fixed: number[];
  broken: number[];
}

export function pairedItems(project: Project, run: number, other: number): PairedItems {
  const ours = judgedItems(project, run);
  const theirs = judgedItems(project, other);
  const placeOf = placesIn(Int32Array.from(theirs.test.items.map(({ id }) => id)));
  const shared = ours.test.items.filter(({ id }) => placeOf(id) >= 0);
  // Whichever run is named first, the items are the same.
  const theirsShared = shared.map(({ id }) => theirs.test.items[placeOf(id)]);
  const oursBest = bestEvidence(project, { ...ours.test, items: shared });
  const theirsBest = bestEvidence(project, { ...theirs.test, items: theirsShared });
  const isTheirBest = new Set(theirsBest.map(({ id }) => id));
  const paired: PairedItems = { tested: 0, bothRight: 0, fixed: [], broken: [] };
  for (const item of oursBest.filter(({ id }) => isTheirBest.has(id))) {
    const isRight = ours.isRight(item);
    const wasRight = theirs.isRight(theirs.test.items[placeOf(item.id)]);
    paired.tested++;
    if (isRight && wasRight) paired.bothRight++;
    else if (isRight) paired.fixed.push(item.id);
    else if (wasRight) paired.broken.push(item.id);
  }
  return paired;
}

export function compareRuns(project: Project, run: number, against: number): RunComparison {
  if (run === against) throw new UserError(`Choose another run than ${run} to compare it with.`);
  const { tested, bothRight, fixed, broken } = pairedItems(project, run, against);
  const accuracyWith = (alone: number[]): number | null =>
    tested > 0 ? (bothRight + alone.length) / tested : null;
  return {
    run,
    against,
    tested,
    accuracy: accuracyWith(fixed),
    otherAccuracy: accuracyWith(broken),
    fixed: fixed.length,
    broken: broken.length,
    p: mcNemar(fixed.length, broken.length),
  };
}
