import type { Described } from '../../../model/features/feature-sets';
import { type Jitter, jitterZeros } from '../../../model/features/paper-pixels';
import { type CellVariances, measureVariances } from '../../../model/mixture/cell-variances';
import type { Dense } from '../../../model/numeric/dense';
import type { Heap } from '../../../model/numeric/kernels/heap';
import type { Stack } from '../../../model/numeric/stack';

/** Images travel as bytes, an eighth of the size, and become matrices on arrival. */
export interface MatrixData {
  rows: number;
  cols: number;
  values: Uint8Array | Float64Array;
  jitter?: Jitter;
}

/** What a fit process can keep between tasks. */
export type HeldData = MatrixData | Described | { points: Dense };

export type LoadedData = Exclude<HeldData, MatrixData> | LoadedMatrices;

export function stackOf(
  { rows, cols, values, jitter }: MatrixData,
  out: Float64Array = new Float64Array(values.length),
): Stack {
  if (jitter && values instanceof Uint8Array) jitterZeros(out, values, rows * cols, jitter);
  else out.set(values);
  return { count: values.length / (rows * cols), rows, cols, values: out };
}

export interface LoadedMatrices {
  data: Stack;
  variances: CellVariances;
  /** Made when it is first needed. */
  asPoints?: Dense;
}

export function loadMatrices(heap: Heap, matrices: MatrixData): LoadedMatrices {
  const data = stackOf(matrices, heap.f64(matrices.values.length));
  return { data, variances: measureVariances(data, matrices.values instanceof Uint8Array) };
}
