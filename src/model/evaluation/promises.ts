// Thresholds that keep a promised recall or precision on new items, 19 times in 20. One read off the curve breaks it
// half the time. The method for precision is Learn then Test, by Angelopoulos and others.

import { sum } from '../numeric/arrays';
import { type Cut, cutAt, type Ranking } from './curves';
import { binomialCdf } from './exact-tests';

const RISK = 0.05;
/**
 * Tests of precision begin at these shares of the class's expected size. The first suits a model that is precise only at a
 * low recall, and the second one with a few confident mistakes, which would often stop the first by chance.
 */
const STARTS = [0.1, 0.5];
/** A promise that this many times the sample would not bear out is out of reach. */
const MOST_GROWTH = 100;

const passes = (misses: number, count: number, target: number, risk = RISK): boolean =>
  binomialCdf(misses, count, 1 - target) <= risk;

/** The least whole number up to `most` for which a test holds, given that it holds from there on. */
function firstWhere(most: number, holds: (count: number) => boolean): number {
  let low = 0;
  let high = most;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The fewest items that bear out a share when so many of them are misses. */
export const fewestFor = (target: number, misses = 0, risk = RISK): number =>
  firstWhere(Math.ceil((10 * (misses + 1)) / (1 - target)), (count) => passes(misses, count, target, risk));

/** The highest such threshold, which is an order statistic of the class's scores. Null where they are too few. */
export function thresholdForRecall({ positives }: Ranking, target: number): number | null {
  const allowed = firstWhere(positives.length, (misses) => !passes(misses, positives.length, target));
  return allowed > 0 ? positives[allowed - 1] : null;
}

/** How many items the first tests take. They share the risk. It must be settled from the scores alone, without the answers. */
function startsOf(expected: number, target: number): number[] {
  const [early, late] = STARTS.map((share) => Math.round(share * expected));
  const first = Math.max(early, fewestFor(target, 1, RISK / 2));
  if (late > first) return [first, late];
  const withOneMiss = fewestFor(target, 1);
  return [expected < withOneMiss ? fewestFor(target) : withOneMiss];
}

function descending({ positives, negatives }: Ranking): Float32Array {
  const all = new Float32Array(positives.length + negatives.length);
  all.set(positives);
  all.set(negatives, positives.length);
  return all.sort().reverse();
}

const taken = ({ hits, falseAlarms }: Cut): number => hits + falseAlarms;

/**
 * From each start it tests ever lower thresholds, and stops at the first failure, so that the start's risk is spent once.
 * Tests that pass all the way to the next start hand their risk on to it. The scores are probabilities.
 */
export function thresholdForPrecision(ranking: Ranking, target: number): number | null {
  const scores = descending(ranking);
  const expected = sum(scores);
  const starts = startsOf(expected, target);
  const step = Math.max(1, Math.round(Math.sqrt(expected) / 2));
  let best: number | null = null;
  let risk = 0;
  for (const [i, start] of starts.entries()) {
    risk += RISK / starts.length;
    for (let count = start; count < (starts[i + 1] ?? scores.length + 1) && risk > 0; count += step) {
      const cut = cutAt(ranking, scores[count - 1]);
      if (passes(cut.falseAlarms, taken(cut), target, risk)) best = cut.threshold;
      else risk = 0;
    }
  }
  return best;
}

/** About how many more items would bear out a precision if they were like these. Null where no number would. */
export function moreForPrecision(ranking: Ranking, target: number): number | null {
  const scores = descending(ranking);
  const expected = sum(scores);
  for (let more = 1; more <= MOST_GROWTH * scores.length; more = Math.ceil(1.05 * more)) {
    const growth = 1 + more / scores.length;
    const starts = startsOf(growth * expected, target);
    const wouldPass = (count: number): boolean => {
      const cut = cutAt(ranking, scores[count - 1]);
      return passes(
        Math.ceil(growth * cut.falseAlarms),
        Math.floor(growth * taken(cut)),
        target,
        RISK / starts.length,
      );
    };
    const counts = starts.map((start) => Math.ceil(start / growth));
    if (counts.some((count) => count <= scores.length && wouldPass(count))) return more;
  }
  return null;
}
