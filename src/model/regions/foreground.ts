// Which pixels stand out from a plain background. Contrasts are distances in CIELAB.

import { sum } from '../numeric/arrays';
import { quantile } from './background';
import { blobsOf, boxBlurred, type Grid, maskIn, partsOf, windowAround } from './blobs';
import { OVALNESS, ovalness } from './ovals';
import { depthOf } from './typical';

// These were chosen on the seeds and smears of docs/regions.md.
/** A pixel may belong to an object above five times the background's own noise, within these bounds. */
const THRESHOLD = { least: 4.5, timesNoise: 5, ofOtsu: 0.8 };
/** An object's edge is at this share of its own contrast. */
const EDGE_SHARE = 0.48;
/** Its own contrast must pass the threshold by this factor. */
const LEAST_LEAD = 1.4;
export const FEWEST_PIXELS = 20;
/** A shadow's edge is softer than that of what casts it, so the edge moves in to a share where it is so much steeper. Faint things are too uneven for that. */
const SHADOW = { shares: [0.58, 0.68, 0.78], steeper: 1.25, leastContrast: 20 };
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

/** A blob's contrast is taken from about so many of its pixels. */
const CONTRAST_SAMPLES = 200;

export function contrastOf(blob: Int32Array, contrast: Float32Array): number {
  const step = Math.ceil(blob.length / CONTRAST_SAMPLES);
  const sample = new Float32Array(Math.ceil(blob.length / step));
  for (let i = 0; i < sample.length; i++) sample[i] = contrast[blob[step * i]];
  return quantile(sample, 0.85);
}

/** Null where the background is too busy to have one. */
export function thresholdOf(contrast: Float32Array, sensitivity: number): number | null {
  const sample = new Float32Array(Math.ceil(contrast.length / SAMPLE_STEP)).map(
    (_, i) => contrast[SAMPLE_STEP * i],
  );
  const noise = quantile(sample, 0.3);
  if (noise > BUSY_NOISE * sensitivity) return null;
  const wanted = Math.min(THRESHOLD.timesNoise * noise, THRESHOLD.ofOtsu * otsu(sample));
  return Math.max(THRESHOLD.least, wanted) / sensitivity;
}

function maskOf(values: Float32Array, threshold: number): Uint8Array {
  const mask = new Uint8Array(values.length);
  for (let at = 0; at < mask.length; at++) mask[at] = Number(values[at] > threshold);
  return mask;
}

/** The mean fall in contrast from one pixel to the next, across the line where it passes `level`. */
function steepnessAt({ cols }: Grid, contrast: Float32Array, blob: Int32Array, level: number): number {
  let total = 0;
  let crossings = 0;
  const steps = [-1, 1, -cols, cols];
  for (const at of blob) {
    if (contrast[at] <= level) continue;
    for (const step of steps)
      if (contrast[at + step] <= level) {
        total += contrast[at] - contrast[at + step];
        crossings++;
      }
  }
  return total / Math.max(1, crossings);
}

function edgeOf(grid: Grid, contrast: Float32Array, blob: Int32Array): number {
  const own = contrastOf(blob, contrast);
  let edge = EDGE_SHARE * own;
  if (own < SHADOW.leastContrast) return edge;
  let steepest = SHADOW.steeper * steepnessAt(grid, contrast, blob, edge);
  for (const share of SHADOW.shares) {
    const steepness = steepnessAt(grid, contrast, blob, share * own);
    if (steepness <= steepest) continue;
    steepest = steepness;
    edge = share * own;
  }
  return edge;
}

/** A larger hole, as a share of the picture, is the background itself. */
const LARGEST_HOLE = 0.02;

function withHolesFilled(grid: Grid, pixels: Int32Array): Int32Array {
  const window = windowAround(grid, pixels, 1, true);
  const { rows, cols } = window;
  // A hole may be closed by the picture's edge, but what reaches the margin is open.
  const isInMargin = (at: number): boolean => {
    if (at >= cols && at < (rows - 1) * cols && (at + 1) % cols > 1) return false;
    const x = window.left + (at % cols);
    const y = window.top + Math.floor(at / cols);
    return x > 0 && y > 0 && x < grid.cols - 1 && y < grid.rows - 1;
  };
  const holes = blobsOf(window, maskIn(window, pixels), 1).filter(
    (hole) => hole.length < LARGEST_HOLE * grid.rows * grid.cols && !hole.some(isInMargin),
  );
  const filled = new Int32Array(pixels.length + sum(holes.map(({ length }) => length)));
  filled.set(pixels);
  let next = pixels.length;
  for (const hole of holes) for (const at of hole) filled[next++] = window.outer(at);
  return filled;
}

