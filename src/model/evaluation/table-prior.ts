// What the table is taken to be before its answers are counted one by one: a few made-up answers for each class. They err
// as the model's own probabilities expect, but as often, over all classes, as the real answers do.

import { clamp, mean, range, sum } from '../numeric/arrays';
import type { Random } from '../numeric/random';
import { PRIOR_MISTAKES, TRUST_IN_PROBABILITIES } from '../tuning';
import type { CrossTable } from './metrics';
import { drawGamma } from './variates';

export interface TableEvidence {
  /** For each bin, the class that it predicts, or −1. */
  binClasses: number[];
  /** For each bin, how many items nobody has looked at. */
  unseen: number[];
  /** Classes × bins: answers for items that people chose. They may be weighted. */
  chosen: CrossTable;
  /** Classes × bins: answers for items that chance chose. */
  checked: CrossTable;
  /** Classes × bins: the unseen items' probabilities, summed. They shape the prior. */
  expected: CrossTable;
}

/** A bin with less than this share of the mean bin's items gets less than its even part, as few mistakes can be in it. */
const SMALL_BIN = 0.2;
/** The weight, for each class, of the prior on the classes' shares. One half is Jeffreys'. */
const PRIOR_OF_SHARES = 0.5;
/** No class is taken to be surely found or surely missed. */
const MOST_ODDS = 50;

export interface TablePrior {
  /** For each class, how many made-up answers it has. */
  strengths: number[];
  /** For each class, the shape of its share's Dirichlet prior. A class with more labels than others is likely to be more common. */
  shareShapes: number[];
  /** Classes × bins: how a class spreads over its right bins, and how over the wrong ones. Each of the two sums to one. */
  pattern: CrossTable;
  /** For each class, the share of its made-up answers that are right. */
  drawRecalls(random: Random): number[];
}

/** For each bin, the sum of `values` over the bins on its side, right or wrong. */
function sideTotals(values: number[], isRight: boolean[]): number[] {
  const [wrong, right] = [false, true].map((side) => sum(values.filter((_, b) => isRight[b] === side)));
  return isRight.map((side) => (side ? right : wrong));
}

function patternOf(expected: number[], sizes: number[], isRight: boolean[]): number[] {
  const masses = sideTotals(expected, isRight);
  const items = sideTotals(sizes, isRight);
  return sizes.map((size, b) =>
    masses[b] > 0
      ? (TRUST_IN_PROBABILITIES * expected[b]) / masses[b] + ((1 - TRUST_IN_PROBABILITIES) * size) / items[b]
      : size / items[b],
  );
}

const recallAt = (odds: number): number => 1 - 1 / (1 + odds);

export function tablePrior({ binClasses, unseen, chosen, checked, expected }: TableEvidence): TablePrior {
  const classes = range(chosen.length);
  const isRight = classes.map((c) => binClasses.map((predicted) => predicted === c));
  const rightIn = (table: CrossTable, c: number): number => sum(table[c].filter((_, b) => isRight[c][b]));
  const predicted = classes.filter((c) => isRight[c].includes(true));
  const answers = classes.map((c) => sum(chosen[c]) + sum(checked[c]));
  const all = sum(predicted.map((c) => answers[c]));
  const rightAnswers = sum(predicted.map((c) => rightIn(chosen, c) + rightIn(checked, c)));
  // Laplace's rule, so that neither is zero.
  const right = rightAnswers + 1;
  const wrong = all - rightAnswers + 1;
  const strength = Math.max(1, (PRIOR_MISTAKES * (right + wrong)) / wrong);
  // The prior repeats what the answers say. It is made less sure by as much as it weighs, so that they do not count twice.
  const weight = strength / (strength + all / predicted.length);

  const odds = classes.map((c) => {
    const found = rightIn(expected, c);
    return isRight[c].includes(true)
      ? clamp((found + 0.5) / (sum(expected[c]) - found + 0.5), 1 / MOST_ODDS, MOST_ODDS) **
          TRUST_IN_PROBABILITIES
      : 0;
  });
  // The factor on those odds under which the answers would be as often right as they are, by bisection of its logarithm.
  let low = -20;
  let high = 20;
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    const wouldBeRight = sum(
      predicted.map((c) => (answers[c] + 2 / predicted.length) * recallAt(odds[c] * Math.exp(middle))),
    );
    if (wouldBeRight < right) low = middle;
    else high = middle;
  }
  const totals = unseen.map(
    (items, b) => items + sum(classes.map((c) => chosen[c][b] + checked[c][b])) + 0.5,
  );
  const sizes = totals.map((total) => Math.min(total, SMALL_BIN * mean(totals)));
  const labels = chosen.map((row) => sum(row) + 1);
  return {
    shareShapes: labels.map((count) =>
      Math.min(count / 2, (PRIOR_OF_SHARES * classes.length * count) / sum(labels)),
    ),
    strengths: odds.map((each) => (each > 0 ? strength : 1)),
    pattern: classes.map((c) => patternOf(expected[c], sizes, isRight[c])),
    drawRecalls(random) {
      const luck = drawGamma(weight * right, random) / right / (drawGamma(weight * wrong, random) / wrong);
      return odds.map((each) => recallAt(each * Math.exp(low) * clamp(luck, 1 / MOST_ODDS, MOST_ODDS)));
    },
  };
}
