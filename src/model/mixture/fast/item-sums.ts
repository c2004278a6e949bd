// The pass over the items that the E-step makes: in parts for the threads, chunks for the cache and batches for the kernels.

import { roundUp } from '../../numeric/arrays';
import { type ParallelLoop, partStart } from '../../numeric/kernels/engine';
import { type Kernels, LANE_MULTIPLE } from '../../numeric/kernels/kernels';
import type { ClassScores } from '../class-scores';
import { type Chunk, type DensityInput, gatherBatch, LOG_NEGLIGIBLE, listMembers } from './chunk';
import { evaluateMembers } from './evaluate';
import { type KeptResiduals, keptAddress } from './kept-residuals';
import { confirmPruning, type PruningBounds, prune, tightenBounds } from './pruning';

/** Places in `ComponentSums.scalars`: Σz, Σz·E[W], Σz·E[1/W], Σz·E[log W], and the smallest δ. */
export const ScalarSum = { size: 0, mean: 1, meanInverse: 2, meanLog: 3, nearest: 4, length: 5 } as const;

/** Places in a part's totals: the log-likelihood with and without item weights, and −Σ log(largest z). */
export const Total = { weighted: 0, plain: 1, entropy: 2, length: 3 } as const;

/** One component's sums over one part. R is a whitened residual and b is E[1/W]. */
export interface ComponentSums {
  scalars: Float64Array;
  /** Σ z·R, rows × cols. */
  residual: Float64Array;
  /** Σ z·b·R, rows × cols. */
  weightedResidual: Float64Array;
  /** Σ z·b·R·R′, the lower triangle of rows × rows. */
  rowScatter: Float64Array;
}

export interface ItemPass extends DensityInput {
  labelledWeight: number;
  unlabelledWeight: number;
  /** Items × classes, or null. */
  logPriors: ClassScores | null;
  /** √(z·b), components × items; zero where z is negligible. */
  rootWeights: Float64Array;
  /** Parts × components. */
  sums: ComponentSums[][];
  /** Parts × `Total.length`. */
  totals: Float64Array[];
  bounds: PruningBounds | null;
  /** Set when the step for Ψ has just left them. */
  kept: KeptResiduals | null;
}

function addPriors(
  { labels, whitenings }: ItemPass,
  { classes, values }: ClassScores,
  chunk: Chunk,
  k: number,
  start: number,
  count: number,
): void {
  const { classIndex } = whitenings[k];
  for (let i = 0; i < count; i++)
    if (labels[start + i] < 0)
      chunk.logJoint[k * chunk.capacity + i] += values[(start + i) * classes + classIndex];
}

/** Fills in the log joints of a part's `nth` chunk. False if a component that was pruned may matter after all. */
function evaluate(
  kernels: Kernels,
  pass: ItemPass,
  chunk: Chunk,
  part: number,
  nth: number,
  count: number,
  mayPrune: boolean,
): boolean {
  const { bounds, kept } = pass;
  const start = partStart(pass.data.count, part, pass.parts) + nth * chunk.capacity;
  for (let k = 0; k < pass.whitenings.length; k++) {
    let members = listMembers(pass, chunk, k, start, count);
    if (bounds && mayPrune) members = prune(kernels, pass, bounds, chunk, k, start, members);
    if (kept)
      evaluateMembers(
        kernels,
        pass,
        chunk,
        k,
        start,
        members,
        pass.rootWeights,
        keptAddress(kept, pass, chunk, k, part, nth),
      );
    else evaluateMembers(kernels, pass, chunk, k, start, members);
    if (bounds) tightenBounds(bounds, chunk, k, start, members);
    if (pass.logPriors) addPriors(pass, pass.logPriors, chunk, k, start, count);
  }
  return !bounds || confirmPruning(bounds, chunk, start, count);
}

