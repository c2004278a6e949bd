// The conditional maximisation steps of section 3.2. The E-step's sums are of residuals R, whitened by the old M, Σ and Ψ.
// A prior enters each step as a few more observations.

import { sum } from '../numeric/arrays';
import {
  addOuter,
  logDeterminant,
  mirrorLower,
  multiplyTransposing,
  scale,
  squaredNorm,
} from '../numeric/small-matrices';
import { addToDiagonal } from '../numeric/symmetric';
import type { CellVariances } from './cell-variances';
import { componentSizes, EMPTY_SIZE } from './e-step';
import type { EcmState } from './ecm-state';
import { FAMILIES } from './families/index';
import { ScalarSum } from './fast/item-sums';
import { scaleMisfit, traceAgainst } from './prior';
import type { ScaleEstimate } from './scales/structure';
import { stepTail, stepTailsTogether, type TailProblem } from './tail-step';
import { completeWhitening, factorise, type Whitening } from './whitening';

/** A variance this far below the data's is rounding error. */
const COLLAPSED_VARIANCE = 1e-16;

/** π, M and A. It also moves each row scatter to the new M and A, ready for the next step. */
export function updateLocations(state: EcmState): void {
  const { mixture, prior, passes, half, whole, spare: shift } = state;
  const { rows, cols, components } = mixture;
  const sizes = componentSizes(state);
  const total = sum(sizes);
  for (const [k, component] of components.entries())
    component.weight = Math.max(sizes[k], EMPTY_SIZE) / total;

  const skewed = mixture.family !== 'normal';
  for (const k of state.occupied) {
    const { M, A } = components[k];
    const { scalars, residual, weightedResidual, rowScatter } = passes.sums[k];
    const { whiteA, rowFactor, colFactor } = passes.whitenings[k];
    const size = sizes[k];
    const sumA = scalars[ScalarSum.mean] + prior.skew;
    const sumB = scalars[ScalarSum.meanInverse];
    const determinant = sumA * sumB - size * size;
    for (let e = 0; e < shift.length; e++) {
      whiteA[e] = skewed ? (sumB * residual[e] - size * weightedResidual[e]) / determinant : 0;
      shift[e] = (weightedResidual[e] - size * whiteA[e]) / sumB;
    }
    addOuter(rowScatter, -1, shift, weightedResidual, rows, cols);
    addOuter(rowScatter, -1, whiteA, residual, rows, cols);

    multiplyTransposing(half, rowFactor, shift, rows, cols);
    multiplyTransposing(whole, colFactor, half, cols, rows);
    for (let e = 0; e < M.length; e++) M[e] += whole[e];
    passes.whitenings[k].M.set(M);
    multiplyTransposing(half, rowFactor, whiteA, rows, cols);
    multiplyTransposing(A, colFactor, half, cols, rows);
  }
}

/** |L·L′|^(1/order), from the lower factor L (order × order). */
const volumeOf = (factor: Float64Array, order: number): number =>
  Math.exp(logDeterminant(factor, order) / order);

/** Multiplies a scale matrix by `by`, and keeps its lower factor and that factor's inverse in step. All are of one shape. */
function rescale(matrix: Float64Array, factor: Float64Array, inverse: Float64Array, by: number): void {
  scale(matrix, by);
  scale(factor, Math.sqrt(by));
  scale(inverse, 1 / Math.sqrt(by));
}

/** Σ, at determinant 1, from Σ z·(b·RΨ⁻¹R′ − AΨ⁻¹R′ − RΨ⁻¹A′ + a·AΨ⁻¹A′) with R = X − M. False when one is singular. */
export function updateRowScales({
  mixture,
  constraints,
  prior,
  variances,
  passes,
  occupied,
  half,
}: EcmState): boolean {
  const { rows, components } = mixture;
  const estimates = occupied.map((k): ScaleEstimate => {
    const { rowScatter: scatter } = passes.sums[k];
    const { rowFactor, colInverse } = passes.whitenings[k];
    mirrorLower(scatter, rows);
    multiplyTransposing(half, rowFactor, scatter, rows, rows);
    multiplyTransposing(scatter, rowFactor, half, rows, rows);
    if (prior.scale > 0)
      addToDiagonal(scatter, prior.scale * traceAgainst(colInverse, variances.cols), variances.rows);
    mirrorLower(scatter, rows);
    return { scatter, scale: components[k].Sigma, memory: components[k].rowMemory };
  });
  if (!constraints.row.structure.estimate(estimates, rows, constraints.row.rank)) return false;

  return occupied.every((k, at) => {
    const { rowFactor, rowInverse } = passes.whitenings[k];
    components[k].rowMemory = estimates[at].memory;
    if (!factorise(rowFactor, rowInverse, components[k].Sigma, rows)) return false;
    rescale(components[k].Sigma, rowFactor, rowInverse, 1 / volumeOf(rowFactor, rows));
    return true;
  });
}

