// One model for accuracy, precision and counts: the table of true class by bin, over the items that nobody has looked at.
// A bin is a predicted class at a level of confidence, so the table's column totals are known. Labels tell how each class
// spreads over the bins, but not how common it is, because people label rare classes on purpose. Random checks tell both.
// This is the model of Ziegler and Czyż's Bayesian quantification, with a sampler whose cost does not grow with the items.

import { randomBeta, randomGamma } from 'd3-random';
import { clamp, range, sum } from '../numeric/arrays';
import { drawByWeight, type Random } from '../numeric/random';
import type { CrossTable } from './metrics';

export interface TableEvidence {
  /** For each bin, the class that it predicts, or −1. */
  binClasses: number[];
  /** For each bin, how many items nobody has looked at. */
  unseen: number[];
  /** Classes × bins: answers for items that people chose. They may be weighted. */
  chosen: CrossTable;
  /** Classes × bins: answers for items that chance chose. */
  checked: CrossTable;
  /** Classes × bins: the unseen items' probabilities, summed. Only its pattern of mistakes is used. */
  expected: CrossTable;
}

/** A bin's share of one draw. */
export interface BinDraw {
  /** The classes that its items may belong to. */
  classes: number[];
  /** For each of those, the chance that an item of this bin belongs to it. */
  chances: Float64Array;
}

export interface TableDraw {
  bins: BinDraw[];
  /** For each class, its share of all items. */
  shares: Float64Array;
}

/** Besides those seen there, a bin allows this many classes, so that a thousand classes do not need a million cells. */
const LIKELY_CLASSES = 12;
/** The prior is one made-up answer a class, but at most this share of the real answers, from which it takes its accuracy. */
const MOST_PRIOR_SHARE = 0.25;
/** How far the prior's mistakes follow the model's own probabilities. The rest are spread evenly. */
const TRUST_IN_PROBABILITIES = 0.5;
const WARM_UP = 30;
const [FEWEST_DRAWS, MOST_DRAWS] = [200, 2000];
/** Between those bounds, there are as many draws as this many random cells allow: about a tenth of a second. */
const CELL_BUDGET = 400_000;

const gammaOf = (random: Random): ((shape: number) => number) => {
  const withShape = randomGamma.source(random.uniform);
  // A tiny shape can underflow to zero, and shares must still sum to one.
  return (shape) => (shape > 0 ? Math.max(withShape(shape)(), 1e-200) : 0);
};

function normalised(values: Float64Array): Float64Array {
  const total = sum(values);
  return values.map((value) => value / total);
}

export function drawDirichlet(shapes: Float64Array, random: Random): Float64Array {
  return normalised(shapes.map(gammaOf(random)));
}

/** Above this, a Dirichlet draw with the multinomial's mean and variance stands in for it. */
const MOST_DRAWN_SINGLY = 30;

/** Deals `count` items out by `chances`. Large counts come out fractional. */
export function deal(count: number, chances: Float64Array, random: Random): Float64Array {
  if (count > MOST_DRAWN_SINGLY) {
    const shapes = chances.map((chance) => chance * (count - 1));
    return drawDirichlet(shapes, random).map((share) => share * count);
  }
  const dealt = new Float64Array(chances.length);
  for (let left = count; left > 0; left--) dealt[drawByWeight(chances, random)] += Math.min(1, left);
  return dealt;
}

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((total, value, i) => total + value * b[i], 0);

/**
 * One Metropolis step for shares x with density ∝ Dirichlet(x | shapes) · exp(−tilts·x). It proposes gammas with rates
 * v + tilts, normalised, whose density differs from that by a function of tilts·x that is nearly flat.
 */
function stepTiltedDirichlet(
  now: Float64Array | undefined,
  shapes: Float64Array,
  tilts: Float64Array,
  random: Random,
): Float64Array {
  const least = Math.min(...tilts);
  const rates = tilts.map((tilt) => tilt - least);
  const total = sum(shapes);
  // The v at which the gammas' means sum to one, by bisection.
  let [low, high] = [0, total];
  for (let step = 0; step < 16; step++) {
    const middle = (low + high) / 2;
    let means = 0;
    for (let i = 0; i < shapes.length; i++) means += shapes[i] / (middle + rates[i]);
    if (means > 1) low = middle;
    else high = middle;
  }
  const gamma = gammaOf(random);
  const proposed = normalised(shapes.map((shape, i) => gamma(shape) / (high + rates[i])));
  const logWeight = (shares: Float64Array): number => total * Math.log(high + dot(rates, shares)) - dot(rates, shares);
  return !now || Math.log(random.uniform()) < logWeight(proposed) - logWeight(now) ? proposed : now;
}

