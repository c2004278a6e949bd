import { roundUp } from '../../numeric/arrays';
import { type ParallelLoop, partStart } from '../../numeric/kernels/engine';
import { LANE_MULTIPLE } from '../../numeric/kernels/kernels';
import type { Stack } from '../../numeric/stack';
import type { Whitening } from '../whitening';
import { type Chunk, gatherBatch } from './chunk';

export interface ColumnPass {
  data: Stack;
  whitenings: Whitening[];
  chunks: Chunk[];
  /** √(z·b), components × items. */
  rootWeights: Float64Array;
  /** Parts per component. */
  slices: number;
  /** By component and then slice: Σ z·b·(X − M)′·Σ⁻¹·(X − M), the lower triangle of cols × cols. */
  scatters: Float64Array[];
}

/** The sums for Ψ. They need the new M and Σ, and so a second pass over the items. */
export const columnScatter: ParallelLoop<ColumnPass> = {
  name: 'columnScatter',
  run(kernels, { data, whitenings, chunks, rootWeights, slices, scatters }, part, thread) {
    const { rows, cols, count } = data;
    const chunk = chunks[thread];
    const { sources, scales, maxLanes } = chunk;
    const k = Math.floor(part / slices);
    const { M, rowInverse } = whitenings[k];
    const out = scatters[part].fill(0).byteOffset;
    const firstItem = data.values.byteOffset;
    const end = partStart(count, (part % slices) + 1, slices);
    for (let item = partStart(count, part % slices, slices); item < end; ) {
      let filled = 0;
      for (; item < end && filled < maxLanes; item++) {
        const root = rootWeights[k * count + item];
        if (root === 0) continue;
        sources[filled] = firstItem + item * rows * cols * 8;
        scales[filled++] = root;
      }
      if (filled === 0) return;
      const lanes = roundUp(filled, LANE_MULTIPLE);
      gatherBatch(kernels, chunk, filled, lanes, 1, M);
      kernels.multiplyTransposing(chunk.spareBatch.byteOffset, rowInverse.byteOffset, chunk.batch.byteOffset, rows, cols, lanes);
      kernels.addScatter(out, chunk.spareBatch.byteOffset, cols, rows * lanes);
    }
  },
};
