// Probabilities learned from ten labels a class take the classes to be equally common. Where the unlabelled items show that
// they are not, each class's score is moved by the logarithm of how much more common it is than among the labels.

import type { ClassScores } from '../mixture/class-scores';
import { groupBy, mean, range, sum } from '../numeric/arrays';
import { FEWEST_FOR_SHARES, KEPT_OF_LABELS, NOISE_OF_SHARES } from '../tuning';

/** EM moves little after this many. */
const ROUNDS = 30;

const columnOf = ({ classes, values }: ClassScores, c: number): number[] =>
  range(values.length / classes).map((i) => values[i * classes + c]);

const squaresAboutMean = (values: number[], centre = mean(values)): number =>
  sum(values.map((value) => (value - centre) ** 2));

/** The EM of Saerens, Latinne and Decaestecker: the shares under which the probabilities, reweighted, average to those shares. */
function fitShares({ classes, values }: ClassScores, base: number[]): number[] {
  let shares = base;
  for (let round = 0; round < ROUNDS; round++) {
    const ratios = shares.map((share, c) => share / base[c]);
    const totals = base.map(() => 0);
    for (let start = 0; start < values.length; start += classes) {
      let total = 0;
      for (let c = 0; c < classes; c++) total += values[start + c] * ratios[c];
      for (let c = 0; c < classes; c++) totals[c] += (values[start + c] * ratios[c]) / total;
    }
    shares = totals.map(
      (total, c) => ((1 - KEPT_OF_LABELS) * total * classes) / values.length + KEPT_OF_LABELS * base[c],
    );
  }
  return shares;
}

/**
 * What to add to each class's score, or nothing if the unlabelled items look like the labels. `unlabelled` and `heldOut` are
 * items × classes of probabilities, and `labels` has the class of each held-out item. The offsets shrink, in the manner of
 * James and Stein, by how much of the gap between the two could be chance.
 */
export function shareOffsets(
  unlabelled: ClassScores,
  heldOut: ClassScores,
  labels: ArrayLike<number>,
): number[] | undefined {
  const { classes } = unlabelled;
  const ofClasses = [...groupBy(range(labels.length), (i) => labels[i]).values()];
  if (
    unlabelled.values.length < FEWEST_FOR_SHARES * classes ||
    ofClasses.length < classes ||
    labels.length <= classes
  )
    return undefined;
  const columns = range(classes).map((c) => {
    const own = columnOf(heldOut, c);
    const others = columnOf(unlabelled, c);
    const within =
      sum(ofClasses.map((members) => squaresAboutMean(members.map((i) => own[i])))) / (own.length - classes);
    const variance = within / own.length + squaresAboutMean(others) / others.length ** 2;
    return { base: mean(own), squaredZ: (mean(others) - mean(own)) ** 2 / variance };
  });
  const trust = 1 - NOISE_OF_SHARES / mean(columns.map(({ squaredZ }) => squaredZ));
  const base = columns.map((column) => column.base);
  if (!(trust > 0) || base.includes(0)) return undefined;
  return fitShares(unlabelled, base).map((share, c) => trust * Math.log(share / base[c]));
}
