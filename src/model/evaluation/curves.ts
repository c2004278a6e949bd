// One class against the rest, from a score for each item. An item is taken from the threshold up.

import { logistic, logit } from '../numeric/special/logistic';
import { wilsonInterval } from './metrics';

/** The scores of the class's items and of the others, each ascending. */
export interface Ranking {
  positives: Float32Array;
  negatives: Float32Array;
}

/** How many of each a threshold takes. */
export interface Cut {
  threshold: number;
  hits: number;
  falseAlarms: number;
}

export function rankingOf(scores: Float32Array, isPositive: (item: number) => boolean): Ranking {
  const both = new Float32Array(scores.length);
  let front = 0;
  let back = scores.length;
  for (let item = 0; item < scores.length; item++) both[isPositive(item) ? front++ : --back] = scores[item];
  return { positives: both.subarray(0, front).sort(), negatives: both.subarray(front).sort() };
}

function countFrom(ascending: Float32Array, threshold: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < threshold) low = middle + 1;
    else high = middle;
  }
  return ascending.length - low;
}

/** Scores have single precision, so a threshold of 0.7 must be rounded as they were to take a score of 0.7. */
export const cutAt = ({ positives, negatives }: Ranking, threshold: number): Cut => ({
  threshold,
  hits: countFrom(positives, Math.fround(threshold)),
  falseAlarms: countFrom(negatives, Math.fround(threshold)),
});

/** Half the gap between neighbours in single precision, at most, as a share of their size. */
const ROUNDING = 2 ** -24;

/**
 * A number that takes the same items as this score does, also from the table that the score was rounded from. The
 * score 0.8 is stored as 0.80000001, and a threshold of that would pass over the 0.8 in the user's own program.
 */
export function writtenThreshold(ranking: Ranking, score: number): number {
  const short = Number(score.toPrecision(4));
  if (Math.fround(short) === score) return short;
  const wanted = cutAt(ranking, score);
  for (let digits = 6; digits <= 9; digits++) {
    const lower = Number((score * (1 - ROUNDING - 5 / 10 ** digits)).toPrecision(digits));
    const { hits, falseAlarms } = cutAt(ranking, lower);
    if (hits === wanted.hits && falseAlarms === wanted.falseAlarms) return lower;
  }
  return score;
}

/** A cut at each distinct score, the strictest first. */
export function* cutsOf({ positives, negatives }: Ranking): Generator<Cut> {
  let p = positives.length;
  let n = negatives.length;
  while (p > 0 || n > 0) {
    const threshold = Math.max(p > 0 ? positives[p - 1] : -Infinity, n > 0 ? negatives[n - 1] : -Infinity);
    while (p > 0 && positives[p - 1] === threshold) p--;
    while (n > 0 && negatives[n - 1] === threshold) n--;
    yield { threshold, hits: positives.length - p, falseAlarms: negatives.length - n };
  }
}

export interface Areas {
  auc: number;
  /** DeLong's 95% range, on the logit scale so that it stays below 1. */
  aucInterval: [number, number];
  averagePrecision: number;
}

/** It needs an item of each kind. */
export function areasOf(ranking: Ranking): Areas {
  const m = ranking.positives.length;
  const n = ranking.negatives.length;
  let last = { hits: 0, falseAlarms: 0 };
  let pairsWon = 0;
  let precisions = 0;
  let squaresOfPositives = 0;
  let squaresOfNegatives = 0;
  for (const cut of cutsOf(ranking)) {
    const positives = cut.hits - last.hits;
    const negatives = cut.falseAlarms - last.falseAlarms;
    // A tie counts as half.
    const below = n - cut.falseAlarms + negatives / 2;
    const above = last.hits + positives / 2;
    pairsWon += positives * below;
    squaresOfPositives += positives * (below / n) ** 2;
    squaresOfNegatives += negatives * (above / m) ** 2;
    precisions += (positives * cut.hits) / (cut.hits + cut.falseAlarms);
    last = cut;
  }
  const auc = pairsWon / (m * n);
  const variance =
    (squaresOfPositives / m - auc ** 2) / (m - 1) + (squaresOfNegatives / n - auc ** 2) / (n - 1);
  const half = (1.959964 * Math.sqrt(variance)) / (auc * (1 - auc));
  return {
    auc,
    // With no overlap DeLong sees no doubt at all. The area then varies no more than a share of the smaller side does.
    aucInterval:
      half > 0 && Number.isFinite(half) && Math.min(m, n) > 1
        ? [logistic(logit(auc) - half), logistic(logit(auc) + half)]
        : wilsonInterval(auc, Math.min(m, n)),
    averagePrecision: precisions / m,
  };
}

/** Enough cuts to draw by: between two of them, neither kind's share rises by much more than 1 / `steps`. */
export function outlineOf(ranking: Ranking, steps: number): Cut[] {
  const m = ranking.positives.length;
  const n = ranking.negatives.length;
  const outline: Cut[] = [];
  let last = { hits: -Infinity, falseAlarms: 0 };
  for (const cut of cutsOf(ranking)) {
    // Precision falls with the false alarms for each hit, and so needs finer steps where the class is rare.
    const finest = Math.min(n, Math.max(m, 4 * cut.falseAlarms));
    const hasMoved =
      (cut.hits - last.hits) * steps >= m || (cut.falseAlarms - last.falseAlarms) * steps >= finest;
    if (!hasMoved && cut.hits + cut.falseAlarms < m + n) continue;
    outline.push(cut);
    last = cut;
  }
  return outline;
}
