// Items are evaluated a chunk at a time, so that their whitened residuals are still in cache when reused.
import { clamp, roundUp } from '../../numeric/arrays';
import type { Heap } from '../../numeric/kernels/heap';
import { type Kernels, LANE_MULTIPLE } from '../../numeric/kernels/kernels';
import { createGigBatch, type GigBatch, summariseBatch } from '../../numeric/special/gig-batch';
import type { Stack } from '../../numeric/stack';
import type { Whitening } from '../whitening';

/** One thread's working space. Arrays marked "per pair" are indexed by component · capacity + position. */
export interface Chunk {
  capacity: number;
  maxLanes: number;
  /** The items that may belong to the component in hand. */
  members: Int32Array;
  /** Per item: the most that the log joint can be in any component that was pruned. */
  ceilings: Float64Array;
  /** Per component, how many lanes its batches have. */
  lanes: Int32Array;
  /** Per pair: the address of the whitened residual. */
  residualAt: Int32Array;
  /** Per pair: log(π·f), or −∞ where a label rules the component out. */
  logJoint: Float64Array;
  delta: Float64Array;
  /** Per pair: the whitened residual's product with the whitened A. */
  product: Float64Array;
  mean: Float64Array;
  meanInverse: Float64Array;
  meanLog: Float64Array;
  /** Per pair, rows × cols each, laid out in batches. */
  residuals: Float64Array;
  /** These two hold rows × cols × maxLanes. */
  batch: Float64Array;
  spareBatch: Float64Array;
  /** rows × cols. */
  zeros: Float64Array;
  /** Per lane: where a matrix is gathered from, and the factor that it is gathered with. */
  sources: Int32Array;
  scales: Float64Array;
  /** Per lane: δ, the product with the whitened A, and a weight in a sum. */
  squares: Float64Array;
  products: Float64Array;
  laneWeights: Float64Array;
  /** W given each item. */
  posterior: GigBatch;
}

export interface DensityInput {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  skewed: boolean;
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
export function createChunk(heap: Heap, size: number, components: number): Chunk {
  const maxLanes = Math.min(roundUp(BATCH_VALUES / size, LANE_MULTIPLE), MAX_LANES);
  const capacity = roundUp(clamp(CHUNK_VALUES / (size * components), ...CHUNK_ITEMS), maxLanes);
  const pairs = capacity * components;
  return {
    capacity,
    maxLanes,
    members: heap.i32(capacity),
    ceilings: heap.f64(capacity).fill(-Infinity),
    lanes: heap.i32(components),
    residualAt: heap.i32(pairs),
    logJoint: heap.f64(pairs),
    delta: heap.f64(pairs),
    product: heap.f64(pairs),
    mean: heap.f64(pairs).fill(1),
    meanInverse: heap.f64(pairs).fill(1),
    meanLog: heap.f64(pairs),
    residuals: heap.f64(pairs * size),
    batch: heap.f64(maxLanes * size),
    spareBatch: heap.f64(maxLanes * size),
    zeros: heap.f64(size),
    sources: heap.i32(maxLanes),
    scales: heap.f64(maxLanes),
    squares: heap.f64(maxLanes),
    products: heap.f64(maxLanes),
    laneWeights: heap.f64(maxLanes),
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

/** The split depends on the data alone, so sums add up in the same order on any number of threads. */
export function countParts({ count, rows, cols }: Stack, components: number): number {
  const flops = count * components * (rows * cols * (rows + cols) + FLOPS_PER_POSTERIOR);
  return clamp(2 ** Math.floor(Math.log2(Math.min(flops / FLOPS_PER_PART, count / ITEMS_PER_PART))), 1, MAX_PARTS);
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
  kernels.gather(chunk.batch.byteOffset, lanes, centre.length, sources.byteOffset, stride, centre.byteOffset, scales.byteOffset);
}

/** Lists the items, of `count` from `start`, that no label keeps from component `k`. Returns how many they are. */
export function listMembers({ labels, whitenings }: DensityInput, chunk: Chunk, k: number, start: number, count: number): number {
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

/** Fills the per-pair arrays of component `k` for the listed members. */
export function evaluateMembers(
  kernels: Kernels,
  input: DensityInput,
  chunk: Chunk,
  k: number,
  start: number,
  memberCount: number,
): void {
  if (memberCount === 0) return;
  const { data, skewed } = input;
  const { rows, cols } = data;
  const whitening = input.whitenings[k];
  const { logConstant } = whitening;
  const {
    members,
    sources,
    scales,
    squares,
    products,
    logJoint,
    delta,
    product,
    mean,
    meanInverse,
    meanLog,
    residualAt,
    posterior,
  } = chunk;
  const bytes = rows * cols * 8;
  const pairs = k * chunk.capacity;
  const lanes = roundUp(memberCount / Math.ceil(memberCount / chunk.maxLanes), LANE_MULTIPLE);
  chunk.lanes[k] = lanes;

  const firstItem = data.values.byteOffset + start * bytes;
  for (let done = 0; done < memberCount; done += lanes) {
    const filled = Math.min(lanes, memberCount - done);
    for (let lane = 0; lane < filled; lane++) {
      sources[lane] = firstItem + members[done + lane] * bytes;
      scales[lane] = 1;
    }
    gatherBatch(kernels, chunk, filled, lanes, 1, whitening.M);
    const white = chunk.residuals.byteOffset + (pairs + done) * bytes;
    kernels.multiplyTransposing(
      chunk.spareBatch.byteOffset,
      whitening.rowInverse.byteOffset,
      chunk.batch.byteOffset,
      rows,
      cols,
      lanes,
    );
    kernels.multiplyTransposing(white, whitening.colInverse.byteOffset, chunk.spareBatch.byteOffset, cols, rows, lanes);
    kernels.mahalanobis(squares.byteOffset, products.byteOffset, white, lanes, rows * cols, whitening.whiteA.byteOffset);
    if (skewed) summariseBatch(kernels, posterior, k, whitening, squares, filled);
    for (let lane = 0; lane < filled; lane++) {
      const pair = pairs + members[done + lane];
      residualAt[pair] = white + lane * 8;
      delta[pair] = squares[lane];
      product[pair] = products[lane];
      if (skewed) {
        logJoint[pair] = logConstant + products[lane] + posterior.logNormaliser[lane];
        mean[pair] = posterior.mean[lane];
        meanInverse[pair] = posterior.meanInverse[lane];
        meanLog[pair] = posterior.meanLog[lane];
      } else {
        logJoint[pair] = logConstant - 0.5 * squares[lane];
      }
    }
  }
}
