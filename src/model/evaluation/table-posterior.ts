// One model for accuracy, precision and counts: the table of true class by bin, over the items that nobody has looked at.
// A bin is a predicted class at a level of confidence, so the table's column totals are known. Labels tell how each class
// spreads over the bins, but not how common it is, because people label rare classes on purpose. Random checks tell both.
// This is the model of Ziegler and Czyż's Bayesian quantification, with a sampler whose cost does not grow with the items.

import { clamp, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import type { CrossTable } from './metrics';
import { type TableEvidence, type TablePrior, tablePrior } from './table-prior';
import { drawGamma, TiltedDirichlet } from './variates';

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
/** Steps before the first draw, for each draw. The chain starts as if the labels were a random sample. */
const WARM_UP = 0.1;
/** Steps on one class's odds, for each sweep of the bins. */
const ODDS_STEPS = 2;
/** Keeps a division by a class's share finite. */
export const LEAST_SHARE = 1e-12;
const FEWEST_DRAWS = 200;
const MOST_DRAWS = 1500;
/** Between those bounds, there are as many draws as this many random cells allow. */
const CELL_BUDGET = 200_000;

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
  private readonly prior: TablePrior;
  /** For each cell: its answers, and its made-up ones if all of its class's fell on its side, right or wrong. */
  private readonly answers: Float64Array;
  private readonly madeUp: Float64Array;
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
    this.prior = tablePrior(evidence);
    const { pattern, strengths, shareShapes } = this.prior;
    this.cells = chooseCells(evidence, pattern);
    this.bins = binClasses.length;
    const { classes, starts } = this.cells;
    const binOf = range(this.bins).flatMap((b) => range(starts[b + 1] - starts[b]).map(() => b));
    const perCell = (value: (c: number, b: number) => number): Float64Array =>
      Float64Array.from(classes, (c, i) => value(c, binOf[i]));
    this.answers = perCell((c, b) => chosen[c][b] + checked[c][b]);
    this.madeUp = perCell((c, b) => strengths[c] * pattern[c][b]);
    this.divisors = chosen.map((row, c) => sum(row) + strengths[c] - shareShapes[c]);
    this.classTilts = new Float64Array(chosen.length);
    this.binShapes = new Float64Array(this.bins);
    this.inBin = new TiltedDirichlet(classes.length);
    this.ofBins = new TiltedDirichlet(this.bins);
  }

  private stepBins(): void {
    const { cells, inBin, ofBins, classTilts, answers, madeUp, random } = this;
    const recalls = this.prior.drawRecalls(random);
    for (let b = 0; b < this.bins; b++) {
      const from = cells.starts[b];
      const to = cells.starts[b + 1];
      let shape = 0;
      let tilt = 0;
      for (let i = from; i < to; i++) {
        const c = cells.classes[i];
        inBin.shapes[i] =
          answers[i] + madeUp[i] * (c === this.evidence.binClasses[b] ? recalls[c] : 1 - recalls[c]);
        inBin.tilts[i] = ofBins.shares[b] * classTilts[c];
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
      for (let i = starts[b]; i < starts[b + 1]; i++)
        shares[classes[i]] += this.ofBins.shares[b] * chances[i];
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
      const from = cells.starts[b];
      const to = cells.starts[b + 1];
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
