// Ellipses, which describe seeds, cells and coins well enough to tell one from several.

import type { Grid } from './blobs';

/** In pixels. `long` and `short` are half axes, and `angle` is that of the long one. */
export interface Oval {
  x: number;
  y: number;
  long: number;
  short: number;
  angle: number;
}

/** The overlaps with its own oval from which a blob is roughly, fairly and surely one oval thing. */
export const OVALNESS = { rough: 0.75, fair: 0.85, sure: 0.93 };

export const areaOf = ({ long, short }: Oval): number => Math.PI * long * short;

/** The oval with the blob's middle and spread. */
export function ovalOf({ cols }: Grid, blob: Int32Array): Oval {
  let x = 0;
  let y = 0;
  for (const at of blob) {
    x += (at % cols) / blob.length;
    y += Math.floor(at / cols) / blob.length;
  }
  // A pixel has a spread of its own.
  let xx = 1 / 12;
  let yy = 1 / 12;
  let xy = 0;
  for (const at of blob) {
    const across = (at % cols) - x;
    const down = Math.floor(at / cols) - y;
    xx += (across * across) / blob.length;
    yy += (down * down) / blob.length;
    xy += (across * down) / blob.length;
  }
  const difference = Math.hypot(xx - yy, 2 * xy);
  return {
    x,
    y,
    long: Math.sqrt(2 * (xx + yy + difference)),
    short: Math.sqrt(2 * (xx + yy - difference)),
    angle: Math.atan2(2 * xy, xx - yy) / 2,
  };
}

/** How far out a pixel is: 0 at the oval's middle, and 1 on its edge. */
export function reachIn({ cols }: Grid, { x, y, long, short, angle }: Oval): (at: number) => number {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return (at) => {
    const across = (at % cols) - x;
    const down = Math.floor(at / cols) - y;
    return Math.sqrt(((across * cos + down * sin) / long) ** 2 + ((down * cos - across * sin) / short) ** 2);
  };
}

/** The blob's overlap with its own oval, as the intersection over the union. */
export function ovalness(grid: Grid, blob: Int32Array, oval = ovalOf(grid, blob)): number {
  const reach = reachIn(grid, oval);
  let shared = 0;
  for (const at of blob) if (reach(at) <= 1) shared++;
  return shared / (blob.length + areaOf(oval) - shared);
}

/** The pixels inside an oval that is grown by `factor`. */
export function pixelsOf(grid: Grid, oval: Oval, factor = 1): number[] {
  const reach = reachIn(grid, oval);
  const half = factor * Math.max(oval.long, oval.short);
  const pixels: number[] = [];
  for (let y = Math.max(0, Math.ceil(oval.y - half)); y <= Math.min(grid.rows - 1, oval.y + half); y++)
    for (let x = Math.max(0, Math.ceil(oval.x - half)); x <= Math.min(grid.cols - 1, oval.x + half); x++)
      if (reach(y * grid.cols + x) <= factor) pixels.push(y * grid.cols + x);
  return pixels;
}
