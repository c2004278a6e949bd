// How much each feature set should count. Kernel ridge is the mean of a Gaussian process, so the labels have a
// likelihood under each join of the sets. With few labels that is far steadier than counting mistakes.
import { logSumExp, range, sum } from '../numeric/arrays';
import { type Dense, multiply, squaredLengths, transposed } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { factoriseLarge, solveInPlace } from '../numeric/linear-system';
import { dot } from '../numeric/small-matrices';
import { type RidgeSettings, targetsOf } from './kernel-ridge';

/** Joins are tried in shares of one part in this many. */
const PARTS = 3;
/** Labels are not Gaussian, so their likelihood is surer than it should be, and is raised to this power. */
const TRUST = 0.5;

/** Every way to deal `parts` among `sets`. */
const dealings = (sets: number, parts: number): number[][] =>
  sets === 1 ? [[parts]] : range(parts + 1).flatMap((own) => dealings(sets - 1, parts - own).map((rest) => [own, ...rest]));

/** Items × items: the mean, over dimensions, of the squared difference. */
function meanSquares(engine: Engine, points: Dense): Float32Array {
  const lengths = squaredLengths(points);
  const { rows, values } = multiply(engine, points, transposed(points));
  return values.map((product, at) => (lengths[Math.floor(at / rows)] + lengths[at % rows] - 2 * product) / points.cols);
}

/** Up to a constant, with the process's variance at its best value. Only the lower triangle of `kernel` is read. */
function logLikelihood(engine: Engine, kernel: Dense, targets: Float64Array[], ridge: number): number {
  const { rows } = kernel;
  return engine.heap.scope(() => {
    const factor = factoriseLarge(engine, kernel, 1 + ridge);
    const misfit = sum(targets.map((target) => dot(target, 0, solveInPlace(factor, target.slice()), 0, rows)));
    const logDeterminant = 2 * sum(range(rows).map((i) => Math.log(factor.lower[i * (rows + 1)])));
    // An item's targets add up to zero, so one of them says nothing new.
    return (-(targets.length - 1) / 2) * (rows * Math.log(misfit) + logDeterminant);
  });
}

/** The posterior mean of each set's share. `sets` each hold the labelled items × that set's dimensions. */
export function posteriorShares(
  engine: Engine,
  sets: Dense[],
  labels: number[],
  classes: number,
  { falloff, ridge }: RidgeSettings,
): number[] {
  const squares = sets.map((points) => meanSquares(engine, points));
  const targets = targetsOf(labels, classes);
  const rows = labels.length;
  const kernel: Dense = { rows, cols: rows, values: new Float32Array(rows * rows) };
  const joins = dealings(sets.length, PARTS);
  const scores = joins.map((parts) => {
    for (let i = 0; i < rows; i++) {
      for (let at = i * rows; at < i * rows + i; at++) {
        let total = 0;
        for (let s = 0; s < parts.length; s++) total += parts[s] * squares[s][at];
        kernel.values[at] = Math.exp((-falloff * total) / PARTS);
      }
    }
    return TRUST * logLikelihood(engine, kernel, targets, ridge);
  });
  const total = logSumExp(scores);
  return sets.map((_, s) => sum(joins.map((parts, j) => (Math.exp(scores[j] - total) * parts[s]) / PARTS)));
}
