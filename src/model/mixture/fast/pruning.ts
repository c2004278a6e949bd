// Most items are far from most components, and stay so. Bounds that follow each M-step's drift prove it without
// whitening them again. A responsibility so skipped would have been dropped anyway, so the fit is the same.
import type { Heap } from '../../numeric/kernels/heap';
import type { Kernels } from '../../numeric/kernels/kernels';
import { summariseBatch } from '../../numeric/special/gig-batch';
import { type Chunk, type DensityInput, LOG_NEGLIGIBLE } from './chunk';
import { createDrift, type Drift } from './drift';

export interface PruningBounds {
  drifts: Drift[];
  /** Components × items: bounds on the whitened residual's length, and above its product with the whitened A. */
  shortest: Float64Array;
  longest: Float64Array;
  product: Float64Array;
  /** By item: its largest log joint in the last E-step. */
  largestLogJoints: Float64Array;
}

/** Room for an item's largest log joint to fall, so that a chunk seldom has to be done again. */
const MARGIN = 3;
/** The bounds then take about 100 MB. */
const MAX_PAIRS = 4e6;
/** A smaller matrix is whitened as quickly as its bound is checked. */
const FEWEST_CELLS = 36;
/** Measuring the drift costs about what whitening this many items does, for each line of the longer side. */
const FEWEST_ITEMS_PER_LINE = 20;
const FEWEST_ITEMS = 300;
/** Bounds whose ratio is below this prove nothing, and would send the Bessel table far afield. */
const LOOSEST_RATIO = 0.3;

/** Null where the bounds would cost more than they save. */
export function createPruningBounds(
  heap: Heap,
  { data, labels, whitenings, gaps }: DensityInput,
): PruningBounds | null {
  const { count, rows, cols } = data;
  const pairs = count * whitenings.length;
  const unlabelled = labels.reduce((total, label) => total + Number(label < 0), 0);
  const isWorthIt =
    !gaps &&
    whitenings.length > 1 &&
    // For a vector, the drift costs far more than an item does.
    Math.min(rows, cols) > 1 &&
    rows * cols >= FEWEST_CELLS &&
    unlabelled >= Math.max(FEWEST_ITEMS, FEWEST_ITEMS_PER_LINE * Math.max(rows, cols));
  if (!isWorthIt || pairs > MAX_PAIRS) return null;
  return {
    drifts: whitenings.map(createDrift),
    shortest: heap.f64(pairs),
    longest: heap.f64(pairs),
    product: heap.f64(pairs),
    largestLogJoints: heap.f64(count),
  };
}

/** Takes the items that must be negligible out of `chunk.members`, and returns how many are left. */
export function prune(
  kernels: Kernels,
  input: DensityInput & { rootWeights: Float64Array },
  { drifts, shortest, longest, product, largestLogJoints }: PruningBounds,
  chunk: Chunk,
  k: number,
  start: number,
  memberCount: number,
): number {
  const { least, most, shift, turn, offset } = drifts[k];
  if (!(least > 0)) return memberCount;
  const { data, labels, skewed, rootWeights } = input;
  const whitening = input.whitenings[k];
  const { members, sources: candidates, squares, posterior, logJoint, ceilings, maxLanes } = chunk;
  const firstBound = k * data.count + start;
  const firstPair = k * chunk.capacity;
  let kept = 0;
  for (let next = 0; next < memberCount; ) {
    let filled = 0;
    for (; next < memberCount && filled < maxLanes; next++) {
      const i = members[next];
      const at = firstBound + i;
      if (rootWeights[at] > 0 || labels[start + i] >= 0) {
        members[kept++] = i;
        continue;
      }
      product[at] += turn * longest[at] + offset;
      longest[at] = most * longest[at] + shift;
      shortest[at] = least * shortest[at] - shift;
      if (shortest[at] > LOOSEST_RATIO * longest[at]) {
        candidates[filled] = i;
        squares[filled++] = shortest[at] ** 2;
      } else members[kept++] = i;
    }
    if (skewed) summariseBatch(kernels, posterior, k, whitening, squares, filled);
    for (let lane = 0; lane < filled; lane++) {
      const i = candidates[lane];
      const ceiling =
        whitening.logConstant +
        (skewed ? product[firstBound + i] + posterior.logNormaliser[lane] : -0.5 * squares[lane]);
      if (ceiling < largestLogJoints[start + i] + LOG_NEGLIGIBLE - MARGIN) {
        logJoint[firstPair + i] = -Infinity;
        if (ceiling > ceilings[i]) ceilings[i] = ceiling;
      } else members[kept++] = i;
    }
  }
  return kept;
}

/** Makes the bounds of the members just evaluated exact. */
export function tightenBounds(
  { shortest, longest, product, largestLogJoints }: PruningBounds,
  chunk: Chunk,
  k: number,
  start: number,
  memberCount: number,
): void {
  for (let m = 0; m < memberCount; m++) {
    const pair = k * chunk.capacity + chunk.members[m];
    const at = k * largestLogJoints.length + start + chunk.members[m];
    shortest[at] = Math.sqrt(chunk.delta[pair]);
    longest[at] = shortest[at];
    product[at] = chunk.product[pair];
  }
}

/** Whether all that was pruned from the chunk is negligible beside the new log joints too. */
export function confirmPruning(
  { drifts, largestLogJoints }: PruningBounds,
  { logJoint, ceilings, capacity }: Chunk,
  start: number,
  count: number,
): boolean {
  let holds = true;
  for (let i = 0; i < count; i++) {
    let top = -Infinity;
    for (let k = 0; k < drifts.length; k++)
      if (logJoint[k * capacity + i] > top) top = logJoint[k * capacity + i];
    largestLogJoints[start + i] = top;
    if (ceilings[i] > top + LOG_NEGLIGIBLE) holds = false;
    ceilings[i] = -Infinity;
  }
  return holds;
}