/** The least pivot of `factor` (order × order), squared, as a share of its line's entry in `variances` (order). */
function narrowest(factor: Float64Array, variances: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < variances.length; i++)
    least = Math.min(least, factor[i * variances.length + i] ** 2 / variances[i]);
  return least;
}

const hasCollapsed = ({ rowFactor, colFactor }: Whitening, variances: CellVariances): boolean =>
  !(narrowest(rowFactor, variances.rows) * narrowest(colFactor, variances.cols) > COLLAPSED_VARIANCE);

/** Ψ and the volume, from the same sum transposed, with the new Σ. False when a Ψ is singular. */
export function updateColumnScales(state: EcmState): boolean {
  const { mixture, constraints, prior, variances, passes, occupied, spare } = state;
  const { rows, cols, components } = mixture;
  const { whitenings, sums } = passes;
  const scatters = passes.sumColumnScatters();
  const oldVolumes = occupied.map((k) => volumeOf(whitenings[k].colFactor, cols));
  const estimates = occupied.map((k, at): ScaleEstimate => {
    const scatter = scatters[k];
    const { rowInverse } = whitenings[k];
    // At the new M and A, Σ z·R = Σ z·a·A, so the three terms in A become one.
    multiplyTransposing(spare, rowInverse, components[k].A, rows, cols);
    addOuter(scatter, -(sums[k].scalars[ScalarSum.mean] + prior.skew), spare, spare, cols, rows);
    if (prior.scale > 0)
      addToDiagonal(scatter, prior.scale * traceAgainst(rowInverse, variances.rows), variances.cols);
    scale(scatter, 1 / oldVolumes[at]);
    mirrorLower(scatter, cols);
    return { scatter, scale: components[k].Psi, memory: components[k].columnMemory };
  });
  if (!constraints.column.structure.estimate(estimates, cols, constraints.column.rank)) return false;
  if (
    !occupied.every((k) =>
      factorise(whitenings[k].colFactor, whitenings[k].colInverse, components[k].Psi, cols),
    )
  )
    return false;

  const estimated = occupied.map((k) => volumeOf(whitenings[k].colFactor, cols));
  const scatterVolumes = estimated.map((volume, at) => volume * oldVolumes[at]);
  const vectors = occupied.map((k) => (sums[k].scalars[ScalarSum.size] + prior.scale) * rows);
  const pooled = sum(scatterVolumes) / sum(vectors);
  return occupied.every((k, at) => {
    const volume = constraints.equalVolume ? pooled : scatterVolumes[at] / vectors[at];
    components[k].columnMemory = estimates[at].memory;
    rescale(components[k].Psi, whitenings[k].colFactor, whitenings[k].colInverse, volume / estimated[at]);
    return !hasCollapsed(whitenings[k], variances);
  });
}

function tailProblem({ mixture, prior, variances, passes, spare }: EcmState, k: number): TailProblem {
  const { rows, cols, components, deltaFloor } = mixture;
  const whitening = passes.whitenings[k];
  const { scalars } = passes.sums[k];
  const size = scalars[ScalarSum.size];
  const seen = {
    mean: scalars[ScalarSum.mean] / size,
    meanInverse: scalars[ScalarSum.meanInverse] / size,
    meanLog: scalars[ScalarSum.meanLog] / size,
  };
  if (prior.skew > 0) {
    multiplyTransposing(spare, whitening.rowInverse, components[k].A, rows, cols);
    multiplyTransposing(whitening.whiteA, whitening.colInverse, spare, cols, rows);
  }
  const penalty = {
    inverse: prior.scale && (prior.scale * scaleMisfit(whitening, variances)) / size,
    linear:
      (prior.skew && (prior.skew * squaredNorm(whitening.whiteA)) / size) + deltaFloor * seen.meanInverse,
    log: (prior.scale * rows * cols) / (2 * size),
  };
  return { tail: components[k].tail, size, seen, penalty };
}

/**
 * The parameters of W. Its scale is estimated too and folded into A and Ψ, which reaches the same optimum in far fewer
 * iterations. This also readies the whitenings for the next E-step.
 */
export function updateTails(state: EcmState): void {
  const { mixture, constraints, passes, occupied, spare } = state;
  const family = FAMILIES[mixture.family];
  if (family) {
    const problems = occupied.map((k) => tailProblem(state, k));
    // A scale for each component would untie an equal volume.
    const steps = constraints.equalVolume
      ? stepTailsTogether(family, problems)
      : problems.map(({ tail, seen, penalty }) => stepTail(family, tail, seen, penalty));
    for (const [at, k] of occupied.entries()) {
      const component = mixture.components[k];
      component.tail = steps[at].tail;
      scale(component.A, steps[at].scale);
      rescale(
        component.Psi,
        passes.whitenings[k].colFactor,
        passes.whitenings[k].colInverse,
        steps[at].scale,
      );
    }
  }
  for (const [k, component] of mixture.components.entries())
    completeWhitening(passes.whitenings[k], component, mixture, spare);
}
