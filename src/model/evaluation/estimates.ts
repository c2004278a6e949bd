// Every figure is read from the same draws of the table, so the figures agree with each other.

import { clamp, mean, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import { deal, drawDirichlet, drawTables, type TableDraw, type TableEvidence } from './table-posterior';

/** A posterior's mean, and the ends of its central 95%. */
export interface Figure {
  value: number;
  interval: [number, number];
}

const TAIL = 0.025;

function figureOf(draws: ArrayLike<number>): Figure {
  const sorted = Float64Array.from(draws).sort();
  const beyond = Math.floor(TAIL * sorted.length);
  const value = mean(sorted);
  return { value, interval: [Math.min(value, sorted[beyond]), Math.max(value, sorted[sorted.length - 1 - beyond])] };
}

export interface TableEstimates {
  /** Among the unseen items: how many are right, and how many of each class there are and are right. */
  right: Figure;
  counts: Figure[];
  rightOfClass: Figure[];
  draws: TableDraw[];
}

export function estimateTable(evidence: TableEvidence, random: Random): TableEstimates {
  const { binClasses, unseen, chosen } = evidence;
  const draws = drawTables(evidence, random);
  const perClass = (): Float64Array[] => chosen.map(() => new Float64Array(draws.length));
  const [counts, rightOfClass, right] = [perClass(), perClass(), new Float64Array(draws.length)];
  for (const [d, { bins }] of draws.entries()) {
    for (const [b, { classes, chances }] of bins.entries()) {
      deal(unseen[b], chances, random).forEach((items, i) => {
        counts[classes[i]][d] += items;
        if (classes[i] !== binClasses[b]) return;
        rightOfClass[classes[i]][d] += items;
        right[d] += items;
      });
    }
  }
  return { right: figureOf(right), counts: counts.map(figureOf), rightOfClass: rightOfClass.map(figureOf), draws };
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
const WARM_UP = 20;
const FEWEST_DRAWS = 120;
/** Groups × draws. */
const DRAW_BUDGET = 20_000;

/** For each class, how many of one group's unseen items belong to it. */
function countGroup({ unseen, checked }: GroupEvidence, draws: TableDraw[], random: Random): Figure[] {
  const occupied = range(unseen.length).filter((b) => unseen[b] > 0);
  const thinning = Math.min(1, MOST_IN_CHAIN / sum(unseen));
  const counts = checked.map(() => new Float64Array(draws.length));
  let own = draws[0].shares;
  for (let step = -WARM_UP; step < draws.length; step++) {
    const { bins, shares } = draws[Math.max(0, step)];
    const shapes = shares.map((share, c) => ITEMS_LIKE_THE_WHOLE * share + checked[c]);
    for (const b of occupied) {
      const { classes } = bins[b];
      const weights = bins[b].chances.map((chance, i) => (chance * (own[classes[i]] + 1e-12)) / (shares[classes[i]] + 1e-12));
      const total = sum(weights);
      const chances = weights.map((weight) => weight / total);
      const dealt = deal(unseen[b], chances, random);
      const thinned = thinning < 1 ? deal(thinning * unseen[b], chances, random) : dealt;
      for (const [i, c] of classes.entries()) {
        shapes[c] += thinned[i];
        if (step >= 0) counts[c][step] += dealt[i];
      }
    }
    own = drawDirichlet(shapes, random);
  }
  return counts.map(figureOf);
}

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
export function estimateGroups({ draws, counts }: TableEstimates, groups: GroupEvidence[], random: Random): Figure[][] {
  if (groups.length === 1) return [counts];
  const wanted = clamp(Math.round(DRAW_BUDGET / groups.length), FEWEST_DRAWS, draws.length);
  const spaced = range(wanted).map((d) => draws[Math.floor((d * draws.length) / wanted)]);
  return rake(
    groups.map((group) => countGroup(group, spaced, random)),
    groups.map(({ unseen }) => sum(unseen)),
    counts.map(({ value }) => value),
  );
}
