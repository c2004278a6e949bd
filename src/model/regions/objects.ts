// Finds the objects on a plain background, and parts those that touch.

import { mean, range, sum } from '../numeric/arrays';
import { distancesFromBackground, quantile } from './background';
import { blobsOf, boxBlurred, depthsIn, eachNeighbour, type Grid, outlineOf } from './blobs';
import type { Outline } from './outlines';

export interface FinderSettings {
  /** Above 1 it finds fainter objects. */
  sensitivity: number;
  /** Above 1 it parts touching objects more readily, and at 0 never. */
  splitting: number;
  /** The least area of an object, as a share of a typical one's. */
  smallest: number;
}

// These were chosen on the seeds and smears of docs/regions.md. Contrasts are distances in CIELAB.
/** A pixel may belong to an object above five times the background's own noise, within these bounds. */
const THRESHOLD = { least: 4.5, timesNoise: 5, ofOtsu: 0.8 };
/** An object's edge is at this share of its own contrast, which must pass the threshold by this factor. */
const EDGE_SHARE = 0.48;
const LEAST_LEAD = 1.4;
/** A peak of depth is an object of its own when it stands so far above its saddle, and is so deep beside a typical one. */
const PEAK = { leastRise: 0.5, riseShare: 0.05, ofTypical: 0.4, ofTypicalIfSolid: 0.5 };
/** Round a pale middle, the shortest of these rays is near the median. Three discs round a gap give under a half. */
const RING = { rays: 24, evenness: 0.6, ofTypical: 1.6 };
const FEWEST_PIXELS = 20;
/** A background is not plain when three pixels in ten come no nearer to it than this. */
const BUSY_NOISE = 6;
/** Nor when a tenth of what lies between the objects has this contrast, and this share of theirs. Most landscapes do, and no tray did. */
const CLUTTER = { contrast: 8, ofObjects: 0.2 };
/** Statistics of a picture are taken from one pixel in so many. */
const SAMPLE_STEP = 17;

/** Of the square roots, so that a few very bright things do not hide all the faint ones. */
function otsu(values: Float32Array): number {
  const counts = new Float64Array(256);
  for (const value of values) counts[Math.min(255, Math.floor(20 * Math.sqrt(value)))]++;
  const total = counts.reduce((all, count, level) => all + count * level, 0);
  let below = 0;
  let belowTotal = 0;
  let best = 0;
  let bestLevel = 0;
  for (const [level, count] of counts.entries()) {
    below += count;
    belowTotal += count * level;
    const between = (belowTotal * values.length - total * below) ** 2 / (below * (values.length - below));
    if (between > best) {
      best = between;
      bestLevel = level;
    }
  }
  return ((bestLevel + 1) / 20) ** 2;
}

function maskOf(values: Float32Array, threshold: number): Uint8Array {
  const mask = new Uint8Array(values.length);
  for (let at = 0; at < mask.length; at++) mask[at] = Number(values[at] > threshold);
  return mask;
}

const contrastOf = (blob: Int32Array, contrast: Float32Array): number =>
  quantile(
    new Float32Array(blob).map((at) => contrast[at]),
    0.85,
  );

function foreground(grid: Grid, contrast: Float32Array, threshold: number): Uint8Array {
  const mask = new Uint8Array(contrast.length);
  for (const blob of blobsOf(grid, maskOf(contrast, threshold))) {
    const edge = EDGE_SHARE * contrastOf(blob, contrast);
    for (const at of blob) mask[at] = Number(contrast[at] > edge);
  }
  return mask;
}

/** The median, with each blob counted by its radius so that specks do not set it. */
function typicalRadius(grid: Grid, mask: Uint8Array): number {
  const depths = depthsIn(grid, mask);
  const radii = blobsOf(grid, mask)
    .filter(({ length }) => length >= FEWEST_PIXELS)
    .map((blob) => blob.reduce((most, at) => Math.max(most, depths[at]), 0))
    .sort((a, b) => a - b);
  let rest = sum(radii) / 2;
  for (const radius of radii) {
    rest -= radius;
    if (rest <= 0) return radius;
  }
  return 0;
}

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

function isCluttered(grid: Grid, contrast: Float32Array, objects: Int32Array[]): boolean {
  const covered = new Float32Array(contrast.length);
  for (const object of objects) for (const at of object) covered[at] = 1;
  const near = boxBlurred(grid, covered, 3);
  const between: number[] = [];
  for (let at = 0; at < near.length; at += SAMPLE_STEP) if (near[at] < 0.01) between.push(contrast[at]);
  const clutter = quantile(between, 0.9);
  const usualContrast = (): number =>
    quantile(
      objects.map((object) => contrastOf(object, contrast)),
      0.5,
    );
  return (
    clutter > CLUTTER.contrast && (objects.length === 0 || clutter > CLUTTER.ofObjects * usualContrast())
  );
}

/** `isBusy` says that the background is not plain, so that any outlines are in doubt. */
export function findObjects(
  grid: Grid,
  rgb: Uint8Array,
  { sensitivity, splitting, smallest }: FinderSettings,
): { outlines: Outline[]; isBusy: boolean } {
  const contrast = boxBlurred(grid, distancesFromBackground(grid, rgb), 1);
  const sample = new Float32Array(Math.ceil(contrast.length / SAMPLE_STEP)).map(
    (_, i) => contrast[SAMPLE_STEP * i],
  );
  const noise = quantile(sample, 0.3);
  if (noise > BUSY_NOISE * sensitivity) return { outlines: [], isBusy: true };
  const threshold =
    Math.max(THRESHOLD.least, Math.min(THRESHOLD.timesNoise * noise, THRESHOLD.ofOtsu * otsu(sample))) /
    sensitivity;
  const unfilled = foreground(grid, contrast, threshold);
  const holes = blobsOf(grid, unfilled, 1).filter(({ length }) => length < unfilled.length / 50);
  const mask = unfilled.slice();
  for (const hole of holes) for (const at of hole) mask[at] = 1;
  const radius = typicalRadius(grid, mask);

  // A hole with several solid things round it is a gap in a heap. Any other is a cell's pale middle, or a glint.
  const solids = basinsOf(grid, unfilled, PEAK.ofTypicalIfSolid * radius, splitting);
  for (const hole of holes) {
    const around = new Set([0]);
    for (const at of hole) eachNeighbour(grid, at, (other) => around.add(solids[other]));
    if (around.size > 2 && !isRingedBy(grid, unfilled, hole, radius)) for (const at of hole) mask[at] = 0;
  }
  const basins = basinsOf(grid, mask, PEAK.ofTypical * radius, splitting);
  const fewestPixels = Math.max(FEWEST_PIXELS, smallest * Math.PI * radius ** 2);
  const objects = blobsOf(grid, basins).filter(
    (blob) => blob.length >= fewestPixels && contrastOf(blob, contrast) > LEAST_LEAD * threshold,
  );
  return {
    outlines: objects.map((blob) => outlineOf(grid, basins, blob[0])),
    isBusy: isCluttered(grid, contrast, objects),
  };
}
