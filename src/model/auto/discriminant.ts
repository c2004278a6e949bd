// Kernel ridge regression on the labels alone. It starts the mixture, chooses the view, and takes over where the
// mixture's assumptions fail.
import { groupBy, range, roundUp } from '../arrays';
import type { ClassScores } from '../class-scores';
import type { Engine } from '../kernels/engine';
import { type Random, shuffled } from '../random';
import { cholesky, dot, invertLower } from '../small-matrices';
import { type Dense, denseFrom, LANES, multiply, rowSpan, squaredLengths, transposed, withWidth } from './dense';

export interface Discriminant {
  /** A row per labelled item. */
  support: Dense;
  /** The kernel is exp(−sharpness·distance²). */
  sharpness: number;
  /** Support × classes. */
  weights: Dense;
}

const RIDGE = 0.05;
const ROWS_AT_ONCE = 512;

/** Up to `limit` labelled items, taken from the classes in turn so that rare ones are kept whole. */
export function balancedSample(labels: Int32Array, limit: number, random: Random): number[] {
  const classes = [
    ...groupBy(
      range(labels.length).filter((i) => labels[i] >= 0),
      (i) => labels[i],
    ).values(),
  ];
  const ranked = classes.flatMap((items) => shuffled(items, random).map((item, rank) => ({ item, rank })));
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, limit)
    .map(({ item }) => item);
}

/** Returns the kernel between any points and the support, padded with columns that mean nothing. */
function kernelWith(engine: Engine, support: Dense, sharpness: number): (points: Dense) => Dense {
  const columns = withWidth(transposed(support), roundUp(support.rows, LANES));
  const theirs = squaredLengths(support);
  return (points) => {
    const products = multiply(engine, points, columns);
    const { values, cols } = products;
    squaredLengths(points).forEach((own, i) => {
      for (let j = 0, at = i * cols; j < theirs.length; j++, at++)
        values[at] = Math.exp(-sharpness * (own + theirs[j] - 2 * values[at]));
    });
    return products;
  };
}

interface Solved extends Discriminant {
  factor: Float64Array;
}

/** Row i of `support` has class `labels[i]`. */
function solve(engine: Engine, support: Dense, labels: number[], classes: number): Solved {
  const count = support.rows;
  // Views have a mean variance of 1, so two typical points are 2·cols apart, squared.
  const sharpness = 1 / (2 * support.cols);
  const gram = new Float64Array(withWidth(kernelWith(engine, support, sharpness)(support), count).values);
  for (let i = 0; i < count; i++) gram[i * count + i] = 1 + RIDGE;
  const factor = new Float64Array(count * count);
  cholesky(factor, gram, count);
  const weights = range(classes).map((c) => {
    const solution = Float64Array.from(labels, (label) => Number(label === c) - 1 / classes);
    for (let i = 0; i < count; i++) solution[i] = (solution[i] - dot(factor, i * count, solution, 0, i)) / factor[i * count + i];
    for (let i = count - 1; i >= 0; i--) {
      solution[i] /= factor[i * count + i];
      const solved = solution[i];
      for (let k = 0; k < i; k++) solution[k] -= factor[i * count + k] * solved;
    }
    return solution;
  });
  return { support, sharpness, factor, weights: denseFrom(count, classes, (i, c) => weights[c][i]) };
}

export function fitDiscriminant(engine: Engine, support: Dense, labels: number[], classes: number): Discriminant {
  const { factor: _factor, ...discriminant } = solve(engine, support, labels, classes);
  return discriminant;
}

/** Each item's squared error when it is left out, which ridge regression gives in closed form. */
export function leaveOneOutErrors(engine: Engine, support: Dense, labels: number[], classes: number): number[] {
  const { factor, weights } = solve(engine, support, labels, classes);
  const count = support.rows;
  const inverse = new Float64Array(count * count);
  invertLower(inverse, factor, count);
  return Array.from(squaredLengths(weights), (length, i) => {
    let diagonal = 0;
    for (let k = i; k < count; k++) diagonal += inverse[k * count + i] ** 2;
    return length / diagonal ** 2;
  });
}

export function discriminate(engine: Engine, { support, sharpness, weights }: Discriminant, points: Dense): ClassScores {
  const values = new Float64Array(points.rows * weights.cols);
  const kernel = kernelWith(engine, support, sharpness);
  for (let from = 0; from < points.rows; from += ROWS_AT_ONCE) {
    const block = rowSpan(points, from, Math.min(points.rows, from + ROWS_AT_ONCE));
    values.set(multiply(engine, kernel(block), weights).values, from * weights.cols);
  }
  return { classes: weights.cols, values };
}
