import { argMax, range } from '../numeric/arrays';
import { lowestBy } from '../numeric/order';
import type { Stack } from '../numeric/stack';
import type { CellVariances } from './cell-variances';
import type { ClassScores } from './class-scores';

/** What a mixture is fitted to. */
export interface Problem {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  /**
   * Items × classes: the log of each unlabelled item's prior probability of each class, which multiplies its π·f there.
   * A label is the case in which one class has it all. This is the likelihood of Côme and others (2009) for soft labels.
   */
  logPriors?: ClassScores;
  labelledWeight: number;
  unlabelledWeight: number;
  variances: CellVariances;
}

/** The labels and priors of some of the items. */
export function knownOf(
  { labels, logPriors }: Problem,
  items: number[],
): Pick<Problem, 'labels' | 'logPriors'> {
  const priorsOf = ({ classes, values }: ClassScores): ClassScores => ({
    classes,
    values: Float64Array.from(
      items.flatMap((item) => [...values.subarray(item * classes, (item + 1) * classes)]),
    ),
  });
  return {
    labels: Int32Array.from(items, (item) => labels[item]),
    logPriors: logPriors && priorsOf(logPriors),
  };
}

/**
 * For a start: each item's label, or else the class with its best score, or −1 where all its scores are the same.
 * A class that would have no item takes the unlabelled one that comes nearest to it, from a class that can spare one.
 */
export function likeliestClasses(labels: Int32Array, { classes, values }: ClassScores): Int32Array {
  const best = labels.map((_, i) => argMax(values, i * classes, classes));
  const isFlat = (i: number): boolean =>
    values.subarray(i * classes, (i + 1) * classes).every((value) => value === values[i * classes]);
  const found = labels.map((label, i) => (label >= 0 ? label : classes > 1 && isFlat(i) ? -1 : best[i]));
  const sizes = range(classes).map(() => 0);
  for (const c of found) if (c >= 0) sizes[c]++;
  for (const c of range(classes).filter((each) => sizes[each] === 0)) {
    const spare = range(labels.length).filter((i) => labels[i] < 0 && (found[i] < 0 || sizes[found[i]] > 1));
    for (const i of lowestBy(
      spare,
      (item) => values[item * classes + best[item]] - values[item * classes + c],
      1,
    )) {
      if (found[i] >= 0) sizes[found[i]]--;
      found[i] = c;
      sizes[c]++;
    }
  }
  return found;
}
