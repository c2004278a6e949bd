// Items are evaluated a chunk at a time, so that their whitened residuals are still in cache when reused.
import { clamp, roundUp } from '../../numeric/arrays';
import type { Heap } from '../../numeric/kernels/heap';
import { type Kernels, LANE_MULTIPLE } from '../../numeric/kernels/kernels';
import { createGigBatch, type GigBatch } from '../../numeric/special/gig-batch';
import type { Stack } from '../../numeric/stack';
import type { Gaps } from '../gaps/completion';
import type { Whitening } from '../whitening';

/** One thread's working space. Arrays marked "per pair" are indexed by component · capacity + position. */
export interface Chunk {
  thread: number;
  capacity: number;
  maxLanes: number;
  /** The items that may belong to the component in hand. */
  members: Int32Array;
  /** Those of them that are being whitened. */
  listed: Int32Array;
  /** Per item: the most that the log joint can be in any component that was pruned. */
  ceilings: Float64Array;
  /** Per component, how many lanes its batches have. */
  lanes: Int32Array;
  /** Per pair: the address of the whitened residual. */
  residualAt: Int32Array;
  /** Per pair: the factor that makes what is at that address into the residual. */
  residualFactor: Float64Array;
  /** Per pair: log(π·f), or −∞ where a label rules the component out. */
  logJoint: Float64Array;
  delta: Float64Array;
  /** Per pair: the whitened residual's product with the whitened A. */
  product: Float64Array;
  mean: Float64Array;
  meanInverse: Float64Array;
  meanLog: Float64Array;
  /** For each component, batches of rows × cols matrices: two more than its members can fill. */
  residuals: Float64Array;
  /** These two hold rows × cols × maxLanes. */
  batch: Float64Array;
  spareBatch: Float64Array;
  /** rows × cols. */
  zeros: Float64Array;
  /** Per lane: where a matrix is gathered from, and the factor that it is gathered with. */
  sources: Int32Array;
  scales: Float64Array;
  /** Per lane: δ, the product with the whitened A, and its weights in two sums. */
  squares: Float64Array;
  products: Float64Array;
  laneWeights: Float64Array;
  roots: Float64Array;
  /** W given each item. */
  posterior: GigBatch;
}

export interface DensityInput {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  skewed: boolean;
  /** Set when the items have missing cells, which all of them then do. */
  gaps: Gaps | null;
  /** One per component. */
  whitenings: Whitening[];
  /** One per thread. */
  chunks: Chunk[];
  parts: number;
}

/** A responsibility this far below an item's largest counts as zero. */
export const LOG_NEGLIGIBLE: number = Math.log(1e-10);

/** A batch and its product, at 16 kB each, share the first-level cache. */
const BATCH_VALUES = 2048;
/** An odd multiple of 8, so that a batch's rows do not all fall in the same sets of the cache. */
const MAX_LANES = 56;
/** A chunk's residuals, at 4 MB, stay in the outer caches until they are summed. */
const CHUNK_VALUES = 1 << 19;
/** Fewer items would leave batches half empty, and more gain nothing. */
const CHUNK_ITEMS = [32, 256] as const;

/** `size` is rows × cols. */
export function createChunk(heap: Heap, size: number, components: number, thread: number): Chunk {
  const maxLanes = Math.min(roundUp(BATCH_VALUES / size, LANE_MULTIPLE), MAX_LANES);
  const capacity = roundUp(clamp(CHUNK_VALUES / (size * components), ...CHUNK_ITEMS), maxLanes);
  const pairs = capacity * components;
  return {
    thread,
    capacity,
    maxLanes,
    members: heap.i32(capacity),
    listed: heap.i32(capacity),
    ceilings: heap.f64(capacity).fill(-Infinity),
    lanes: heap.i32(components),
    residualAt: heap.i32(pairs),
    residualFactor: heap.f64(pairs),
    logJoint: heap.f64(pairs),
    delta: heap.f64(pairs),
    product: heap.f64(pairs),
    mean: heap.f64(pairs).fill(1),
    meanInverse: heap.f64(pairs).fill(1),
    meanLog: heap.f64(pairs),
    residuals: heap.f64((capacity + 2 * maxLanes) * components * size),
    batch: heap.f64(maxLanes * size),
    spareBatch: heap.f64(maxLanes * size),
    zeros: heap.f64(size),
    sources: heap.i32(maxLanes),
    scales: heap.f64(maxLanes),
    squares: heap.f64(maxLanes),
    products: heap.f64(maxLanes),
    laneWeights: heap.f64(maxLanes),
    roots: heap.f64(maxLanes),
    posterior: createGigBatch(heap, components, maxLanes),
  };
}

