// Parts things of any shape where their outline narrows.

import { mean, range } from '../numeric/arrays';
import { quantile } from './background';
import { blobsOf, boxBlurred, depthsIn, eachNeighbour, type Grid, maskIn, windowAround } from './blobs';

// These were chosen on the seeds and smears of docs/regions.md.
/** A peak of depth is an object of its own when it stands so far above its saddle, and is so deep beside a typical one. */
const PEAK = { leastRise: 0.5, riseShare: 0.05, ofTypical: 0.4, ofTypicalIfSolid: 0.5 };
/** Round a pale middle, the shortest of these rays is near the median. Three discs round a gap give under a half. */
const RING = { rays: 24, evenness: 0.6, ofTypical: 1.6 };

/** A watershed from the deepest pixel of the mask outwards. Two basins stay apart where both peaks stand high enough above the saddle. */
function basinsOf(grid: Grid, mask: Uint8Array, leastPeak: number, splitting: number): Int32Array {
  const heights = boxBlurred(grid, depthsIn(grid, mask), 1);
  const standsOut = (peak: number, saddle: number): boolean =>
    peak > leastPeak && (peak - saddle) * splitting > Math.max(PEAK.leastRise, PEAK.riseShare * peak);
  const levels: number[][] = [];
  for (let at = 0; at < mask.length; at++) {
    if (!mask[at]) continue;
    const level = Math.max(0, Math.round(8 * heights[at]));
    levels[level] ??= [];
    levels[level].push(at);
  }
  const basins = new Int32Array(mask.length);
  const parents = [0];
  const peaks = [0];
  const rootOf = (basin: number): number => {
    let root = basin;
    while (parents[root] !== root) root = parents[root];
    parents[basin] = root;
    return root;
  };
  let here = 0;
  let highest = 0;
  const meet = (other: number): void => {
    if (!basins[other]) return;
    const own = rootOf(basins[here]);
    const theirs = rootOf(basins[other]);
    if (heights[other] > highest || !own) {
      basins[here] = theirs;
      highest = heights[other];
    }
    if (!own || own === theirs) return;
    const [lower, higher] = peaks[own] < peaks[theirs] ? [own, theirs] : [theirs, own];
    if (!standsOut(peaks[lower], heights[here])) parents[lower] = higher;
  };
  for (const level of levels.reverse())
    for (here of level?.sort((a, b) => heights[b] - heights[a]) ?? []) {
      highest = 0;
      eachNeighbour(grid, here, meet);
      if (basins[here]) continue;
      basins[here] = parents.push(parents.length) - 1;
      peaks.push(heights[here]);
    }
  return basins.map(rootOf);
}

/** Whether the mask reaches about as far from the hole in every direction, and no farther than one object would. */
function isRingedBy({ rows, cols }: Grid, mask: Uint8Array, hole: Int32Array, radius: number): boolean {
  const middleX = mean(hole.map((at) => at % cols));
  const middleY = mean(hole.map((at) => at / cols));
  const own = new Set(hole);
  const reaches = range(RING.rays).map((ray) => {
    const angle = (2 * Math.PI * ray) / RING.rays;
    for (let reach = 0; ; reach++) {
      const x = Math.round(middleX + reach * Math.cos(angle));
      const y = Math.round(middleY + reach * Math.sin(angle));
      if (x < 0 || x >= cols || y < 0 || y >= rows || !(mask[y * cols + x] || own.has(y * cols + x)))
        return reach;
    }
  });
  const usual = quantile(reaches, 0.5);
  return Math.min(...reaches) > RING.evenness * usual && usual < RING.ofTypical * radius;
}

/**
 * The pieces of a blob whose holes are filled. Its holes are where `strengths` do not pass 1.
 * `radius` is the depth of a typical object, or 0 while that is not known.
 */
export function partAtNecks(
  grid: Grid,
  blob: Int32Array,
  strengths: Float32Array,
  radius: number,
  splitting: number,
): Int32Array[] {
  const window = windowAround(grid, blob, 2, true);
  const mask = maskIn(window, blob);
  const holed = new Uint8Array(mask.length);
  for (const at of blob) holed[window.inner(at)] = Number(strengths[at] > 1);
  const holes =
    radius > 0
      ? blobsOf(
          window,
          mask.map((value, at) => value - holed[at]),
        )
      : [];
  if (holes.length > 0) {
    // A hole with several solid things round it is a gap in a heap. Any other is a cell's pale middle, or a glint.
    const solids = basinsOf(window, holed, PEAK.ofTypicalIfSolid * radius, splitting);
    for (const hole of holes) {
      const around = new Set([0]);
      for (const at of hole) eachNeighbour(window, at, (other) => around.add(solids[other]));
      if (around.size > 2 && !isRingedBy(window, holed, hole, radius)) for (const at of hole) mask[at] = 0;
    }
  }
  const basins = basinsOf(window, mask, PEAK.ofTypical * radius, splitting);
  return blobsOf(window, basins).map((piece) => piece.map(window.outer));
}
