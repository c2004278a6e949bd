// Every figure is read from the same draws of the table, so the figures agree with each other.

import { mean, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import { TAILS_OF_RANGES } from '../tuning';
import { drawTables, type TablePosterior } from './table-posterior';
import type { TableEvidence } from './table-prior';
import { deal } from './variates';

/** A posterior's mean, and a range that is meant to hold the truth 95% of the time. */
export interface Figure {
  value: number;
  interval: [number, number];
}

/** The shares of the draws that a range leaves out below and above. */
type Tails = readonly [number, number];

/** Until there are this many spot checks, the accuracy rests on the labels. */
const ENOUGH_CHECKS = 20;
/** A sum of draws that is this near a whole number is that number. */
const ROUNDING = 1e-6;

/** Of a number of items. The draws are not whole, so without rounding outwards "every one" would never be in a range. */
function figureOf(draws: ArrayLike<number>, tails: Tails): Figure {
  const sorted = Float64Array.from(draws).sort();
  const [below, above] = tails.map((tail) => Math.floor(tail * sorted.length));
  const value = mean(sorted);
  const low = Math.min(value, sorted[below]);
  const high = Math.max(value, sorted[sorted.length - 1 - above]);
  return {
    value,
    interval: [Math.min(value, Math.floor(low + ROUNDING)), Math.max(value, Math.ceil(high - ROUNDING))],
  };
}

export const countOf = (draws: Float64Array): Figure => figureOf(draws, TAILS_OF_RANGES.count);

export interface TableEstimates {
  /** Among the unseen items: how many are right, and how many of each class there are and are right. */
  right: Figure;
  counts: Figure[];
  rightOfClass: Figure[];
  /** For each class, its count in each draw. */
  countDraws: Float64Array[];
  posterior: TablePosterior;
}

export function estimateTable(evidence: TableEvidence, random: Random): TableEstimates {
  const { binClasses, unseen, chosen, checked } = evidence;
  const posterior = drawTables(evidence, random);
  const { cells, draws } = posterior;
  const perClass = (): Float64Array[] => chosen.map(() => new Float64Array(draws.length));
  const counts = perClass();
  const rightOfClass = perClass();
  const right = new Float64Array(draws.length);
  const dealt = new Float64Array(cells.classes.length);
  for (const [d, { chances }] of draws.entries()) {
    for (let b = 0; b < unseen.length; b++) {
      deal(dealt, unseen[b], chances, cells.starts[b], cells.starts[b + 1], random);
      for (let i = cells.starts[b]; i < cells.starts[b + 1]; i++) {
        const c = cells.classes[i];
        counts[c][d] += dealt[i];
        if (c !== binClasses[b]) continue;
        rightOfClass[c][d] += dealt[i];
        right[d] += dealt[i];
      }
    }
  }
  return {
    right: figureOf(
      right,
      sum(checked.flat()) < ENOUGH_CHECKS ? TAILS_OF_RANGES.rightUnchecked : TAILS_OF_RANGES.right,
    ),
    counts: counts.map(countOf),
    countDraws: counts,
    rightOfClass: rightOfClass.map(countOf),
    posterior,
  };
}
