import type { Heap } from '../numeric/kernels/heap';
import { cholesky, invertLower, multiplyTransposing, squaredNorm } from '../numeric/small-matrices';
import { summariseGig } from '../numeric/special/gig';
import { FAMILIES } from './families/index';
import type { Component, Mixture } from './mixture';

/** A component in the form that the kernels read. With Σ = L·L′ and Ψ = K·K′, X whitens to L⁻¹·(X − M)·K⁻¹′. */
export interface Whitening {
  classIndex: number;
  M: Float64Array;
  whiteA: Float64Array;
  rowFactor: Float64Array;
  colFactor: Float64Array;
  rowInverse: Float64Array;
  colInverse: Float64Array;
  /** log |Ψ ⊗ Σ|. */
  logDeterminant: number;
  /** The terms of log(π·f) that do not depend on X. */
  logConstant: number;
  /** W given X is GIG(a, b + δ, λ). */
  a: number;
  b: number;
  lambda: number;
}

export const createWhitening = (heap: Heap, rows: number, cols: number): Whitening => ({
  classIndex: 0,
  M: heap.f64(rows * cols),
  whiteA: heap.f64(rows * cols),
  rowFactor: heap.f64(rows * rows),
  colFactor: heap.f64(cols * cols),
  rowInverse: heap.f64(rows * rows),
  colInverse: heap.f64(cols * cols),
  logDeterminant: 0.5,
  logConstant: 0.5,
  a: 0.5,
  b: 0.5,
  lambda: 0.5,
});

/** Factors and inverts a scale matrix. False when it is singular. */
export function factorise(factor: Float64Array, inverse: Float64Array, matrix: Float64Array, order: number): boolean {
  if (!cholesky(factor, matrix, order)) return false;
  invertLower(inverse, factor, order);
  return true;
}

export const factoriseScales = (out: Whitening, { Sigma, Psi }: Component, { rows, cols }: Mixture): boolean =>
  factorise(out.rowFactor, out.rowInverse, Sigma, rows) && factorise(out.colFactor, out.colInverse, Psi, cols);

function sumLogDiagonal(factor: Float64Array, order: number): number {
  let total = 0;
  for (let i = 0; i < order; i++) total += Math.log(factor[i * order + i]);
  return total;
}

/** Fills in the rest of a whitening whose factors are current. `spare` holds rows × cols. */
export function completeWhitening(out: Whitening, component: Component, mixture: Mixture, spare: Float64Array): void {
  const { rows, cols } = mixture;
  out.classIndex = component.classIndex;
  out.M.set(component.M);
  multiplyTransposing(spare, out.rowInverse, component.A, rows, cols);
  multiplyTransposing(out.whiteA, out.colInverse, spare, cols, rows);
  out.logDeterminant = 2 * (cols * sumLogDiagonal(out.rowFactor, rows) + rows * sumLogDiagonal(out.colFactor, cols));
  out.logConstant = Math.log(component.weight) - 0.5 * (rows * cols * Math.log(2 * Math.PI) + out.logDeterminant);
  const mixing = FAMILIES[mixture.family]?.mixing(component.tail);
  if (!mixing) return;
  out.logConstant -= summariseGig(mixing).logNormaliser;
  out.a = mixing.a + squaredNorm(out.whiteA);
  out.b = mixing.b + mixture.deltaFloor;
  out.lambda = mixing.lambda - (rows * cols) / 2;
}
