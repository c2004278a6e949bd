// Kernel ridge regression on the labels alone. It starts the mixture, chooses the view, and takes over where the
// mixture's assumptions fail.
import { groupBy, range } from '../arrays';
import type { ClassScores } from '../class-scores';
import type { Engine } from '../kernels/engine';
import { type Random, shuffled } from '../random';
import { cholesky, invertLower } from '../small-matrices';
import { type Dense, denseFrom, multiply, rowSpan, squaredLengths, transposed } from './dense';

export interface Discriminant {
  /** A row per labelled item. */
  support: Dense;
  /** The kernel is exp(−sharpness·distance²). */
  sharpness: number;
  /** Support × classes. */
  weights: Dense;
}

const RIDGE = 0.05;
const ROWS_AT_ONCE = 2048;

/** Up to `limit` labelled items, taken from the classes in turn so that rare ones are kept whole. */
export function balancedSample(labels: Int32Array, limit: number, random: Random): number[] {
  const classes = [...groupBy(range(labels.length).filter((i) => labels[i] >= 0), (i) => labels[i]).values()];
  const ranked = classes.flatMap((items) => shuffled(items, random).map((item, rank) => ({ item, rank })));
  return ranked.sort((a, b) => a.rank - b.rank).slice(0, limit).map(({ item }) => item);
}

function kernel(engine: Engine, points: Dense, support: Dense, sharpness: number): Dense {
  const products = multiply(engine, points, transposed(support));
  const [own, theirs] = [squaredLengths(points), squaredLengths(support)];
  const { values, cols } = products;
  for (let i = 0; i < points.rows; i++) {
    for (let j = 0, at = i * cols; j < cols; j++, at++) values[at] = Math.exp(-sharpness * Math.max(0, own[i] + theirs[j] - 2 * values[at]));
  }
  return products;
}

interface Solved extends Discriminant {
  factor: Float64Array;
}

/** Row i of `support` has class `labels[i]`. */
function solve(engine: Engine, support: Dense, labels: number[], classes: number): Solved {
  const count = support.rows;
  // Views have a mean variance of 1, so two typical points are 2·cols apart, squared.
  const sharpness = 1 / (2 * support.cols);
  const gram = new Float64Array(kernel(engine, support, support, sharpness).values);
  for (let i = 0; i < count; i++) gram[i * count + i] = 1 + RIDGE;
  const factor = new Float64Array(count * count);
  cholesky(factor, gram, count);
  const weights = new Float64Array(count * classes).fill(-1 / classes);
  labels.forEach((label, i) => {
    weights[i * classes + label] += 1;
  });
  const subtract = (row: number, from: number, times: number): void => {
    for (let c = 0; c < classes; c++) weights[row * classes + c] -= times * weights[from * classes + c];
  };
  const divide = (row: number): void => {
    for (let c = 0; c < classes; c++) weights[row * classes + c] /= factor[row * count + row];
  };
  for (let i = 0; i < count; divide(i++)) for (let k = 0; k < i; k++) subtract(i, k, factor[i * count + k]);
  for (let i = count - 1; i >= 0; i--) {
    divide(i);
    for (let k = 0; k < i; k++) subtract(k, i, factor[i * count + k]);
  }
  return { support, sharpness, factor, weights: denseFrom(count, classes, (i, c) => weights[i * classes + c]) };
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
  for (let from = 0; from < points.rows; from += ROWS_AT_ONCE) {
    const block = rowSpan(points, from, Math.min(points.rows, from + ROWS_AT_ONCE));
    values.set(multiply(engine, kernel(engine, block, support, sharpness), weights).values, from * weights.cols);
  }
  return { classes: weights.cols, values };
}
