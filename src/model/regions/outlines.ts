// Boxes and outlines, in pixels of the upright original.

import { range } from '../numeric/arrays';

export interface Box {
  x: number;
  y: number;
  w: number;
  h: number;
}

export type Point = [x: number, y: number];
export type Outline = Point[];

export interface Extent {
  width: number;
  height: number;
}

/** How a region's path ends, as the W3C's media fragments have it. */
export const fragmentOf = ({ x, y, w, h }: Box): string => `#xywh=${x},${y},${w},${h}`;

export const cornersOf = ({ x, y, w, h }: Box): Outline => [
  [x, y],
  [x + w, y],
  [x + w, y + h],
  [x, y + h],
];

/** In whole pixels, and cut to the picture. It has no size where the outline lies outside. */
export function boxAround(outline: Outline, { width, height }: Extent): Box {
  const span = (axis: number, most: number): [number, number] => {
    const [low, high] = [Math.min, Math.max].map((pick) =>
      Math.round(outline.reduce((found, point) => pick(found, point[axis]), outline[0][axis])),
    );
    return [Math.max(0, low), Math.min(most, high) - Math.max(0, low)];
  };
  const [x, w] = span(0, width);
  const [y, h] = span(1, height);
  return { x, y, w, h };
}

export function sharedArea(a: Box, b: Box): number {
  const w = Math.min(a.x + a.w, b.x + b.w) - Math.max(a.x, b.x);
  const h = Math.min(a.y + a.h, b.y + b.h) - Math.max(a.y, b.y);
  return w > 0 && h > 0 ? w * h : 0;
}

/** The intersection over the union. */
const overlapOf = (a: Box, b: Box): number => sharedArea(a, b) / (a.w * a.h + b.w * b.h - sharedArea(a, b));

/** Pairs of places in the two lists, each used once, the best first. */
export function matchBoxes(ours: Box[], theirs: Box[], leastOverlap: number): [number, number][] {
  const byTop = range(theirs.length).sort((a, b) => theirs[a].y - theirs[b].y);
  const pairs: [number, number, number][] = [];
  for (const [i, box] of ours.entries()) {
    // Boxes that overlap so much have their tops within this reach.
    const reach = (box.h * (1 - leastOverlap)) / leastOverlap;
    let low = 0;
    let high = byTop.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (theirs[byTop[middle]].y < box.y - reach) low = middle + 1;
      else high = middle;
    }
    for (; low < byTop.length && theirs[byTop[low]].y <= box.y + reach; low++) {
      const overlap = overlapOf(box, theirs[byTop[low]]);
      if (overlap >= leastOverlap) pairs.push([i, byTop[low], overlap]);
    }
  }
  const usedOurs = new Set<number>();
  const usedTheirs = new Set<number>();
  return pairs
    .sort((a, b) => b[2] - a[2])
    .filter(([i, j]) => !usedOurs.has(i) && !usedTheirs.has(j) && usedOurs.add(i) && usedTheirs.add(j))
    .map(([i, j]) => [i, j]);
}

export function encloses(outline: Outline, [x, y]: Point): boolean {
  let isInside = false;
  for (let i = 0, j = outline.length - 1; i < outline.length; j = i++) {
    const a = outline[i];
    const b = outline[j];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      isInside = !isInside;
  }
  return isInside;
}

export function areaWithin(outline: Outline): number {
  const twiceArea = outline.reduce((total, [x, y], i) => {
    const [nextX, nextY] = outline[(i + 1) % outline.length];
    return total + x * nextY - nextX * y;
  }, 0);
  return Math.abs(twiceArea) / 2;
}

const turnsRight = ([ax, ay]: Point, [bx, by]: Point, [cx, cy]: Point): boolean =>
  (bx - ax) * (cy - ay) > (by - ay) * (cx - ax);

/** The convex hull, by Andrew's monotone chain. */
export function hullOf(outline: Outline): Outline {
  const sorted = [...outline].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, [...sorted].reverse()].flatMap((points) => {
    const chain: Outline = [];
    for (const point of points) {
      while (chain.length > 1 && !turnsRight(chain[chain.length - 2], chain[chain.length - 1], point))
        chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

const TURNS_TRIED = 90;

/** The width is the narrowest gap that it would pass through, and the length is at right angles to that. */
export function measure(outline: Outline): { area: number; length: number; width: number } {
  const spans = range(TURNS_TRIED).map((turn) => {
    const cos = Math.cos((Math.PI * turn) / TURNS_TRIED);
    const sin = Math.sin((Math.PI * turn) / TURNS_TRIED);
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (const point of outline) {
      low = Math.min(low, point[0] * cos + point[1] * sin);
      high = Math.max(high, point[0] * cos + point[1] * sin);
    }
    return high - low;
  });
  const width = Math.min(...spans);
  return {
    area: areaWithin(outline),
    length: spans[(spans.indexOf(width) + TURNS_TRIED / 2) % TURNS_TRIED],
    width,
  };
}

/** The parts on either side of a line. One may be empty. */
export function splitOutline(outline: Outline, from: Point, to: Point): Outline[] {
  const sideOf = ([x, y]: Point): number =>
    (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
  return [1, -1].map((sign) =>
    outline.flatMap((point, i): Outline => {
      const next = outline[(i + 1) % outline.length];
      const here = sign * sideOf(point);
      const there = sign * sideOf(next);
      const along = here / (here - there);
      const crossing: Outline =
        here * there < 0
          ? [[point[0] + along * (next[0] - point[0]), point[1] + along * (next[1] - point[1])]]
          : [];
      return here >= 0 ? [point, ...crossing] : crossing;
    }),
  );
}

export interface Tiling {
  side: number;
  /** The share of a side that neighbours have in common. */
  overlap: number;
}

const strideOf = ({ side, overlap }: Tiling): number => Math.max(1, Math.round(side * (1 - overlap)));
const tilesAlong = (length: number, tiling: Tiling): number =>
  1 + Math.max(0, Math.ceil((length - tiling.side) / strideOf(tiling)));

export const countTiles = ({ width, height }: Extent, tiling: Tiling): number =>
  tilesAlong(width, tiling) * tilesAlong(height, tiling);

/** Row by row. The last of a row or column is moved in to end at the edge, so that all have one size. */
export function tilesOf({ width, height }: Extent, tiling: Tiling): Box[] {
  const w = Math.min(width, tiling.side);
  const h = Math.min(height, tiling.side);
  const starts = (length: number, side: number): number[] =>
    range(tilesAlong(length, tiling)).map((tile) => Math.min(tile * strideOf(tiling), length - side));
  return starts(height, h).flatMap((y) => starts(width, w).map((x) => ({ x, y, w, h })));
}

/** The pixels that a tile adds to those before it. */
export function areaAdded({ x, y, w, h }: Box, tiling: Tiling): number {
  const added = (start: number, side: number): number =>
    start === 0 ? side : start % strideOf(tiling) || strideOf(tiling);
  return added(x, w) * added(y, h);
}
