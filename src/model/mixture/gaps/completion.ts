// What one component expects in an item's gaps. Let Q = (Σ ⊗ Ψ)⁻¹, m the missing cells, and C the inverse of Q's block at m.
// Given W and the observed cells, X = M + R + W·D + √W·e. Here R is the residual, completed at m by regression on the rest;
// D = C·(Q·A) at m; and e has covariance C. Both D and e are zero away from m.
import { type Engine, perThread } from '../../numeric/kernels/engine';
import type { Kernels } from '../../numeric/kernels/kernels';
import { dot } from '../../numeric/small-matrices';
import type { Stack } from '../../numeric/stack';
import type { Whitening } from '../whitening';
import type { GapPlaces } from './gap-items';

/** One component's account of the gaps, by the last E-step. With a = E[W] and b = E[1/W]: */
export interface Completion {
  /** Σ⁻¹ and Ψ⁻¹. An entry of Q is the product of one from each, so Q is never formed. */
  rowPrecision: Float64Array;
  colPrecision: Float64Array;
  /** Q·A, rows × cols. */
  precisionA: Float64Array;
  /** Per gap: M + R + D/b. With these in its gaps, an item adds to the sums as a whole one does, but for `gapScatter`. */
  fills: Float64Array;
  /** Per gap: D. */
  slopes: Float64Array;
  /** Per item: b, and a − 1/b. */
  meanInverse: Float64Array;
  excess: Float64Array;
}

/** One thread's working space. */
export interface GapSpace {
  /** These three hold the square of the most gaps in an item. */
  factor: Float64Array;
  inverse: Float64Array;
  covariance: Float64Array;
  /** These two hold the most gaps in an item. */
  vector: Float64Array;
  slope: Float64Array;
  /** cols × rows, and cols. */
  residual: Float64Array;
  line: Float64Array;
  /** Per lane: log |C|, and D′·Q·D, which is what the gaps take from ρ. */
  logDeterminants: Float64Array;
  lostSkews: Float64Array;
}

export interface Gaps extends GapPlaces {
  /** One per component. */
  completions: Completion[];
  /** One per thread. */
  spaces: GapSpace[];
}

export function createGaps(
  engine: Engine,
  places: GapPlaces,
  { count, rows, cols }: Stack,
  components: number,
  lanes: number,
): Gaps {
  const { heap } = engine;
  const { most, rowOf } = places;
  return {
    most,
    starts: heap.adopt(places.starts),
    rowOf: heap.adopt(rowOf),
    colOf: heap.adopt(places.colOf),
    patterns: heap.adopt(places.patterns),
    completions: Array.from({ length: components }, () => ({
      rowPrecision: heap.f64(rows * rows),
      colPrecision: heap.f64(cols * cols),
      precisionA: heap.f64(rows * cols),
      fills: heap.f64(rowOf.length),
      slopes: heap.f64(rowOf.length),
      meanInverse: heap.f64(count).fill(1),
      excess: heap.f64(count),
    })),
    spaces: perThread(engine, () => ({
      factor: heap.f64(most * most),
      inverse: heap.f64(most * most),
      covariance: heap.f64(most * most),
      vector: heap.f64(most),
      slope: heap.f64(most),
      residual: heap.f64(rows * cols),
      line: heap.f64(cols),
      logDeterminants: heap.f64(lanes),
      lostSkews: heap.f64(lanes),
    })),
  };
}

/** (L·L′)⁻¹ from L⁻¹, both order × order. */
export function precisionFrom(out: Float64Array, inverse: Float64Array, order: number): void {
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      let total = 0;
      for (let k = i; k < order; k++) total += inverse[k * order + i] * inverse[k * order + j];
      out[i * order + j] = total;
      out[j * order + i] = total;
    }
  }
}