/** A part must outweigh the cost of handing it to a thread, and of merging its sums. */
const FLOPS_PER_PART = 2e6;
const ITEMS_PER_PART = 100;
/** Enough to keep every core of a workstation busy. */
const MAX_PARTS = 32;
/** About what one item's Bessel function and moments cost. */
const FLOPS_PER_POSTERIOR = 1000;

/** The split depends on the data alone, so sums add up in the same order on any number of threads. `gaps` counts the missing cells. */
export function countParts({ count, rows, cols }: Stack, components: number, gaps: number): number {
  const perItem = rows * cols * (rows + cols) + FLOPS_PER_POSTERIOR + (gaps / count) ** 3;
  const flops = count * components * perItem;
  return clamp(
    2 ** Math.floor(Math.log2(Math.min(flops / FLOPS_PER_PART, count / ITEMS_PER_PART))),
    1,
    MAX_PARTS,
  );
}

/** Gathers the first `filled` sources, less `centre` (rows × cols), into `chunk.batch`, with zeros in the lanes left over. */
export function gatherBatch(
  kernels: Kernels,
  chunk: Chunk,
  filled: number,
  lanes: number,
  stride: number,
  centre: Float64Array,
): void {
  const { sources, scales } = chunk;
  for (let lane = filled; lane < lanes; lane++) {
    sources[lane] = sources[0];
    scales[lane] = 0;
  }
  kernels.gather(
    chunk.batch.byteOffset,
    lanes,
    centre.length,
    sources.byteOffset,
    stride,
    centre.byteOffset,
    scales.byteOffset,
  );
}

/** Lists the items, of `count` from `start`, that no label keeps from component `k`. Returns how many they are. */
export function listMembers(
  { labels, whitenings }: DensityInput,
  chunk: Chunk,
  k: number,
  start: number,
  count: number,
): number {
  const { members, logJoint } = chunk;
  const { classIndex } = whitenings[k];
  let memberCount = 0;
  for (let i = 0; i < count; i++) {
    const label = labels[start + i];
    if (label < 0 || label === classIndex) members[memberCount++] = i;
    else logJoint[k * chunk.capacity + i] = -Infinity;
  }
  return memberCount;
}

/** The lanes that make so many matrices into the fewest batches, all nearly full. */
export const lanesFor = ({ maxLanes }: Chunk, count: number): number =>
  roundUp(count / Math.ceil(count / maxLanes), LANE_MULTIPLE);

/** Puts component `k`'s fills, less M, in the gaps of the batch that was just gathered. */
function fillBatch(
  { data, whitenings }: DensityInput,
  gaps: Gaps,
  chunk: Chunk,
  k: number,
  filled: number,
  lanes: number,
): void {
  const { starts, rowOf, colOf } = gaps;
  const { fills } = gaps.completions[k];
  const { M } = whitenings[k];
  const { batch, sources, scales } = chunk;
  const firstItem = data.values.byteOffset;
  for (let lane = 0; lane < filled; lane++) {
    const item = (sources[lane] - firstItem) / (8 * data.rows * data.cols);
    for (let at = starts[item]; at < starts[item + 1]; at++) {
      const cell = rowOf[at] * data.cols + colOf[at];
      batch[cell * lanes + lane] = (fills[at] - M[cell]) * scales[lane];
    }
  }
}

/** Writes a batch of component `k`'s (L⁻¹·(X − M))′ to `out`, for the first `filled` of `chunk.sources`, each times its entry in `chunk.scales`. */
export function whitenRows(
  kernels: Kernels,
  input: DensityInput,
  chunk: Chunk,
  k: number,
  filled: number,
  lanes: number,
  out: number,
): void {
  const { rows, cols } = input.data;
  const whitening = input.whitenings[k];
  gatherBatch(kernels, chunk, filled, lanes, 1, whitening.M);
  if (input.gaps) fillBatch(input, input.gaps, chunk, k, filled, lanes);
  kernels.multiplyTransposing(
    out,
    whitening.rowInverse.byteOffset,
    chunk.batch.byteOffset,
    rows,
    cols,
    lanes,
  );
}

/** Whitens the columns of the batch that `whitenRows` left at `from`, into `white`. */
export function whitenColumns(
  kernels: Kernels,
  { data, whitenings }: DensityInput,
  k: number,
  lanes: number,
  from: number,
  white: number,
): void {
  kernels.multiplyTransposing(white, whitenings[k].colInverse.byteOffset, from, data.cols, data.rows, lanes);
}

/** Fills `chunk.squares` and `chunk.products` with each whitened residual's product with itself, and with the whitened A. */
export function measureBatch(
  kernels: Kernels,
  { whitenings }: DensityInput,
  { squares, products }: Chunk,
  k: number,
  lanes: number,
  white: number,
): void {
  const { whiteA } = whitenings[k];
  kernels.mahalanobis(
    squares.byteOffset,
    products.byteOffset,
    white,
    lanes,
    whiteA.length,
    whiteA.byteOffset,
  );
}