/** A patch outshines the usual object at this many times its contrast. What lies beside it is kept within the second factor of that, if it has this share of the usual depth, which a shadow's crescent has not. */
const OUTSHINING = { factor: 2, alike: 1.5, depth: 0.7, glowReach: 2 };
/** A patch of so many typical areas may be one object whose rim alone stands out. Its edge is lowered to these shares in turn. */
const RIMMED = { least: 1 / 3, most: 2, shares: [0.42, 0.36, 0] };

/** The patches that pass the threshold, each cut back to an edge of its own. */
export class Foreground {
  readonly patches: Int32Array[];
  /** Each pixel's contrast over that of its patch's edge, so that an object is what passes 1. */
  readonly strengths: Float32Array;
  private readonly blobsByPatch = new Map<Int32Array, Int32Array[]>();

  constructor(
    private readonly grid: Grid,
    private readonly contrast: Float32Array,
    private readonly threshold: number,
  ) {
    this.patches = blobsOf(grid, maskOf(contrast, threshold)).filter(({ length }) => length >= FEWEST_PIXELS);
    this.strengths = new Float32Array(contrast.length);
    for (const patch of this.patches) this.cut(patch, edgeOf(grid, contrast, patch));
  }

  private cut(patch: Int32Array, edge: number, part = patch): void {
    for (const at of part) this.strengths[at] = this.contrast[at] / Math.max(this.threshold, edge);
    const blobs = partsOf(
      this.grid,
      patch.filter((at) => this.strengths[at] > 1),
    )
      .filter(({ length }) => length >= FEWEST_PIXELS)
      .map((blob) => withHolesFilled(this.grid, blob))
      .filter((blob) => this.standsOut(blob));
    this.blobsByPatch.set(patch, blobs);
  }

  standsOut(pixels: Int32Array): boolean {
    return pixels.length >= FEWEST_PIXELS && contrastOf(pixels, this.contrast) > LEAST_LEAD * this.threshold;
  }

  /** With their holes filled. What lies in another's hole is part of it. */
  blobs(): Int32Array[] {
    const isTaken = new Uint8Array(this.contrast.length);
    const blobs: Int32Array[] = [];
    for (const blob of [...this.blobsByPatch.values()].flat().sort((a, b) => b.length - a.length)) {
      if (isTaken[blob[0]]) continue;
      for (const at of blob) isTaken[at] = 1;
      blobs.push(blob);
    }
    return blobs;
  }

  /** Lowers the edge of what looks like the usual object, but touches something far brighter, as a bean may touch a coin. */
  restoreOutshone(usual: { contrast: number; depth: number }): void {
    const { grid, contrast, strengths } = this;
    for (const patch of this.patches) {
      if (contrastOf(patch, contrast) < OUTSHINING.factor * usual.contrast) continue;
      const window = windowAround(grid, patch, 0);
      const bright = maskIn(
        window,
        patch.filter((at) => strengths[at] > 1),
      );
      const glow = boxBlurred(window, new Float32Array(bright), OUTSHINING.glowReach);
      for (const dim of partsOf(
        grid,
        patch.filter((at) => glow[window.inner(at)] < 0.01),
      ))
        if (
          OUTSHINING.alike * contrastOf(dim, contrast) > usual.contrast &&
          depthOf(grid, withHolesFilled(grid, dim)) > OUTSHINING.depth * usual.depth
        )
          this.cut(patch, edgeOf(grid, contrast, dim), dim);
    }
  }

  /** Lowers the edge of an oval patch that it would break up, as it does a bean of the background's own colour. */
  restoreBroken(area: number): void {
    const isOval = (pixels: Int32Array): boolean => ovalness(this.grid, pixels) >= OVALNESS.rough;
    for (const [patch, blobs] of this.blobsByPatch) {
      const mayBeOne = patch.length > RIMMED.least * area && patch.length < RIMMED.most * area;
      if (!mayBeOne || blobs.some(isOval) || !isOval(withHolesFilled(this.grid, patch))) continue;
      for (const share of RIMMED.shares) {
        this.cut(patch, share * contrastOf(patch, this.contrast));
        if (this.blobsByPatch.get(patch)?.some(isOval)) break;
      }
    }
  }
}

export function isCluttered(
  grid: Grid,
  contrast: Float32Array,
  objects: Int32Array[],
  scenery: Int32Array[],
): boolean {
  const covered = new Float32Array(contrast.length);
  for (const part of [...objects, ...scenery]) for (const at of part) covered[at] = 1;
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
