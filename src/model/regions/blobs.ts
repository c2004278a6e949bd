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
  function along(
    from: Float32Array,
    lines: number,
    length: number,
    lineStep: number,
    step: number,
  ): Float32Array {
    const to = new Float32Array(from.length);
    for (let line = 0; line < lines; line++) {
      const first = line * lineStep;
      let total = 0;
      for (let i = -reach; i <= reach; i++)
        total += from[first + Math.min(length - 1, Math.max(0, i)) * step];
      for (let i = 0; i < length; i++) {
        to[first + i * step] = total / (2 * reach + 1);
        total +=
          from[first + Math.min(length - 1, i + reach + 1) * step] -
          from[first + Math.max(0, i - reach) * step];
      }
    }
    return to;
  }
  return along(along(values, rows, cols, cols, 1), cols, rows, 1, cols);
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
export function outlineOf({ rows, cols }: Grid, values: ArrayLike<number>, first: number): Outline {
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
  const smooth = simplified(corners, OUTLINE_TOLERANCE);
  return (smooth.length > 4 ? smooth : corners).slice(0, -1);
}
