// Kernel ridge regression on the labels alone. It starts the mixture, chooses the feature set, and takes over where the
// mixture's assumptions fail.

import type { ClassScores } from '../mixture/class-scores';
import { argMax, groupBy, mean, placesWhere, range } from '../numeric/arrays';
import {
  asRightFactor,
  type Dense,
  denseFrom,
  multiply,
  multiplyOnHeap,
  rowOf,
  rowSpan,
  squaredLengths,
  transposed,
} from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { type Factor, factoriseLarge, inverseDiagonal, solveInPlace } from '../numeric/linear-system';
import { type Random, shuffled } from '../numeric/random';
import { BUILT_IN_RIDGE } from '../tuning';

export interface KernelRidge {
  /** A row per labelled item. */
  support: Dense;
  /** The kernel is exp(−gamma·distance²). */
  gamma: number;
  /** Support × classes. */
  weights: Dense;
}

export interface RidgeSettings {
  /** The kernel is exp(−falloff) between points that are one deviation apart in every dimension. */
  falloff: number;
  /** Added to the kernel's diagonal of 1. */
  ridge: number;
}

const ROWS_AT_ONCE = 512;

/** Up to `limit` labelled items, taken from the classes in turn so that rare ones are kept whole. */
export function balancedSample(labels: Int32Array, limit: number, random: Random): number[] {
  const classes = [
    ...groupBy(
      placesWhere(labels.length, (i) => labels[i] >= 0),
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
    kernels.gaussians(
      kernel.values.byteOffset,
      kernel.rows,
      kernel.cols,
      own.byteOffset,
      theirs.byteOffset,
      gamma,
    );
    return kernel;
  };
}

/** For each class, 1 for its own items less 1/classes for all. */
export const targetsOf = (labels: number[], classes: number): Float64Array[] =>
  range(classes).map((c) => Float64Array.from(labels, (label) => Number(label === c) - 1 / classes));

/** `support` is items × dimensions, and `targets` has a value for each item, class by class. The factor is on the heap. */
function solve(
  engine: Engine,
  support: Dense,
  targets: Float64Array[],
  { falloff, ridge }: RidgeSettings,
): { factor: Factor; solved: KernelRidge } {
  const gamma = falloff / support.cols;
  const factor = factoriseLarge(engine, kernelWith(engine, support, gamma)(support), 1 + ridge);
  const weights = targets.map((target) => solveInPlace(factor, target.slice()));
  return {
    factor,
    solved: { support, gamma, weights: denseFrom(support.rows, targets.length, (i, c) => weights[c][i]) },
  };
}

export const fitTargets = (
  engine: Engine,
  support: Dense,
  targets: Float64Array[],
  settings: RidgeSettings,
): KernelRidge => engine.heap.scope(() => solve(engine, support, targets, settings).solved);

/** Row i of `support` has class `labels[i]`. */
export const fitKernelRidge = (
  engine: Engine,
  support: Dense,
  labels: number[],
  classes: number,
  settings = BUILT_IN_RIDGE,
): KernelRidge => fitTargets(engine, support, targetsOf(labels, classes), settings);

/** Items × targets: how far each target is above what the other items predict of it, which ridge regression gives in closed form. */
export const leftOutErrors = (
  engine: Engine,
  support: Dense,
  targets: Float64Array[],
  settings: RidgeSettings,
): Dense =>
  engine.heap.scope(() => {
    const { factor, solved } = solve(engine, support, targets, settings);
    const diagonal = inverseDiagonal(engine, factor);
    return denseFrom(
      support.rows,
      targets.length,
      (i, c) => solved.weights.values[i * targets.length + c] / diagonal[i],
    );
  });

/** Each item's squared error when it is left out, which ridge regression gives in closed form, and the share then right. */
export function leaveOneOut(
  engine: Engine,
  support: Dense,
  labels: number[],
  classes: number,
  settings = BUILT_IN_RIDGE,
): { errors: number[]; accuracy: number } {
  return engine.heap.scope(() => {
    const { factor, solved } = solve(engine, support, targetsOf(labels, classes), settings);
    const diagonal = inverseDiagonal(engine, factor);
    const isRight = labels.map(
      (label, i) =>
        argMax(rowOf(solved.weights, i).map((weight, c) => Number(c === label) - weight / diagonal[i])) ===
        label,
    );
    return {
      errors: Array.from(squaredLengths(solved.weights), (length, i) => length / diagonal[i] ** 2),
      accuracy: mean(isRight.map(Number)),
    };
  });
}

export function ridgeScores(
  engine: Engine,
  { support, gamma, weights }: KernelRidge,
  points: Dense,
): ClassScores {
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
