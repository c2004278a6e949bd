// One model for accuracy, precision and counts: the table of true class by bin, over the items that nobody has looked at.
// A bin is a predicted class at a level of confidence, so the table's column totals are known. Labels tell how each class
// spreads over the bins, but not how common it is, because people label rare classes on purpose. Random checks tell both.
// This is the model of Ziegler and Czyż's Bayesian quantification, with a sampler whose cost does not grow with the items.

import { clamp, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import type { CrossTable } from './metrics';
import { drawGamma, TiltedDirichlet } from './variates';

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

/** The cells of the table that may hold items, bin after bin. */
export interface Cells {
  /** For each cell. */
  classes: Int32Array;
  /** Bin b has the cells from starts[b] up to starts[b + 1]. */
  starts: Int32Array;
}

export interface TableDraw {
  /** For each cell, the chance that an item of its bin belongs to its class. */
  chances: Float64Array;
  /** For each class, its share of all items. */
  shares: Float64Array;
}

export interface TablePosterior {
  cells: Cells;
  draws: TableDraw[];
}

/** Besides those seen there, a bin allows this many classes, so that a thousand classes do not need a million cells. */
const LIKELY_CLASSES = 12;
/**
 * Each class has made-up answers, as accurate as all classes together: at least one, and enough to hold this many mistakes.
 * With fewer, a mistake that nobody has seen yet would be taken for one that never happens.
 */
const PRIOR_MISTAKES = 0.5;
/** Jeffreys' prior on the classes' shares. */
const PRIOR_OF_SHARES = 0.5;
/** How far the prior's mistakes follow the model's own probabilities. The rest are spread evenly. */
const TRUST_IN_PROBABILITIES = 0.5;
/** Steps before the first draw, for each draw. The chain starts as if the labels were a random sample. */
const WARM_UP = 0.1;
const ODDS_STEPS = 2;
/** Keeps a division by a class's share finite. */
export const LEAST_SHARE = 1e-12;
const [FEWEST_DRAWS, MOST_DRAWS] = [200, 1500];
/** Between those bounds, there are as many draws as this many random cells allow: about a tenth of a second. */
const CELL_BUDGET = 200_000;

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

function chooseCells({ binClasses, chosen, checked }: TableEvidence, pattern: CrossTable): Cells {
  const all = range(chosen.length);
  const ofBins = binClasses.map((predicted, b) => {
    const likely = new Set([...all].sort((c, d) => pattern[d][b] - pattern[c][b]).slice(0, LIKELY_CLASSES));
    return all.filter((c) => c === predicted || likely.has(c) || chosen[c][b] + checked[c][b] > 0);
  });
  const starts = new Int32Array(ofBins.length + 1);
  for (const [b, { length }] of ofBins.entries()) starts[b + 1] = starts[b] + length;
  return { classes: Int32Array.from(ofBins.flat()), starts };
}

/**
 * A Gibbs sampler. A chosen answer of class c in bin b has likelihood P(b, c) / P(c). With a gamma variable for each class
 * in place of that division, each bin's chances are a tilted Dirichlet, and so are the bins' shares.
 */
class TableChain {
  readonly cells: Cells;
  private readonly bins: number;
  /** Over the cells, and over the bins. */
  private readonly inBin: TiltedDirichlet;
  private readonly ofBins: TiltedDirichlet;
  /** For each cell: its answers, and its prior when no prediction is right and when all are. */
  private readonly answers: Float64Array;
  private readonly priors: { allWrong: Float64Array; allRight: Float64Array };
  /** The shapes of the beta distribution of the prior's accuracy. */
  private readonly verdicts: { right: number; wrong: number };
  /** For each class: the power of its share by which the density is divided, and the gamma variable that stands for that. */
  private readonly divisors: number[];
  private readonly classTilts: Float64Array;
  /** For each bin, the sum of its cells' shapes. */
  private readonly binShapes: Float64Array;

  constructor(
    private readonly evidence: TableEvidence,
    private readonly random: Random,
  ) {
    const { binClasses, chosen, checked } = evidence;
    const pattern = priorPattern(evidence);
    this.cells = chooseCells(evidence, pattern);
    this.bins = binClasses.length;
    const { classes, starts } = this.cells;
    const binOf = range(this.bins).flatMap((b) => range(starts[b + 1] - starts[b]).map(() => b));
    const perCell = (value: (c: number, b: number) => number): Float64Array =>
      Float64Array.from(classes, (c, i) => value(c, binOf[i]));
    this.answers = perCell((c, b) => chosen[c][b] + checked[c][b]);
    const right = sum(this.answers.filter((_, i) => classes[i] === binClasses[binOf[i]]));
    const all = sum(this.answers);
    const strength = Math.max(1, (PRIOR_MISTAKES * (all + 2)) / (all - right + 1));
    // The prior repeats what the answers say. Its accuracy is made less sure by as much as it weighs, so they do not count twice.
    const weight = strength / (strength + all / chosen.length);
    this.verdicts = { right: weight * (right + 1), wrong: weight * (all - right + 1) };
    const predicted = new Set(binClasses);
    const strengths = chosen.map((_, c) => (predicted.has(c) ? strength : 1));
    this.priors = {
      allWrong: perCell((c, b) => (c === binClasses[b] ? 0 : strengths[c] * pattern[c][b])),
      allRight: perCell((c, b) => (c === binClasses[b] || !predicted.has(c) ? strengths[c] * pattern[c][b] : 0)),
    };
    this.divisors = chosen.map((row, c) => sum(row) + strengths[c] - PRIOR_OF_SHARES);
    this.classTilts = new Float64Array(chosen.length);
    this.binShapes = new Float64Array(this.bins);
    this.inBin = new TiltedDirichlet(classes.length);
    this.ofBins = new TiltedDirichlet(this.bins);
  }

  private stepBins(): void {
    const { cells, inBin, ofBins, classTilts, answers, priors, verdicts, random } = this;
    const right = drawGamma(verdicts.right, random);
    const accuracy = right / (right + drawGamma(verdicts.wrong, random));
    for (let b = 0; b < this.bins; b++) {
      const [from, to] = [cells.starts[b], cells.starts[b + 1]];
      let [shape, tilt] = [0, 0];
      for (let i = from; i < to; i++) {
        inBin.shapes[i] = answers[i] + accuracy * priors.allRight[i] + (1 - accuracy) * priors.allWrong[i];
        inBin.tilts[i] = ofBins.shares[b] * classTilts[cells.classes[i]];
        shape += inBin.shapes[i];
      }
      inBin.step(from, to, random);
      for (let i = from; i < to; i++) tilt += inBin.shares[i] * classTilts[cells.classes[i]];
      this.binShapes[b] = shape;
      ofBins.shapes[b] = shape + this.evidence.unseen[b];
      ofBins.tilts[b] = tilt;
    }
    ofBins.step(0, this.bins, random);
  }

  private drawOf(chances: Float64Array): TableDraw {
    const { classes, starts } = this.cells;
    const shares = new Float64Array(this.divisors.length);
    for (let b = 0; b < this.bins; b++)
      for (let i = starts[b]; i < starts[b + 1]; i++) shares[classes[i]] += this.ofBins.shares[b] * chances[i];
    return { chances, shares };
  }

  /**
   * One Metropolis step that makes a class more or less likely in every bin at once. Labels say little about that, and without
   * this step a rare class's share would crawl. In log odds, the density is ∏ chance^shape / ∏ share^divisor.
   */
  private stepClassOdds(now: TableDraw): TableDraw {
    const { cells, divisors, random } = this;
    const moved = random.below(divisors.length);
    const logFactor = (random.normal() * 2 ** (3 * random.uniform())) / Math.sqrt(divisors[moved] + 1);
    const factor = Math.exp(logFactor);
    const chances = now.chances.slice();
    let gain = 0;
    for (let b = 0; b < this.bins; b++) {
      const [from, to] = [cells.starts[b], cells.starts[b + 1]];
      let at = from;
      while (at < to && cells.classes[at] !== moved) at++;
      if (at === to) continue;
      const total = 1 + chances[at] * (factor - 1);
      gain += this.inBin.shapes[at] * logFactor - this.binShapes[b] * Math.log(total);
      chances[at] *= factor;
      for (let i = from; i < to; i++) chances[i] /= total;
    }
    const next = this.drawOf(chances);
    for (let c = 0; c < divisors.length; c++)
      if (now.shares[c] > 0) gain -= divisors[c] * Math.log(next.shares[c] / now.shares[c]);
    return Math.log(random.uniform()) < gain ? next : now;
  }

  next(): TableDraw {
    this.stepBins();
    let draw = this.drawOf(this.inBin.shares.slice());
    for (let move = 0; move < ODDS_STEPS; move++) draw = this.stepClassOdds(draw);
    this.inBin.shares.set(draw.chances);
    for (const [c, divisor] of this.divisors.entries())
      this.classTilts[c] = drawGamma(divisor, this.random) / Math.max(draw.shares[c], LEAST_SHARE);
    return draw;
  }
}

export function drawTables(evidence: TableEvidence, random: Random): TablePosterior {
  const chain = new TableChain(evidence, random);
  const count = clamp(Math.round(CELL_BUDGET / chain.cells.classes.length), FEWEST_DRAWS, MOST_DRAWS);
  for (let step = 0; step < WARM_UP * count; step++) chain.next();
  return { cells: chain.cells, draws: range(count).map(() => chain.next()) };
}
