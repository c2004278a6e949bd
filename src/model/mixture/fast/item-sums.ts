import { roundUp } from '../../numeric/arrays';
import { type ParallelLoop, partStart } from '../../numeric/kernels/engine';
import type { Kernels } from '../../numeric/kernels/kernels';
import { type Chunk, type Evaluation, evaluateMembers, gatherBatch, LOG_NEGLIGIBLE, listMembers } from './chunk';
import { confirmRemote, dropRemote, type Remoteness, tighten } from './pruning';

/** Places in `Sums.scalars`: Σz, Σz·E[W], Σz·E[1/W], Σz·E[log W], and the smallest δ. */
export const Scalar = { size: 0, mean: 1, meanInverse: 2, meanLog: 3, nearest: 4, length: 5 } as const;

/** Places in a part's totals: the log-likelihood with and without item weights, and Σ log(largest z). */
export const Total = { weighted: 0, plain: 1, certainty: 2, length: 3 } as const;

/** One component's sums over one part. R is a whitened residual and b is E[1/W]. */
export interface Sums {
  scalars: Float64Array;
  /** Σ z·R. */
  residual: Float64Array;
  /** Σ z·b·R. */
  weightedResidual: Float64Array;
  /** Σ z·b·R·R′, lower triangle. */
  rowScatter: Float64Array;
}

export interface Sweep extends Evaluation {
  labelledWeight: number;
  unlabelledWeight: number;
  /** √(z·b), by component and then item; zero where z is negligible. */
  scatterScales: Float64Array;
  /** By part, then component. */
  sums: Sums[][];
  totals: Float64Array[];
  remoteness: Remoteness | null;
}

/** Fills in the chunk's log joints. False if a component that was passed over may matter after all. */
function evaluate(kernels: Kernels, sweep: Sweep, chunk: Chunk, start: number, count: number, mayDrop: boolean): boolean {
  const { remoteness } = sweep;
  for (let k = 0; k < sweep.whitenings.length; k++) {
    let members = listMembers(sweep, chunk, k, start, count);
    if (remoteness && mayDrop) members = dropRemote(kernels, sweep, remoteness, chunk, k, start, members);
    evaluateMembers(kernels, sweep, chunk, k, start, members);
    if (remoteness) tighten(remoteness, chunk, k, start, members);
  }
  return !remoteness || confirmRemote(remoteness, chunk, start, count);
}

/** Turns the chunk's log joints into weighted responsibilities, in place. */
function normalise(sweep: Sweep, chunk: Chunk, totals: Float64Array, start: number, count: number): void {
  const { logJoint, capacity } = chunk;
  const { labels, labelledWeight, unlabelledWeight } = sweep;
  const end = sweep.whitenings.length * capacity;
  let weighted = 0;
  let plain = 0;
  let certainty = 0;
  for (let i = 0; i < count; i++) {
    let top = logJoint[i];
    for (let pair = i + capacity; pair < end; pair += capacity) if (logJoint[pair] > top) top = logJoint[pair];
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
    certainty -= logTotal;
  }
  totals[Total.weighted] += weighted;
  totals[Total.plain] += plain;
  totals[Total.certainty] += certainty;
}

function addBatch(kernels: Kernels, sweep: Sweep, chunk: Chunk, sums: Sums, filled: number, stride: number): void {
  const { rows, cols } = sweep.data;
  const lanes = roundUp(filled, 8);
  const batch = chunk.batch.byteOffset;
  gatherBatch(kernels, chunk, filled, lanes, stride, chunk.zeros);
  for (let lane = filled; lane < lanes; lane++) chunk.first[lane] = 0;
  kernels.addWeightedSums(
    sums.residual.byteOffset,
    sums.weightedResidual.byteOffset,
    batch,
    lanes,
    rows * cols,
    chunk.first.byteOffset,
    chunk.scales.byteOffset,
  );
  kernels.addScatter(sums.rowScatter.byteOffset, batch, rows, cols * lanes);
}

function accumulate(kernels: Kernels, sweep: Sweep, chunk: Chunk, sums: Sums, k: number, start: number, count: number): void {
  const { logJoint: responsibility, mean, meanInverse, meanLog, delta, sources, scales, first, residualAt, maxLanes } = chunk;
  const { scatterScales } = sweep;
  const { scalars } = sums;
  const firstScale = k * sweep.data.count + start;
  let filled = 0;
  for (let i = 0, pair = k * chunk.capacity; i < count; i++, pair++) {
    const z = responsibility[pair];
    if (!(z > 0)) {
      scatterScales[firstScale + i] = 0;
      continue;
    }
    const weight = z * meanInverse[pair];
    const root = Math.sqrt(weight);
    scalars[Scalar.size] += z;
    scalars[Scalar.mean] += z * mean[pair];
    scalars[Scalar.meanInverse] += weight;
    scalars[Scalar.meanLog] += z * meanLog[pair];
    if (delta[pair] < scalars[Scalar.nearest]) scalars[Scalar.nearest] = delta[pair];
    scatterScales[firstScale + i] = root;
    sources[filled] = residualAt[pair];
    scales[filled] = root;
    first[filled] = z / root;
    if (++filled === maxLanes) {
      addBatch(kernels, sweep, chunk, sums, filled, chunk.lanes[k]);
      filled = 0;
    }
  }
  if (filled > 0) addBatch(kernels, sweep, chunk, sums, filled, chunk.lanes[k]);
}

/** The E-step, together with the sums from which M, A and Σ are updated. */
export const expectation: ParallelLoop<Sweep> = {
  name: 'expectation',
  run(kernels, sweep, part, thread) {
    const chunk = sweep.chunks[thread];
    const sums = sweep.sums[part];
    const totals = sweep.totals[part].fill(0);
    for (const { scalars, residual, weightedResidual, rowScatter } of sums) {
      scalars.fill(0)[Scalar.nearest] = Infinity;
      residual.fill(0);
      weightedResidual.fill(0);
      rowScatter.fill(0);
    }
    const end = partStart(sweep.data.count, part + 1, sweep.parts);
    for (let start = partStart(sweep.data.count, part, sweep.parts); start < end; start += chunk.capacity) {
      const count = Math.min(chunk.capacity, end - start);
      if (!evaluate(kernels, sweep, chunk, start, count, true)) evaluate(kernels, sweep, chunk, start, count, false);
      normalise(sweep, chunk, totals, start, count);
      for (let k = 0; k < sums.length; k++) accumulate(kernels, sweep, chunk, sums[k], k, start, count);
    }
  },
};
