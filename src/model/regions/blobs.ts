// Operations on maps of pixels, row by row.

import type { Outline, Point } from './outlines';

export interface Grid {
  rows: number;
  cols: number;
}

/** Calls `visit` with each of a pixel's four neighbours. */
export function eachNeighbour({ rows, cols }: Grid, at: number, visit: (other: number) => void): void {
  const x = at % cols;
  if (x > 0) visit(at - 1);
  if (x < cols - 1) visit(at + 1);
  if (at >= cols) visit(at - cols);
  if (at < (rows - 1) * cols) visit(at + cols);
}

/** The pixels of each connected patch of one value, other than `ignored`. The first of each is its top left. */
export function blobsOf(grid: Grid, values: ArrayLike<number>, ignored = 0): Int32Array[] {
  const queue = new Int32Array(values.length);
  const isTaken = new Uint8Array(values.length);
  const blobs = [] as Int32Array[];
  let end = 0;
  let value = 0;
  const take = (at: number): void => {
    if (isTaken[at] || values[at] !== value) return;
    isTaken[at] = 1;
    queue[end++] = at;
  };
  for (let seed = 0; seed < values.length; seed++) {
    if (isTaken[seed] || values[seed] === ignored) continue;
    const first = end;
    value = values[seed];
    take(seed);
    for (let next = first; next < end; next++) eachNeighbour(grid, queue[next], take);
    blobs.push(queue.subarray(first, end));
  }
  return blobs;
}

/** A mean over a square of 2·reach + 1 pixels a side. */
export function boxBlurred({ rows, cols }: Grid, values: Float32Array, reach: number): Float32Array {
  const rowAt = (y: number): number => cols * Math.min(rows - 1, Math.max(0, y));
  const share = 1 / (2 * reach + 1) ** 2;
  const blurred = new Float32Array(values.length);
  const columns = new Float64Array(cols);
  for (let y = -reach; y <= reach; y++) for (let x = 0; x < cols; x++) columns[x] += values[rowAt(y) + x];
  for (let y = 0; y < rows; y++) {
    let total = 0;
    for (let x = -reach; x <= reach; x++) total += columns[Math.min(cols - 1, Math.max(0, x))];
    for (let x = 0; x < cols; x++) {
      blurred[y * cols + x] = total * share;
      total += columns[Math.min(cols - 1, x + reach + 1)] - columns[Math.max(0, x - reach)];
    }
    const entering = rowAt(y + reach + 1);
    const leaving = rowAt(y - reach);
    for (let x = 0; x < cols; x++) columns[x] += values[entering + x] - values[leaving + x];
  }
  return blurred;
}

/** A rectangle of a larger grid. It may reach past that grid's edges. */
export interface Window extends Grid {
  /** A pixel of the larger grid as one of the window, and the reverse. */
  inner(at: number): number;
  outer(at: number): number;
  left: number;
  top: number;
}

/** With `staysInside`, the margin stops at the grid's edges. */
export function windowAround(grid: Grid, pixels: Int32Array, margin: number, staysInside = false): Window {
  let left = grid.cols;
  let right = 0;
  let top = grid.rows;
  let bottom = 0;
  for (const at of pixels) {
    const y = (at / grid.cols) | 0;
    const x = at - y * grid.cols;
    left = Math.min(left, x - margin);
    right = Math.max(right, x + margin + 1);
    top = Math.min(top, y - margin);
    bottom = Math.max(bottom, y + margin + 1);
  }
  if (staysInside) {
    left = Math.max(0, left);
    top = Math.max(0, top);
    right = Math.min(grid.cols, right);
    bottom = Math.min(grid.rows, bottom);
  }
  const cols = right - left;
  return {
    rows: bottom - top,
    cols,
    left,
    top,
    inner: (at) => (((at / grid.cols) | 0) - top) * cols + (at % grid.cols) - left,
    outer: (at) => (((at / cols) | 0) + top) * grid.cols + (at % cols) + left,
  };
}

export function maskIn(window: Window, pixels: Int32Array): Uint8Array {
  const mask = new Uint8Array(window.rows * window.cols);
  for (const at of pixels) mask[window.inner(at)] = 1;
  return mask;
}

