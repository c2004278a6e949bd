// Every figure is read from the same draws of the table, so the figures agree with each other.

import { clamp, mean, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import { TAILS_OF_RANGES } from '../tuning';
import { drawTables, LEAST_SHARE, type TablePosterior } from './table-posterior';
import type { TableEvidence } from './table-prior';
import { deal, drawGamma, scaleToSum } from './variates';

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

/** The items that share a value of a field. */
export interface GroupEvidence {
  /** For each bin, how many of them nobody has looked at. */
  unseen: number[];
  /** For each class, how many of them were checked. */
  checked: number[];
}

/** A group's class shares start as the collection's, with the weight of this many items. */
const ITEMS_LIKE_THE_WHOLE = 2;
/** The chain's steps shrink as a group grows, so its class shares are drawn as if it had at most this many items. */
const MOST_IN_CHAIN = 300;
/** Steps in which a group's shares move away from the collection's. */
const WARM_UP = 20;
/** Groups × draws stay within the budget, but with fewer draws than this a range's ends would be mostly noise. */
const FEWEST_DRAWS = 160;
const DRAW_BUDGET = 20_000;

/** For each class, how many of one group's unseen items belong to it. */
function countGroup(
  { unseen, checked }: GroupEvidence,
  { cells, draws }: TablePosterior,
  random: Random,
): Figure[] {
  const occupied = range(unseen.length).filter((b) => unseen[b] > 0);
  const thinning = Math.min(1, MOST_IN_CHAIN / sum(unseen));
  const counts = checked.map(() => new Float64Array(draws.length));
  const [tilted, dealt] = [0, 0].map(() => new Float64Array(cells.classes.length));
  const own = draws[0].shares.slice();
  const shapes = new Float64Array(checked.length);
  for (let step = -WARM_UP; step < draws.length; step++) {
    const { chances, shares } = draws[Math.max(0, step)];
    for (let c = 0; c < shapes.length; c++) shapes[c] = ITEMS_LIKE_THE_WHOLE * shares[c] + checked[c];
    for (const b of occupied) {
      const from = cells.starts[b];
      const to = cells.starts[b + 1];
      for (let i = from; i < to; i++) {
        const c = cells.classes[i];
        tilted[i] = (chances[i] * (own[c] + LEAST_SHARE)) / (shares[c] + LEAST_SHARE);
      }
      scaleToSum(tilted, from, to);
      deal(dealt, unseen[b], tilted, from, to, random);
      if (step >= 0) for (let i = from; i < to; i++) counts[cells.classes[i]][step] += dealt[i];
      if (thinning < 1) deal(dealt, thinning * unseen[b], tilted, from, to, random);
      for (let i = from; i < to; i++) shapes[cells.classes[i]] += dealt[i];
    }
    for (let c = 0; c < shapes.length; c++) own[c] = drawGamma(shapes[c], random);
    scaleToSum(own, 0, own.length);
  }
  return counts.map(countOf);
}

/** Raking a table with no empty rows settles well within this. */
const RAKING_ROUNDS = 50;

/** Scales the values of groups × classes until they sum to both sets of totals. */
function rake(table: Figure[][], groupTotals: number[], classTotals: number[]): Figure[][] {
  let values = table.map((row) => row.map(({ value }) => value));
  for (let round = 0; round < RAKING_ROUNDS; round++) {
    const factors = classTotals.map((total, c) => total / (sum(values.map((row) => row[c])) || 1));
    values = values.map((row, g) => {
      const scaled = row.map((value, c) => value * factors[c]);
      const factor = groupTotals[g] / (sum(scaled) || 1);
      return scaled.map((value) => value * factor);
    });
  }
  return table.map((row, g) =>
    row.map(({ interval: [low, high] }, c) => {
      const value = values[g][c];
      return { value, interval: [Math.min(low, value), Math.max(high, value)] };
    }),
  );
}

/**
 * Groups × classes: counts among each group's unseen items. The groups share how a class spreads over the bins, and each has
 * its own class shares. Their values add up to the counts of the whole.
 */
export function estimateGroups(
  { posterior: { cells, draws }, counts }: TableEstimates,
  groups: GroupEvidence[],
  random: Random,
): Figure[][] {
  if (groups.length === 1) return [counts];
  const wanted = clamp(Math.round(DRAW_BUDGET / groups.length), FEWEST_DRAWS, draws.length);
  const spaced = range(wanted).map((d) => draws[Math.floor((d * draws.length) / wanted)]);
  return rake(
    groups.map((group) => countGroup(group, { cells, draws: spaced }, random)),
    groups.map(({ unseen }) => sum(unseen)),
    counts.map(({ value }) => value),
  );
}
