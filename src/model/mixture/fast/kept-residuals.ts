// The step for Ψ whitens residuals by the new M and Σ, which are still the same at the next E-step. Keeping them saves doing it twice.
import type { Heap } from '../../numeric/kernels/heap';
import type { Chunk, DensityInput } from './chunk';

export interface KeptResiduals {
  /** Components × parts × chunks: room for a chunk's batches of √(z·b)·(L⁻¹·(X − M))′, of the items whose z is not negligible. */
  values: Float64Array;
  chunksPerPart: number;
}

/** Past 64 MB, fetching them from memory costs what whitening them does. */
const MOST_VALUES = 8e6;

/** Null where keeping them would save nothing. */
export function createKeptResiduals(
  heap: Heap,
  { data, whitenings, chunks, parts, gaps }: DensityInput,
): KeptResiduals | null {
  // The next E-step fills the gaps anew.
  if (gaps) return null;
  const [{ capacity }] = chunks;
  const chunksPerPart = Math.ceil(Math.ceil(data.count / parts) / capacity);
  const length = whitenings.length * parts * chunksPerPart * capacity * data.rows * data.cols;
  return data.rows > 1 && length <= MOST_VALUES ? { values: heap.f64(length), chunksPerPart } : null;
}

/** The address of component `k`'s batches for the `nth` chunk of a part. */
export function keptAddress(
  kept: KeptResiduals,
  { data, parts }: DensityInput,
  chunk: Chunk,
  k: number,
  part: number,
  nth: number,
): number {
  return (
    kept.values.byteOffset +
    8 * ((k * parts + part) * kept.chunksPerPart + nth) * chunk.capacity * data.rows * data.cols
  );
}
