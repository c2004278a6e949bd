import type { Heap } from '../numeric/kernels/heap';
import {
  cholesky,
  invertLower,
  logDeterminant,
  multiplyTransposing,
  squaredNorm,
} from '../numeric/small-matrices';
import { summariseGig } from '../numeric/special/gig';
import { FAMILIES } from './families/index';
import type { Component, Mixture } from './mixture';

/** A component in the form that the kernels read. With Σ = L·L′ and Ψ = K·K′, X whitens to L⁻¹·(X − M)·K⁻¹′. */
export interface Whitening {
  classIndex: number;
  /** M, and A whitened: rows × cols. */
  M: Float64Array;
  whiteA: Float64Array;
  /** L and L⁻¹: rows × rows. */
  rowFactor: Float64Array;
  rowInverse: Float64Array;
  /** K and K⁻¹: cols × cols. */
  colFactor: Float64Array;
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
  logDeterminant: Number.NaN,
  logConstant: Number.NaN,
  a: Number.NaN,
  b: Number.NaN,
  lambda: Number.NaN,
});

/** Writes a scale matrix's lower factor and that factor's inverse, all order × order. False when it is singular. */
export function factorise(
  factor: Float64Array,
  inverse: Float64Array,
  matrix: Float64Array,
  order: number,
): boolean {
  if (!cholesky(factor, matrix, order)) return false;
  invertLower(inverse, factor, order);
  return true;
}

/** Fills in the rest of a whitening whose factors are current. `spare` holds rows × cols. */
export function completeWhitening(
  out: Whitening,
  component: Component,
  mixture: Mixture,
  spare: Float64Array,
): void {
  const { rows, cols } = mixture;
  out.classIndex = component.classIndex;
  out.M.set(component.M);
  multiplyTransposing(spare, out.rowInverse, component.A, rows, cols);
  multiplyTransposing(out.whiteA, out.colInverse, spare, cols, rows);
  out.logDeterminant =
    cols * logDeterminant(out.rowFactor, rows) + rows * logDeterminant(out.colFactor, cols);
  out.logConstant =
    Math.log(component.weight) - 0.5 * (rows * cols * Math.log(2 * Math.PI) + out.logDeterminant);
  const mixing = FAMILIES[mixture.family]?.mixing(component.tail);
  if (!mixing) return;
  out.logConstant -= summariseGig(mixing).logNormaliser;
  out.a = mixing.a + squaredNorm(out.whiteA);
  out.b = mixing.b + mixture.deltaFloor;
  out.lambda = mixing.lambda - (rows * cols) / 2;
}

/** Brings each component's whitening up to date. False when a scale matrix is singular. */
export function whitenAll(whitenings: Whitening[], mixture: Mixture): boolean {
  const { rows, cols, components } = mixture;
  const spare = new Float64Array(rows * cols);
  return components.every((component, k) => {
    const out = whitenings[k];
    if (!factorise(out.rowFactor, out.rowInverse, component.Sigma, rows)) return false;
    if (!factorise(out.colFactor, out.colInverse, component.Psi, cols)) return false;
    completeWhitening(out, component, mixture, spare);
    return true;
  });
}
