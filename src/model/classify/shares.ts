// How much each feature set should count. Each join of the sets is weighed by the probability that it gives to the
// labels when each is left out in turn. With few labels that is far steadier than counting mistakes, or choosing one.
import { logSumExp, range, sum } from '../numeric/arrays';
import { type Dense, multiply, squaredLengths, transposed } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { factoriseLarge, inverseDiagonal, solveInPlace } from '../numeric/linear-system';
import { GUIDE_WEIGHTS, PARTS_OF_JOIN, SHARPNESSES } from '../tuning';
import { leftOutErrors, type RidgeSettings, targetsOf } from './kernel-ridge';

/** Every way to deal `parts` among `sets`. */
const dealings = (sets: number, parts: number): number[][] =>
  sets === 1
    ? [[parts]]
    : range(parts + 1).flatMap((own) => dealings(sets - 1, parts - own).map((rest) => [own, ...rest]));

/** Items × items: the mean, over dimensions, of the squared difference. */
function meanSquares(engine: Engine, points: Dense): Float32Array {
  const lengths = squaredLengths(points);
  const { rows, values } = multiply(engine, points, transposed(points));
  return values.map(
    (product, at) => (lengths[Math.floor(at / rows)] + lengths[at % rows] - 2 * product) / points.cols,
  );
}

/** Of the labels, given each one's ridge scores. */
function logProbabilityOf(leftOut: number[][], labels: number[]): number {
  const scoreAt = (sharpness: number): number =>
    sum(
      leftOut.map(
        (scores, i) => sharpness * scores[labels[i]] - logSumExp(scores.map((score) => sharpness * score)),
      ),
    );
  return Math.max(...SHARPNESSES.map(scoreAt));
}

/** The log probability of the labels, each predicted from the others. Only the lower triangle of `kernel` is read. */
function logScore(
  engine: Engine,
  kernel: Dense,
  labels: number[],
  targets: Float64Array[],
  ridge: number,
): number {
  return engine.heap.scope(() => {
    const factor = factoriseLarge(engine, kernel, 1 + ridge);
    const weights = targets.map((target) => solveInPlace(factor, target.slice()));
    const diagonal = inverseDiagonal(engine, factor);
    const leftOut = labels.map((_, i) => targets.map((target, c) => target[i] - weights[c][i] / diagonal[i]));
    return logProbabilityOf(leftOut, labels);
  });
}

/** Each set's mean share over the weighed joins. `points` are the labelled items × a set's dimensions, and `favour` its log prior. */
export function weighSets(
  engine: Engine,
  sets: { points: Dense; favour: number }[],
  labels: number[],
  classes: number,
  { falloff, ridge }: RidgeSettings,
): number[] {
  const squares = sets.map(({ points }) => meanSquares(engine, points));
  const targets = targetsOf(labels, classes);
  const rows = labels.length;
  const kernel: Dense = { rows, cols: rows, values: new Float32Array(rows * rows) };
  const joins = dealings(sets.length, PARTS_OF_JOIN);
  const scores = joins.map((parts) => {
    for (let i = 0; i < rows; i++) {
      for (let at = i * rows; at < i * rows + i; at++) {
        let total = 0;
        for (let s = 0; s < parts.length; s++) total += parts[s] * squares[s][at];
        kernel.values[at] = Math.exp((-falloff * total) / PARTS_OF_JOIN);
      }
    }
    return (
      sum(parts.map((part, s) => part * sets[s].favour)) / PARTS_OF_JOIN +
      logScore(engine, kernel, labels, targets, ridge)
    );
  });
  const total = logSumExp(scores);
  return sets.map((_, s) =>
    sum(joins.map((parts, j) => (Math.exp(scores[j] - total) * parts[s]) / PARTS_OF_JOIN)),
  );
}

/**
 * How much a guide should count, where ridge regression learns only what it leaves of the labels. `guide` has its scores of
 * the labelled items, class by class. Also returns the log probability of the labels, without the guide and at its best.
 */
export function weighGuide(
  engine: Engine,
  points: Dense,
  labels: number[],
  guide: Float64Array[],
  settings: RidgeSettings,
): { weight: number; without: number; best: number } {
  const classes = guide.length;
  const targets = targetsOf(labels, classes);
  const { values: errors } = leftOutErrors(engine, points, [...targets, ...guide], settings);
  const scores = GUIDE_WEIGHTS.map((weight) =>
    logProbabilityOf(
      labels.map((_, i) =>
        targets.map(
          (target, c) => target[i] - errors[2 * i * classes + c] + weight * errors[(2 * i + 1) * classes + c],
        ),
      ),
      labels,
    ),
  );
  const total = logSumExp(scores);
  return {
    weight: sum(GUIDE_WEIGHTS.map((weight, w) => weight * Math.exp(scores[w] - total))),
    without: scores[0],
    best: Math.max(...scores),
  };
}