/** The connected parts of some pixels. */
export function partsOf(grid: Grid, pixels: Int32Array): Int32Array[] {
  if (pixels.length === 0) return [];
  const window = windowAround(grid, pixels, 0);
  return blobsOf(window, maskIn(window, pixels)).map((part) => part.map(window.outer));
}

/** Each pixel's exact distance from the nearest that is not in the mask. The picture's edge does not count. */
export function depthsIn({ rows, cols }: Grid, mask: Uint8Array): Float32Array {
  const upright = new Float32Array(mask.length);
  for (let at = 0; at < mask.length; at++)
    upright[at] = mask[at] ? (at < cols ? rows : upright[at - cols] + 1) : 0;
  for (let at = mask.length - cols - 1; at >= 0; at--)
    upright[at] = Math.min(upright[at], upright[at + cols] + 1);
  const depths = new Float32Array(mask.length);
  for (let at = 0; at < mask.length; at++) {
    if (!mask[at]) continue;
    const x = at % cols;
    let least = upright[at] ** 2;
    for (let step = 1; step * step < least; step++) {
      if (x >= step) least = Math.min(least, step * step + upright[at - step] ** 2);
      if (x + step < cols) least = Math.min(least, step * step + upright[at + step] ** 2);
    }
    depths[at] = Math.sqrt(least);
  }
  return depths;
}

/** Douglas and Peucker's method. It keeps both ends. */
function simplified(line: Outline, tolerance: number): Outline {
  const kept = new Uint8Array(line.length);
  const spans = [[0, line.length - 1]];
  for (const [first, last] of spans) {
    const [ax, ay] = line[first];
    const [bx, by] = line[last];
    const length = Math.hypot(bx - ax, by - ay);
    let farthest = -1;
    let most = tolerance;
    for (let i = first + 1; i < last; i++) {
      const [x, y] = line[i];
      const distance =
        length > 0
          ? Math.abs((bx - ax) * (y - ay) - (by - ay) * (x - ax)) / length
          : Math.hypot(x - ax, y - ay);
      if (distance > most) {
        farthest = i;
        most = distance;
      }
    }
    kept[first] = kept[last] = 1;
    if (farthest >= 0) spans.push([first, farthest], [farthest, last]);
  }
  return line.filter((_, i) => kept[i]);
}

/** In pixels. It smooths the steps of a slanting edge. */
const OUTLINE_TOLERANCE = 0.9;
const STEPS: Point[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** Walks clockwise round the edges of the blob whose top left pixel is `first`. */
export function outlineOf(
  { rows, cols }: Grid,
  values: ArrayLike<number>,
  first: number,
  tolerance = OUTLINE_TOLERANCE,
): Outline {
  const isIn = (x: number, y: number): boolean =>
    x >= 0 && x < cols && y >= 0 && y < rows && values[y * cols + x] === values[first];
  const corners: Outline = [[first % cols, Math.floor(first / cols)]];
  let [x, y] = corners[0];
  let heading = 0;
  do {
    const [dx, dy] = STEPS[heading];
    x = x + dx;
    y = y + dy;
    const right = isIn(x + (dx - dy - 1) / 2, y + (dy + dx - 1) / 2);
    const left = isIn(x + (dx + dy - 1) / 2, y + (dy - dx - 1) / 2);
    const turn = !right ? 1 : left ? 3 : 0;
    if (turn > 0) corners.push([x, y]);
    heading = (heading + turn) % 4;
  } while (x !== corners[0][0] || y !== corners[0][1]);
  const smooth = simplified(corners, tolerance);
  return (smooth.length > 4 ? smooth : corners).slice(0, -1);
}

/** The outline of a blob whose first pixel is its top left. */
export function outlineAround(grid: Grid, blob: Int32Array, tolerance?: number): Outline {
  const window = windowAround(grid, blob, 0);
  const outline = outlineOf(window, maskIn(window, blob), window.inner(blob[0]), tolerance);
  return outline.map(([x, y]) => [x + window.left, y + window.top]);
}