/** Brings the completions up to date with the whitenings, before a pass over the items. */
export function refreshCompletions(
  { completions }: Gaps,
  whitenings: Whitening[],
  { rows, cols }: Stack,
): void {
  const half = new Float64Array(rows * cols);
  for (const [k, { rowInverse, colInverse, whiteA }] of whitenings.entries()) {
    const { rowPrecision, colPrecision, precisionA } = completions[k];
    precisionFrom(rowPrecision, rowInverse, rows);
    precisionFrom(colPrecision, colInverse, cols);
    // Q·A is L⁻¹′·(A whitened)·K⁻¹.
    half.fill(0);
    precisionA.fill(0);
    for (let i = 0; i < rows; i++)
      for (let r = 0; r <= i; r++)
        for (let j = 0; j < cols; j++) half[r * cols + j] += rowInverse[i * rows + r] * whiteA[i * cols + j];
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++)
        for (let c = 0; c <= j; c++)
          precisionA[i * cols + c] += half[i * cols + j] * colInverse[j * cols + c];
  }
}

/** Leaves the lower factor of Q's block at an item's gaps in `space.factor`. */
export function factorGaps(
  kernels: Kernels,
  { starts, rowOf, colOf }: Gaps,
  { rowPrecision, colPrecision }: Completion,
  { rows, cols }: Stack,
  { factor }: GapSpace,
  item: number,
): void {
  const first = starts[item];
  kernels.factorBlock(
    factor.byteOffset,
    rowPrecision.byteOffset,
    rows,
    colPrecision.byteOffset,
    cols,
    rowOf.byteOffset + 4 * first,
    colOf.byteOffset + 4 * first,
    starts[item + 1] - first,
  );
}

/** Multiplies the first `count` of `vector` by C, from the factor of C⁻¹. Returns vector′·C·vector. */
function solve(vector: Float64Array, factor: Float64Array, count: number): number {
  for (let g = 0; g < count; g++)
    vector[g] = (vector[g] - dot(factor, g * count, vector, 0, g)) / factor[g * count + g];
  const form = dot(vector, 0, vector, 0, count);
  for (let g = count - 1; g >= 0; g--) {
    const value = vector[g] / factor[g * count + g];
    vector[g] = value;
    for (let h = 0; h < g; h++) vector[h] -= factor[g * count + h] * value;
  }
  return form;
}

/** Leaves an item's D in `space.slope`, after `factorGaps`. Returns D′·Q·D. */
export function findSlope(
  { starts, rowOf, colOf }: Gaps,
  { precisionA }: Completion,
  { cols }: Stack,
  { factor, slope }: GapSpace,
  item: number,
): number {
  const first = starts[item];
  const count = starts[item + 1] - first;
  for (let g = 0; g < count; g++) slope[g] = precisionA[rowOf[first + g] * cols + colOf[first + g]];
  return solve(slope, factor, count);
}

/** Sets an item's fills to M + R, after `factorGaps`. */
export function completeResidual(
  kernels: Kernels,
  { starts, rowOf, colOf }: Gaps,
  { rowPrecision, colPrecision, fills }: Completion,
  { rows, cols, values }: Stack,
  { factor, vector, residual, line }: GapSpace,
  M: Float64Array,
  item: number,
): void {
  const first = starts[item];
  const count = starts[item + 1] - first;
  const from = item * rows * cols;
  for (let i = 0, e = 0; i < rows; i++)
    for (let j = 0; j < cols; j++, e++) residual[j * rows + i] = values[from + e] - M[e];
  for (let at = first; at < first + count; at++) residual[colOf[at] * rows + rowOf[at]] = 0;
  kernels.sandwichAt(
    vector.byteOffset,
    line.byteOffset,
    rowPrecision.byteOffset,
    residual.byteOffset,
    colPrecision.byteOffset,
    rows,
    cols,
    rowOf.byteOffset + 4 * first,
    colOf.byteOffset + 4 * first,
    count,
  );
  solve(vector, factor, count);
  for (let g = 0; g < count; g++)
    fills[first + g] = M[rowOf[first + g] * cols + colOf[first + g]] - vector[g];
}
