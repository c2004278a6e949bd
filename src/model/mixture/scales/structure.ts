// Ψ ⊗ Σ is a volume times two matrices of determinant 1. A structure constrains one of those two, on either side.
// The volume is estimated apart from them, in the third conditional step.
import { scale } from '../../numeric/small-matrices';
import type { Matrix } from '../../numeric/stack';
import { traceOfProduct } from '../../numeric/symmetric';

/** One component's part in the step for Σ or for Ψ. */
export interface ScaleEstimate {
  /** order × order: its weighted scatter over its volume, so that a plain sum pools the components rightly. */
  scatter: Float64Array;
  /** order × order: its present scale, of any volume, which the step replaces. */
  scale: Float64Array;
  /** What a structure with no closed form keeps from one step to the next. Absent at the first. */
  memory?: Float64Array;
}

/** A scale matrix in its structure's own terms. */
export interface ScaleParts {
  /** Λ in D + Λ·Λ′: order × factors, with the strongest factor first. */
  loadings?: Matrix;
  /** The diagonal of that D. */
  uniquenesses?: number[];
  /** order × lags: entry [t][m] is the coefficient of time t − m − 1 in the regression of time t. */
  lagCoefficients?: Matrix;
  /** The variance that each of those regressions leaves. */
  innovationVariances?: number[];
}

/** A structure whose name takes a number, as `factors:3` does. */
export interface Rank {
  /** The number's letter in help texts. */
  symbol: string;
  /** What it counts, in the singular. */
  noun: string;
}

/** `rank` is the number after the colon, and 0 for a structure that takes none. */
export interface ScaleStructure {
  /** For rows, a code with no rank follows E or V for the volume. One with a rank gives each component its own volume. */
  code: string;
  /** In an analyst's words. */
  title: string;
  rank?: Rank;
  /** Over all the components, without the volume. */
  parameters(order: number, components: number, rank: number): number;
  /** How many vectors of length `order` a component must hold for its own part of the estimate to exist. */
  vectorsNeeded(order: number, rank: number): number;
  /**
   * Lowers Σ tr(S⁻¹·scatter) over the allowed matrices S of determinant 1, to its minimum where there is a closed form.
   * Each S is written at its own best volume, where tr(S⁻¹·scatter) = order. False when no estimate exists.
   */
  estimate(components: ScaleEstimate[], order: number, rank: number): boolean;
  /** `scale` is order × order, at any volume. */
  parts?(scale: Float64Array, memory: Float64Array | undefined, order: number, rank: number): ScaleParts;
}

/** The angles that fix an orientation. */
export const orientationParameters = (order: number): number => (order * (order - 1)) / 2;

/** Writes `shape` as the component's scale, at its best volume. `shape` and its `inverse` are order × order. */
export function writeAtBestVolume(
  component: ScaleEstimate,
  shape: Float64Array,
  inverse: Float64Array,
  order: number,
): void {
  component.scale.set(shape);
  scale(component.scale, traceOfProduct(inverse, component.scatter) / order);
}

/** The multiple of `shape` that best fits `variances`. Both hold a value for each axis. */
export function fitVariances(shape: Float64Array, variances: Float64Array): Float64Array {
  const volume = variances.reduce((total, variance, i) => total + variance / shape[i], 0) / shape.length;
  return shape.map((value) => value * volume);
}
