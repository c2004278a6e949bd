import { type ParallelLoop, partStart } from '../../numeric/kernels/engine';
import type { Kernels } from '../../numeric/kernels/kernels';
import { type Chunk, type DensityInput, lanesFor, whitenRows } from './chunk';
import { type KeptResiduals, keptAddress } from './kept-residuals';

export interface ColumnPass extends DensityInput {
  /** √(z·b), components × items. */
  rootWeights: Float64Array;
  kept: KeptResiduals | null;
  /** How many pieces of work there are for each component. Each is a run of the E-step's parts. */
  slices: number;
  /** By component and then slice: Σ z·b·(X − M)′·Σ⁻¹·(X − M), the lower triangle of cols × cols. */
  scatters: Float64Array[];
}

/** Adds the items from `start` to `end` to the scatter at `out`. Their batches are left at the address `kept`, unless that is 0. */
function addItems(
  kernels: Kernels,
  pass: ColumnPass,
  chunk: Chunk,
  k: number,
  start: number,
  end: number,
  out: number,
  kept: number,
): void {
  const { data, rootWeights } = pass;
  const { sources, scales } = chunk;
  const bytes = data.rows * data.cols * 8;
  let weighted = 0;
  for (let item = start; item < end; item++) if (rootWeights[k * data.count + item] > 0) weighted++;
  const lanes = lanesFor(chunk, weighted);
  for (let first = 0, item = start; first < weighted; first += lanes) {
    let filled = 0;
    for (; item < end && filled < lanes; item++) {
      const root = rootWeights[k * data.count + item];
      if (root === 0) continue;
      sources[filled] = data.values.byteOffset + item * bytes;
      scales[filled++] = root;
    }
    const batch = kept ? kept + first * bytes : chunk.spareBatch.byteOffset;
    whitenRows(kernels, pass, chunk, k, filled, lanes, batch);
    kernels.addScatter(out, batch, data.cols, data.rows * lanes);
  }
}

/** The sums for Ψ. They need the new M and Σ, and so a second pass over the items. */
export const columnScatter: ParallelLoop<ColumnPass> = {
  name: 'columnScatter',
  run(kernels, pass, piece, thread) {
    const { data, parts, slices, kept } = pass;
    const chunk = pass.chunks[thread];
    const k = Math.floor(piece / slices);
    const out = pass.scatters[piece].fill(0).byteOffset;
    const firstPart = partStart(parts, piece % slices, slices);
    const endPart = partStart(parts, (piece % slices) + 1, slices);
    if (!kept)
      addItems(
        kernels,
        pass,
        chunk,
        k,
        partStart(data.count, firstPart, parts),
        partStart(data.count, endPart, parts),
        out,
        0,
      );
    // Chunk by chunk, as the E-step will read them.
    for (let part = firstPart; kept && part < endPart; part++) {
      const end = partStart(data.count, part + 1, parts);
      for (
        let start = partStart(data.count, part, parts), nth = 0;
        start < end;
        start += chunk.capacity, nth++
      )
        addItems(
          kernels,
          pass,
          chunk,
          k,
          start,
          Math.min(end, start + chunk.capacity),
          out,
          keptAddress(kept, pass, chunk, k, part, nth),
        );
    }
  },
};