/** Turns the chunk's log joints into weighted responsibilities, in place, and adds to `totals` (`Total.length`). */
function normalise(pass: ItemPass, chunk: Chunk, totals: Float64Array, start: number, count: number): void {
  const { logJoint, capacity } = chunk;
  const { labels, labelledWeight, unlabelledWeight } = pass;
  const end = pass.whitenings.length * capacity;
  let weighted = 0;
  let plain = 0;
  let entropy = 0;
  for (let i = 0; i < count; i++) {
    let top = logJoint[i];
    for (let pair = i + capacity; pair < end; pair += capacity)
      if (logJoint[pair] > top) top = logJoint[pair];
    let total = 0;
    for (let pair = i; pair < end; pair += capacity) {
      const gap = logJoint[pair] - top;
      const share = gap === 0 ? 1 : gap < LOG_NEGLIGIBLE ? 0 : Math.exp(gap);
      logJoint[pair] = share;
      total += share;
    }
    const weight = labels[start + i] < 0 ? unlabelledWeight : labelledWeight;
    const factor = weight / total;
    for (let pair = i; pair < end; pair += capacity) logJoint[pair] *= factor;
    const logTotal = total === 1 ? 0 : Math.log(total);
    weighted += weight * (top + logTotal);
    plain += top + logTotal;
    entropy += logTotal;
  }
  totals[Total.weighted] += weighted;
  totals[Total.plain] += plain;
  totals[Total.entropy] += entropy;
}

function addBatch(
  kernels: Kernels,
  pass: ItemPass,
  chunk: Chunk,
  sums: ComponentSums,
  filled: number,
  stride: number,
): void {
  const { rows, cols } = pass.data;
  const lanes = roundUp(filled, LANE_MULTIPLE);
  const batch = chunk.batch.byteOffset;
  gatherBatch(kernels, chunk, filled, lanes, stride, chunk.zeros);
  for (let lane = filled; lane < lanes; lane++) chunk.laneWeights[lane] = 0;
  kernels.addWeightedSums(
    sums.residual.byteOffset,
    sums.weightedResidual.byteOffset,
    batch,
    lanes,
    rows * cols,
    chunk.laneWeights.byteOffset,
    chunk.roots.byteOffset,
  );
  kernels.addScatter(sums.rowScatter.byteOffset, batch, rows, cols * lanes);
}

function accumulate(
  kernels: Kernels,
  pass: ItemPass,
  chunk: Chunk,
  sums: ComponentSums,
  k: number,
  start: number,
  count: number,
): void {
  const {
    logJoint: responsibility,
    mean,
    meanInverse,
    meanLog,
    delta,
    sources,
    scales,
    laneWeights,
    residualAt,
    residualFactor,
    roots,
    maxLanes,
  } = chunk;
  const { rootWeights } = pass;
  const { scalars } = sums;
  const firstScale = k * pass.data.count + start;
  let filled = 0;
  for (let i = 0, pair = k * chunk.capacity; i < count; i++, pair++) {
    const z = responsibility[pair];
    if (!(z > 0)) {
      rootWeights[firstScale + i] = 0;
      continue;
    }
    const weight = z * meanInverse[pair];
    const root = Math.sqrt(weight);
    scalars[ScalarSum.size] += z;
    scalars[ScalarSum.mean] += z * mean[pair];
    scalars[ScalarSum.meanInverse] += weight;
    scalars[ScalarSum.meanLog] += z * meanLog[pair];
    if (delta[pair] < scalars[ScalarSum.nearest]) scalars[ScalarSum.nearest] = delta[pair];
    rootWeights[firstScale + i] = root;
    sources[filled] = residualAt[pair];
    scales[filled] = root * residualFactor[pair];
    roots[filled] = root;
    laneWeights[filled] = z / root;
    if (++filled === maxLanes) {
      addBatch(kernels, pass, chunk, sums, filled, chunk.lanes[k]);
      filled = 0;
    }
  }
  if (filled > 0) addBatch(kernels, pass, chunk, sums, filled, chunk.lanes[k]);
}

/** The E-step, together with the sums from which M, A and Σ are updated. */
export const itemSums: ParallelLoop<ItemPass> = {
  name: 'itemSums',
  run(kernels, pass, part, thread) {
    const chunk = pass.chunks[thread];
    const sums = pass.sums[part];
    const totals = pass.totals[part].fill(0);
    for (const { scalars, residual, weightedResidual, rowScatter } of sums) {
      scalars.fill(0)[ScalarSum.nearest] = Infinity;
      residual.fill(0);
      weightedResidual.fill(0);
      rowScatter.fill(0);
    }
    const end = partStart(pass.data.count, part + 1, pass.parts);
    for (
      let start = partStart(pass.data.count, part, pass.parts), nth = 0;
      start < end;
      start += chunk.capacity, nth++
    ) {
      const count = Math.min(chunk.capacity, end - start);
      if (!evaluate(kernels, pass, chunk, part, nth, count, true))
        evaluate(kernels, pass, chunk, part, nth, count, false);
      normalise(pass, chunk, totals, start, count);
      for (let k = 0; k < sums.length; k++) accumulate(kernels, pass, chunk, sums[k], k, start, count);
    }
  },
};
