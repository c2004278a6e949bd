// How many items of each class every group has, in whole numbers.
// A count's posterior is skewed: mistakes can only add to a class that a group lacks, and only take from one that fills it. So its mean
// always leans away from the assigned count, even where no mistake is the likeliest case. Its median is the nearest to the truth.

import { argMax, clamp, mean, median, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import { countOf, type Figure, type TableEstimates } from './estimates';
import { columnTotals } from './metrics';
import { LEAST_SHARE, type TablePosterior } from './table-posterior';
import { deal, drawGamma, scaleToSum } from './variates';
import { wholeTable } from './whole-table';

/** The items that share a value of a field. */
export interface GroupEvidence {
  /** For each bin, how many of them nobody has looked at. */
  unseen: number[];
  /** For each class, how many of those are assigned to it. */
  assigned: number[];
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

/** For each class, how many of one group's unseen items belong to it in each draw. */
function drawGroup(
  { unseen, checked }: GroupEvidence,
  { cells, draws }: TablePosterior,
  random: Random,
): Float64Array[] {
  const occupied = range(unseen.length).filter((b) => unseen[b] > 0);
  const thinning = Math.min(1, MOST_IN_CHAIN / sum(unseen));
  const counts = checked.map(() => new Float64Array(draws.length));
  const tilted = new Float64Array(cells.classes.length);
  const dealt = new Float64Array(cells.classes.length);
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
  return counts;
}

/** A group with no more unseen items than this is small: its count can be checked by eye, and one item is a large part of it. */
const SMALL_GROUP = 30;
/**
 * A small group's estimate moves an item only if the two counts that change are each this likely to get better, on average. One half
 * would do if the posterior were exact, but it rests on few answers: in simulation, that was up to 1.4 times as far off as not moving.
 */
const SURE_ENOUGH = 0.9;
/** Large groups that hold this share of the items can take on the rest's mistakes, however many small ones there are. */
const NEARLY_ALL = 0.9;
/** A median of zero could never be scaled up to meet a total, so this much of the mean is mixed in. */
const PART_OF_MEAN = 0.1;

function shareOfDraws(draws: Float64Array, test: (count: number) => boolean): number {
  let passed = 0;
  for (const count of draws) passed += Number(test(count));
  return passed / draws.length;
}

/** The assigned counts, less the mistakes that are very likely. */
function cautiousCounts(assigned: number[], draws: Float64Array[]): number[] {
  const counts = [...assigned];
  for (;;) {
    const tooMany = counts.map((count, c) => shareOfDraws(draws[c], (drawn) => drawn < count - 0.5));
    const tooFew = counts.map((count, c) => shareOfDraws(draws[c], (drawn) => drawn > count + 0.5));
    const from = argMax(tooMany);
    const to = argMax(tooFew);
    if ((tooMany[from] + tooFew[to]) / 2 < SURE_ENOUGH) return counts;
    counts[from]--;
    counts[to]++;
  }
}

const middleOf = (draws: Float64Array): number =>
  (1 - PART_OF_MEAN) * median(draws) + PART_OF_MEAN * mean(draws);

/**
 * Groups × classes. Where small groups are the rule, every group is counted cautiously. Where they are the exception, the large ones take
 * their medians, and make up the `totals`: that loads them with the mistakes of the small ones, which must therefore be few.
 */
function bestCounts(groups: GroupEvidence[], draws: Float64Array[][], totals: number[] | null): number[][] {
  const sizes = groups.map(({ unseen }) => sum(unseen));
  const large = range(groups.length).filter((g) => sizes[g] > SMALL_GROUP);
  const largeSizes = large.map((g) => sizes[g]);
  const isMostlyLarge = 2 * large.length >= groups.length || sum(largeSizes) >= NEARLY_ALL * sum(sizes);
  const counts = groups.map(({ assigned }, g) =>
    isMostlyLarge && sizes[g] > SMALL_GROUP ? assigned.map(() => 0) : cautiousCounts(assigned, draws[g]),
  );
  if (!isMostlyLarge) return counts;
  const taken = columnTotals(counts);
  const left = totals?.map((total, c) => total - taken[c]);
  const middles = large.map((g) => draws[g].map(middleOf));
  const rows = wholeTable(middles, largeSizes, left?.every((count) => count >= 0) ? left : undefined);
  for (const [i, g] of large.entries()) counts[g] = rows[i];
  return counts;
}

function figuresOf(counts: number[], draws: Float64Array[]): Figure[] {
  return counts.map((value, c) => {
    const [low, high] = countOf(draws[c]).interval;
    return { value, interval: [Math.min(value, Math.floor(low)), Math.max(value, Math.ceil(high))] };
  });
}

export interface GroupEstimates {
  /** Groups × classes: counts among each group's unseen items. */
  figures: Figure[][];
  /** Whether they add up to the counts of the whole. Mistakes that are sure to be somewhere may be unlikely in each small group. */
  addsUp: boolean;
}

/** The groups share how a class spreads over the bins, and each has its own class shares. Each must have an unseen item. */
export function estimateGroups(
  { posterior: { cells, draws }, countDraws }: TableEstimates,
  groups: GroupEvidence[],
  random: Random,
): GroupEstimates {
  const whole = {
    unseen: columnTotals(groups.map(({ unseen }) => unseen)),
    assigned: columnTotals(groups.map(({ assigned }) => assigned)),
    checked: columnTotals(groups.map(({ checked }) => checked)),
  };
  const [totals] = bestCounts([whole], [countDraws], null);
  if (groups.length === 1) return { figures: [figuresOf(totals, countDraws)], addsUp: true };
  const wanted = clamp(Math.round(DRAW_BUDGET / groups.length), FEWEST_DRAWS, draws.length);
  const spaced = range(wanted).map((d) => draws[Math.floor((d * draws.length) / wanted)]);
  const ofGroups = groups.map((group) => drawGroup(group, { cells, draws: spaced }, random));
  const counts = bestCounts(groups, ofGroups, totals);
  return {
    figures: counts.map((row, g) => figuresOf(row, ofGroups[g])),
    addsUp: columnTotals(counts).every((total, c) => total === totals[c]),
  };
}
