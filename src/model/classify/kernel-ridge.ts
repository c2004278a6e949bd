// Kernel ridge regression on the labels alone. It starts the mixture, chooses the feature set, and takes over where the
// mixture's assumptions fail.

import type { ClassScores } from '../mixture/class-scores';
import { groupBy, range } from '../numeric/arrays';
import {
  asRightFactor,
  type Dense,
  denseFrom,
  multiply,
  multiplyOnHeap,
  rowSpan,
  squaredLengths,
  transposed,
} from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { type Factor, factoriseLarge, inverseDiagonal, solveInPlace } from '../numeric/linear-system';
import { type Random, shuffled } from '../numeric/random';

export interface KernelRidge {
  /** A row per labelled item. */
  support: Dense;
  /** The kernel is exp(−gamma·distance²). */
  gamma: number;
  /** Support × classes. */
  weights: Dense;
}

/** Beside a kernel's diagonal of 1. It is small because labels are few, and mostly right. */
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

/** Returns the kernel between any points and the support, on the heap and padded with columns that mean nothing. */
function kernelWith(engine: Engine, support: Dense, gamma: number): (points: Dense) => Dense {
  const { heap, kernels } = engine;
  const columns = asRightFactor(heap, transposed(support));
  const theirs = heap.f32(columns.cols);
  theirs.set(squaredLengths(support));
  return (points) => {
    const kernel = multiplyOnHeap(engine, points, columns);
    const own = heap.adopt(new Float32Array(squaredLengths(points)));
    kernels.gaussians(kernel.values.byteOffset, kernel.rows, kernel.cols, own.byteOffset, theirs.byteOffset, gamma);
    return kernel;
  };
}

/** `support` is labelled items × dimensions, and row i has class `labels[i]`. The factor is on the heap. */
function solve(engine: Engine, support: Dense, labels: number[], classes: number): { factor: Factor; solved: KernelRidge } {
  // Feature sets have a mean variance of 1, so two typical points are 2·cols apart, squared.
  const gamma = 1 / (2 * support.cols);
  const factor = factoriseLarge(engine, kernelWith(engine, support, gamma)(support), 1 + RIDGE);
  const targets = range(classes).map((c) => Float64Array.from(labels, (label) => Number(label === c) - 1 / classes));
  const weights = targets.map((target) => solveInPlace(factor, target));
  return { factor, solved: { support, gamma, weights: denseFrom(support.rows, classes, (i, c) => weights[c][i]) } };
}

export const fitKernelRidge = (engine: Engine, support: Dense, labels: number[], classes: number): KernelRidge =>
  engine.heap.scope(() => solve(engine, support, labels, classes).solved);

/** Each item's squared error when it is left out, which ridge regression gives in closed form. */
export function leaveOneOutErrors(engine: Engine, support: Dense, labels: number[], classes: number): number[] {
  return engine.heap.scope(() => {
    const { factor, solved } = solve(engine, support, labels, classes);
    const diagonal = inverseDiagonal(engine, factor);
    return Array.from(squaredLengths(solved.weights), (length, i) => length / diagonal[i] ** 2);
  });
}

export function ridgeScores(engine: Engine, { support, gamma, weights }: KernelRidge, points: Dense): ClassScores {
  const { heap } = engine;
  const values = new Float64Array(points.rows * weights.cols);
  heap.scope(() => {
    const kernel = kernelWith(engine, support, gamma);
    for (let from = 0; from < points.rows; from += ROWS_AT_ONCE) {
      const block = rowSpan(points, from, Math.min(points.rows, from + ROWS_AT_ONCE));
      heap.scope(() => values.set(multiply(engine, kernel(block), weights).values, from * weights.cols));
    }
  });
  return { classes: weights.cols, values };
}
