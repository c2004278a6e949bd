import { squaredNorm } from '../numeric/small-matrices';
import type { CellVariances } from './cell-variances';
import type { Whitening } from './whitening';

/** A conjugate prior, counted in pseudo-observations. Zero for both is maximum likelihood. */
export interface Prior {
  /** Pulls Ψ ⊗ Σ toward the data's rough variances. */
  scale: number;
  /** Pulls A toward zero. */
  skew: number;
}

export const NO_PRIOR: Prior = { scale: 0, skew: 0 };
/** One observation's worth: enough to keep a scale from being singular, and little more. */
export const WEAK_PRIOR: Prior = { scale: 1, skew: 1 };

/** tr(S⁻¹·diag(variances)), from the inverse of S's lower factor (order × order) and `variances` (order). */
export function traceAgainst(inverse: Float64Array, variances: Float64Array): number {
  const order = variances.length;
  let total = 0;
  for (let i = 0; i < order; i++)
    for (let j = 0; j <= i; j++) total += inverse[i * order + j] ** 2 * variances[j];
  return total;
}

export const scaleMisfit = (whitening: Whitening, variances: CellVariances): number =>
  traceAgainst(whitening.rowInverse, variances.rows) * traceAgainst(whitening.colInverse, variances.cols);

export const logPrior = (prior: Prior, whitening: Whitening, variances: CellVariances): number =>
  -0.5 *
  (prior.scale * (whitening.logDeterminant + scaleMisfit(whitening, variances)) +
    prior.skew * squaredNorm(whitening.whiteA));
