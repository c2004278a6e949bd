// Each item's density under one component, and the moments of its W.
import type { Kernels } from '../../numeric/kernels/kernels';
import { summariseBatch } from '../../numeric/special/gig-batch';
import { evaluateWithGaps } from '../gaps/evaluate';
import { type Chunk, type DensityInput, lanesFor, measureBatch, whitenColumns, whitenRows } from './chunk';

/**
 * Whitens the columns of a batch at `from` into `white`, and fills the per-pair arrays of component `k`. The batch holds the
 * listed items from `first`, each times its entry in `chunk.scales`.
 */
function finishBatch(
  kernels: Kernels,
  input: DensityInput,
  chunk: Chunk,
  k: number,
  first: number,
  filled: number,
  from: number,
  white: number,
): void {
  const whitening = input.whitenings[k];
  const { logConstant } = whitening;
  const {
    listed,
    scales,
    squares,
    products,
    logJoint,
    delta,
    product,
    residualAt,
    residualFactor,
    posterior,
  } = chunk;
  const lanes = chunk.lanes[k];
  whitenColumns(kernels, input, k, lanes, from, white);
  measureBatch(kernels, input, chunk, k, lanes, white);
  for (let lane = 0; lane < filled; lane++) {
    const pair = k * chunk.capacity + listed[first + lane];
    const inverse = 1 / scales[lane];
    squares[lane] *= inverse * inverse;
    residualAt[pair] = white + lane * 8;
    residualFactor[pair] = inverse;
    delta[pair] = squares[lane];
    product[pair] = products[lane] * inverse;
    logJoint[pair] = logConstant - 0.5 * squares[lane];
  }
  if (!input.skewed) return;
  const { mean, meanInverse, meanLog } = chunk;
  summariseBatch(kernels, posterior, k, whitening, squares, filled);
  for (let lane = 0; lane < filled; lane++) {
    const pair = k * chunk.capacity + listed[first + lane];
    logJoint[pair] = logConstant + product[pair] + posterior.logNormaliser[lane];
    mean[pair] = posterior.mean[lane];
    meanInverse[pair] = posterior.meanInverse[lane];
    meanLog[pair] = posterior.meanLog[lane];
  }
}

/**
 * Fills the per-pair arrays of component `k` for its members in the chunk that begins at item `start`. With `rootWeights`,
 * the members that have a weight there were left at the address `kept` by the step for Ψ.
 */
export function evaluateMembers(
  kernels: Kernels,
  input: DensityInput,
  chunk: Chunk,
  k: number,
  start: number,
  memberCount: number,
  rootWeights: Float64Array | null = null,
  kept = 0,
): void {
  const { data, gaps } = input;
  if (gaps) {
    evaluateWithGaps(kernels, input, gaps, chunk, k, start, memberCount);
    return;
  }
  const { members, listed, sources, scales, capacity, maxLanes } = chunk;
  const bytes = data.rows * data.cols * 8;
  const firstWeight = k * data.count + start;
  let keptCount = 0;
  for (let m = 0; rootWeights && m < memberCount; m++)
    if (rootWeights[firstWeight + members[m]] > 0) listed[keptCount++] = members[m];
  let listedCount = keptCount;
  for (let m = 0; m < memberCount; m++)
    if (!rootWeights || rootWeights[firstWeight + members[m]] === 0) listed[listedCount++] = members[m];
  if (listedCount === 0) return;
  const lanes = lanesFor(chunk, keptCount || listedCount);
  chunk.lanes[k] = lanes;

  let white = chunk.residuals.byteOffset + k * (capacity + 2 * maxLanes) * bytes;
  for (let first = 0; rootWeights && first < keptCount; first += lanes, white += lanes * bytes) {
    const filled = Math.min(lanes, keptCount - first);
    for (let lane = 0; lane < filled; lane++) scales[lane] = rootWeights[firstWeight + listed[first + lane]];
    finishBatch(kernels, input, chunk, k, first, filled, kept + first * bytes, white);
  }
  for (let first = keptCount; first < listedCount; first += lanes, white += lanes * bytes) {
    const filled = Math.min(lanes, listedCount - first);
    for (let lane = 0; lane < filled; lane++) {
      sources[lane] = data.values.byteOffset + (start + listed[first + lane]) * bytes;
      scales[lane] = 1;
    }
    whitenRows(kernels, input, chunk, k, filled, lanes, chunk.spareBatch.byteOffset);
    finishBatch(kernels, input, chunk, k, first, filled, chunk.spareBatch.byteOffset, white);
  }
}
