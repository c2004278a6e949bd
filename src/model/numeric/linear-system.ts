// Large positive definite systems, by Cholesky's factor L. The caller frees what these take from the heap.

import type { Dense } from './dense';
import type { Engine } from './kernels/engine';
import { SUBSTITUTED } from './kernels/kernels';
import { dot } from './small-matrices';

export interface Factor {
  order: number;
  lower: Float64Array;
}

/** Of the matrix that has the lower triangle of `matrix`, and `diagonal` all along its diagonal. */
export function factoriseLarge(
  { heap, kernels }: Engine,
  { rows: order, cols, values }: Dense,
  diagonal: number,
): Factor {
  const lower = heap.f64(order * order);
  const batch = heap.f64(order * SUBSTITUTED);
  for (let first = 0; first < order; first += SUBSTITUTED) {
    const count = Math.min(SUBSTITUTED, order - first);
    for (let lane = 0; lane < count; lane++)
      for (let j = 0; j < first; j++) batch[j * SUBSTITUTED + lane] = values[(first + lane) * cols + j];
    kernels.substitute(batch.byteOffset, lower.byteOffset, first, order);
    for (let lane = 0, i = first; lane < count; lane++, i++) {
      const row = i * order;
      for (let j = 0; j < first; j++) lower[row + j] = batch[j * SUBSTITUTED + lane];
      for (let j = first; j < i; j++)
        lower[row + j] = (values[i * cols + j] - dot(lower, row, lower, j * order, j)) / lower[j * order + j];
      lower[row + i] = Math.sqrt(diagonal - dot(lower, row, lower, row, i));
    }
  }
  return { order, lower };
}

/** Replaces b by the x for which L·L′·x = b. */
export function solveInPlace({ order, lower }: Factor, vector: Float64Array): Float64Array {
  for (let i = 0; i < order; i++)
    vector[i] = (vector[i] - dot(lower, i * order, vector, 0, i)) / lower[i * order + i];
  for (let i = order - 1; i >= 0; i--) {
    vector[i] /= lower[i * order + i];
    const solved = vector[i];
    for (let k = 0; k < i; k++) vector[k] -= lower[i * order + k] * solved;
  }
  return vector;
}

/** The diagonal of the inverse of L·L′, which is the squared length of each column of L's inverse. */
export function inverseDiagonal({ heap, kernels }: Engine, { order, lower }: Factor): Float64Array {
  const diagonal = new Float64Array(order);
  const batch = heap.f64(order * SUBSTITUTED);
  for (let first = 0; first < order; first += SUBSTITUTED) {
    const count = Math.min(SUBSTITUTED, order - first);
    batch.fill(0);
    for (let lane = 0; lane < count; lane++) batch[lane * SUBSTITUTED + lane] = 1;
    kernels.substitute(batch.byteOffset, lower.byteOffset + 8 * first * (order + 1), order - first, order);
    for (let i = 0; i < order - first; i++)
      for (let lane = 0; lane < count; lane++) diagonal[first + lane] += batch[i * SUBSTITUTED + lane] ** 2;
  }
  return diagonal;
}
