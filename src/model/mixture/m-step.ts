// The conditional maximisation steps for one component. They work from sums in the old whitened coordinates.

import { addOuter, mirrorLower, multiplyTransposing, scale, squaredNorm } from '../numeric/small-matrices';
import { FAMILIES } from './families/index';
import { Scalar, type Sums } from './fast/item-sums';
import type { Component, Mixture } from './mixture';
import { type Prior, scaleMisfit, traceAgainst } from './prior';
import type { Spread } from './spread';
import { stepTail } from './tail-step';
import { completeWhitening, factorise, type Whitening } from './whitening';

export interface Maximiser {
  mixture: Mixture;
  prior: Prior;
  spread: Spread;
  /** These two hold the square of the longer side. */
  half: Float64Array;
  whole: Float64Array;
  /** Holds rows × cols. */
  shift: Float64Array;
}

function addToDiagonal(matrix: Float64Array, factor: number, diagonal: Float64Array): void {
  for (let i = 0; i < diagonal.length; i++) matrix[i * diagonal.length + i] += factor * diagonal[i];
}

/** Updates M, A and Σ. False when Σ is singular. */
export function updateLocationAndRows(maximiser: Maximiser, component: Component, whitening: Whitening, sums: Sums): boolean {
  const { mixture, prior, spread, half, whole, shift } = maximiser;
  const { rows, cols } = mixture;
  const { scalars, residual, weightedResidual, rowScatter } = sums;
  const { whiteA, rowFactor, colFactor } = whitening;
  const size = scalars[Scalar.size];
  const sumA = scalars[Scalar.mean] + prior.skew;
  const sumB = scalars[Scalar.meanInverse];
  const determinant = sumA * sumB - size * size;
  const skewed = mixture.family !== 'normal';
  for (let e = 0; e < shift.length; e++) {
    whiteA[e] = skewed ? (sumB * residual[e] - size * weightedResidual[e]) / determinant : 0;
    shift[e] = (weightedResidual[e] - size * whiteA[e]) / sumB;
  }

  multiplyTransposing(half, rowFactor, shift, rows, cols);
  multiplyTransposing(whole, colFactor, half, cols, rows);
  for (let e = 0; e < shift.length; e++) component.M[e] += whole[e];
  whitening.M.set(component.M);
  multiplyTransposing(half, rowFactor, whiteA, rows, cols);
  multiplyTransposing(component.A, colFactor, half, cols, rows);

  addOuter(rowScatter, -1, shift, weightedResidual, rows, cols);
  addOuter(rowScatter, -1, whiteA, residual, rows, cols);
  mirrorLower(rowScatter, rows);
  const { Sigma } = component;
  multiplyTransposing(half, rowFactor, rowScatter, rows, rows);
  multiplyTransposing(Sigma, rowFactor, half, rows, rows);
  if (prior.scale > 0) addToDiagonal(Sigma, prior.scale * traceAgainst(whitening.colInverse, spread.cols), spread.rows);
  // Σ₁₁ = 1. Ψ comes next, and takes up the factor.
  const corner = Sigma[0];
  if (!(corner > 0)) return false;
  for (let e = 0; e < Sigma.length; e++) Sigma[e] /= corner;
  mirrorLower(Sigma, rows);
  return factorise(rowFactor, whitening.rowInverse, Sigma, rows);
}

function narrowest(factor: Float64Array, variances: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < variances.length; i++) least = Math.min(least, factor[i * variances.length + i] ** 2 / variances[i]);
  return least;
}

const hasCollapsed = ({ rowFactor, colFactor }: Whitening, spread: Spread): boolean =>
  !(narrowest(rowFactor, spread.rows) * narrowest(colFactor, spread.cols) > 1e-16);

/** Updates Ψ and the tail, and readies the whitening for the next E-step. False when Ψ is singular. */
export function updateColumnsAndTail(
  maximiser: Maximiser,
  component: Component,
  whitening: Whitening,
  sums: Sums,
  colScatter: Float64Array,
): boolean {
  const { mixture, prior, spread, shift: spare } = maximiser;
  const { rows, cols } = mixture;
  const { Psi, A } = component;
  const { scalars } = sums;
  const size = scalars[Scalar.size];

  Psi.set(colScatter);
  multiplyTransposing(spare, whitening.rowInverse, A, rows, cols);
  addOuter(Psi, -(scalars[Scalar.mean] + prior.skew), spare, spare, cols, rows);
  if (prior.scale > 0) addToDiagonal(Psi, prior.scale * traceAgainst(whitening.rowInverse, spread.rows), spread.cols);
  scale(Psi, 1 / ((size + prior.scale) * rows));
  mirrorLower(Psi, cols);
  if (!factorise(whitening.colFactor, whitening.colInverse, Psi, cols) || hasCollapsed(whitening, spread)) return false;

  const family = FAMILIES[mixture.family];
  if (family) {
    const seen = {
      mean: scalars[Scalar.mean] / size,
      meanInverse: scalars[Scalar.meanInverse] / size,
      meanLog: scalars[Scalar.meanLog] / size,
    };
    multiplyTransposing(whitening.whiteA, whitening.colInverse, spare, cols, rows);
    const step = stepTail(family, component.tail, seen, {
      inverse: prior.scale && (prior.scale * scaleMisfit(whitening, spread)) / size,
      linear: (prior.skew * squaredNorm(whitening.whiteA)) / size + mixture.deltaFloor * seen.meanInverse,
      log: (prior.scale * rows * cols) / (2 * size),
    });
    component.tail = step.tail;
    scale(A, step.scale);
    scale(Psi, step.scale);
    scale(whitening.colFactor, Math.sqrt(step.scale));
    scale(whitening.colInverse, 1 / Math.sqrt(step.scale));
  }
  completeWhitening(whitening, component, mixture, spare);
  return true;
}