/** Classes × bins: how a class spreads over its right bins, and how over the wrong ones. Each of the two sums to one. */
function priorPattern({ binClasses, expected }: TableEvidence): CrossTable {
  return expected.map((row, c) => {
    const isRight = binClasses.map((predicted) => predicted === c);
    const [bins, mass] = [
      [0, 0],
      [0, 0],
    ];
    row.forEach((value, b) => {
      bins[Number(isRight[b])]++;
      mass[Number(isRight[b])] += value;
    });
    return row.map((value, b) => {
      const side = Number(isRight[b]);
      const trust = mass[side] > 0 ? TRUST_IN_PROBABILITIES : 0;
      return (trust && (trust * value) / mass[side]) + (1 - trust) / bins[side];
    });
  });
}

/**
 * Draws from the posterior, by Gibbs sampling. A chosen answer of class c in bin b has likelihood P(b, c) / P(c). With a
 * gamma variable for each class in place of that division, each bin's chances are a tilted Dirichlet, and so are the bins' shares.
 */
export function drawTables(evidence: TableEvidence, random: Random): TableDraw[] {
  const { binClasses, unseen, chosen, checked } = evidence;
  const classes = range(chosen.length);
  const pattern = priorPattern(evidence);
  const answers = (c: number, b: number): number => chosen[c][b] + checked[c][b];
  const allowed = binClasses.map((predicted, b) => {
    const likely = new Set([...classes].sort((c, d) => pattern[d][b] - pattern[c][b]).slice(0, LIKELY_CLASSES));
    return classes.filter((c) => c === predicted || likely.has(c) || answers(c, b) > 0);
  });
  const isPredicted = classes.map((c) => binClasses.includes(c));
  const chosenOfClass = chosen.map(sum);
  const right = sum(binClasses.map((c, b) => (c < 0 ? 0 : answers(c, b))));
  const all = sum(chosenOfClass) + sum(checked.map(sum));
  const strength = Math.min(1, (MOST_PRIOR_SHARE * (all + 2)) / classes.length);
  const drawAccuracy = randomBeta.source(random.uniform)(right + 1, all - right + 1);
  const gamma = gammaOf(random);

  const count = clamp(Math.round(CELL_BUDGET / sum(allowed.map(({ length }) => length))), FEWEST_DRAWS, MOST_DRAWS);
  const draws: TableDraw[] = [];
  let binShares = normalised(Float64Array.from(unseen, (items) => items + 1));
  let bins: BinDraw[] = [];
  let classTilts = new Float64Array(classes.length);
  for (let step = -WARM_UP; step < count; step++) {
    const accuracy = drawAccuracy();
    const shapes = allowed.map((own, b) =>
      Float64Array.from(own, (c) => {
        const part = !isPredicted[c] ? 1 : c === binClasses[b] ? accuracy : 1 - accuracy;
        return answers(c, b) + strength * part * pattern[c][b];
      }),
    );
    const tilts = allowed.map((own) => Float64Array.from(own, (c) => classTilts[c]));
    bins = allowed.map((own, b) => {
      const scaled = tilts[b].map((tilt) => tilt * binShares[b]);
      return { classes: own, chances: stepTiltedDirichlet(bins[b]?.chances, shapes[b], scaled, random) };
    });
    binShares = stepTiltedDirichlet(
      step === -WARM_UP ? undefined : binShares,
      Float64Array.from(unseen, (items, b) => items + sum(shapes[b])),
      Float64Array.from(bins, ({ chances }, b) => dot(chances, tilts[b])),
      random,
    );
    const shares = new Float64Array(classes.length);
    for (const [b, bin] of bins.entries()) for (const [i, c] of bin.classes.entries()) shares[c] += binShares[b] * bin.chances[i];
    // The classes' shares have a prior of half the strength, which is Jeffreys' when that is one.
    classTilts = shares.map((share, c) => gamma(chosenOfClass[c] + strength / 2) / Math.max(share, 1e-12));
    if (step >= 0) draws.push({ bins, shares });
  }
  return draws;
}
