// The density of an item's observed cells is the usual one, with R for the residual, A − D for A, their count for np,
// and log |C| taken from the log determinant. So the order of the Bessel function differs between items.
import type { Kernels } from '../../numeric/kernels/kernels';
import { logDeterminant } from '../../numeric/small-matrices';
import { summariseGig } from '../../numeric/special/gig';
import { TINY } from '../../numeric/special/gig-batch';
import {
  type Chunk,
  type DensityInput,
  lanesFor,
  measureBatch,
  whitenColumns,
  whitenRows,
} from '../fast/chunk';
import { completeResidual, factorGaps, findSlope, type Gaps } from './completion';

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** As `evaluateMembers`, for items with gaps. It also leaves their part of component `k`'s completion. */
export function evaluateWithGaps(
  kernels: Kernels,
  input: DensityInput,
  gaps: Gaps,
  chunk: Chunk,
  k: number,
  start: number,
  memberCount: number,
): void {
  if (memberCount === 0) return;
  const { data, skewed } = input;
  const { rows, cols } = data;
  const { members, sources, scales, squares, products, capacity, maxLanes } = chunk;
  const { starts, patterns } = gaps;
  const whitening = input.whitenings[k];
  const completion = gaps.completions[k];
  const { fills, slopes } = completion;
  const space = gaps.spaces[chunk.thread];
  const bytes = rows * cols * 8;
  const lanes = lanesFor(chunk, memberCount);
  chunk.lanes[k] = lanes;

  let pattern = -1;
  let logCovariance = 0;
  let lostSkew = 0;
  function complete(item: number, lane: number): void {
    const count = starts[item + 1] - starts[item];
    if (patterns[item] !== pattern) {
      pattern = patterns[item];
      factorGaps(kernels, gaps, completion, data, space, item);
      // Of a singular block this is not finite, and nor then is the likelihood, which is how a fit learns of it.
      logCovariance = -logDeterminant(space.factor, count);
      if (skewed) lostSkew = findSlope(gaps, completion, data, space, item);
    }
    completeResidual(kernels, gaps, completion, data, space, whitening.M, item);
    for (let g = 0; skewed && g < count; g++) slopes[starts[item] + g] = space.slope[g];
    space.logDeterminants[lane] = logCovariance;
    space.lostSkews[lane] = lostSkew;
    sources[lane] = data.values.byteOffset + item * bytes;
    scales[lane] = 1;
  }

  function whiten(filled: number, white: number): void {
    const half = chunk.spareBatch.byteOffset;
    whitenRows(kernels, input, chunk, k, filled, lanes, half);
    whitenColumns(kernels, input, k, lanes, half, white);
  }

  function score(item: number, lane: number, pair: number): void {
    const count = starts[item + 1] - starts[item];
    const logConstant = whitening.logConstant + 0.5 * (count * LOG_TWO_PI + space.logDeterminants[lane]);
    if (!skewed) {
      chunk.logJoint[pair] = logConstant - 0.5 * squares[lane];
      return;
    }
    const lambda = whitening.lambda + count / 2;
    const { logNormaliser, mean, meanInverse, meanLog } = summariseGig({
      a: Math.max(whitening.a - space.lostSkews[lane], TINY),
      b: Math.max(whitening.b + squares[lane], TINY),
      lambda,
    });
    // Q·R is zero at the gaps, so R's product with A is its product with A − D.
    chunk.logJoint[pair] = logConstant + products[lane] + logNormaliser;
    chunk.mean[pair] = mean;
    chunk.meanInverse[pair] = meanInverse;
    chunk.meanLog[pair] = meanLog;
    // With few cells the order is positive and the density is bounded, so lying near M makes no spike.
    chunk.delta[pair] = lambda > 0 ? Infinity : squares[lane];
    completion.meanInverse[item] = meanInverse;
    completion.excess[item] = mean - 1 / meanInverse;
    for (let at = starts[item]; at < starts[item + 1]; at++) fills[at] += slopes[at] / meanInverse;
  }

  let white = chunk.residuals.byteOffset + k * (capacity + 2 * maxLanes) * bytes;
  for (let first = 0; first < memberCount; first += lanes, white += lanes * bytes) {
    const filled = Math.min(lanes, memberCount - first);
    for (let lane = 0; lane < filled; lane++) complete(start + members[first + lane], lane);
    whiten(filled, white);
    measureBatch(kernels, input, chunk, k, lanes, white);
    for (let lane = 0; lane < filled; lane++) {
      const pair = k * capacity + members[first + lane];
      score(start + members[first + lane], lane, pair);
      chunk.residualAt[pair] = white + lane * 8;
      chunk.residualFactor[pair] = 1;
    }
    // The sums are of the residuals with D/b added.
    if (skewed) whiten(filled, white);
  }
}
