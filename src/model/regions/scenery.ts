// Tells a ruler, or the edge of the paper or tray, from the things that lie beside it.

import { eachNeighbour, type Grid, outlineAround, windowAround } from './blobs';
import { areaOf, OVALNESS, ovalness, ovalOf } from './ovals';
import { isWithin, type Piece, type Typical, usualOf } from './typical';

/** In pixels: how far a straight side may waver. */
const WAVER = 3;
/** The shortest straight side of scenery, as a share of the picture's longer side. Less will do where it leaves the picture. */
const STRAIGHT = { inside: 0.35, leaving: 0.12 };
/** A strip is at least this many times as long as it is wide. */
const SLIMNESS = 3;

/** That side is as long as this many objects, of which there must be a few that are no specks: a nail by itself is an object. */
const BESIDE = { lengths: 2.5, fewest: 2, leastDepth: 4 };
/** An object that touches scenery is within this factor of the typical area, and this share of its edge is free. */
const TOUCHING = { area: 2, freeEdge: 0.6 };

interface Straight {
  /** Of its longest straight side, in pixels. */
  length: number;
  /** Its own, and for a strip those between its sides: a clear ruler shows only its edges and its marks. */
  pixels: Int32Array;
}

function stripAround(grid: Grid, patch: Int32Array): Int32Array | null {
  const { long, short, angle } = ovalOf(grid, patch);
  if (long < SLIMNESS * short) return null;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const along = (at: number): number => (at % grid.cols) * cos + Math.floor(at / grid.cols) * sin;
  const across = (at: number): number => Math.floor(at / grid.cols) * cos - (at % grid.cols) * sin;
  const within = (place: (at: number) => number): ((at: number) => boolean) => {
    const low = patch.reduce((least, at) => Math.min(least, place(at)), Infinity) - WAVER;
    const high = patch.reduce((most, at) => Math.max(most, place(at)), -Infinity) + WAVER;
    return (at) => place(at) >= low && place(at) <= high;
  };
  const isAlong = within(along);
  const isAcross = within(across);
  const strip: number[] = [];
  for (let at = 0; at < grid.rows * grid.cols; at++) if (isAcross(at) && isAlong(at)) strip.push(at);
  return Int32Array.from(strip);
}

/** Null unless the patch has a long straight side, which no heap has. */
function straightOf(grid: Grid, patch: Int32Array): Straight | null {
  const side = Math.max(grid.rows, grid.cols);
  if (patch.length < STRAIGHT.leaving * side) return null;
  const window = windowAround(grid, patch, 0);
  const leaves =
    window.left === 0 ||
    window.top === 0 ||
    window.left + window.cols === grid.cols ||
    window.top + window.rows === grid.rows;
  const least = side * (leaves ? STRAIGHT.leaving : STRAIGHT.inside);
  if (Math.hypot(window.rows, window.cols) < least) return null;
  const corners = outlineAround(grid, patch, WAVER);
  const length = corners.reduce((longest, [x, y], i) => {
    const [nextX, nextY] = corners[(i + 1) % corners.length];
    return Math.max(longest, Math.hypot(nextX - x, nextY - y));
  }, 0);
  return length < least ? null : { length, pixels: stripAround(grid, patch) ?? patch };
}

export class Scenery {
  readonly parts: Int32Array[];
  private readonly covered: Uint8Array;

  constructor(
    private readonly grid: Grid,
    patches: Int32Array[],
    pieces: Piece[],
  ) {
    const straights = patches.flatMap((patch) => straightOf(grid, patch) ?? []);
    this.covered = new Uint8Array(grid.rows * grid.cols);
    this.cover(straights.map(({ pixels }) => pixels));
    const others = pieces.filter(({ pixels, depth }) => depth >= BESIDE.leastDepth && !this.holds(pixels));
    const least =
      others.length < BESIDE.fewest
        ? Infinity
        : BESIDE.lengths * usualOf(others, ({ oval }) => 2 * oval.long);
    this.parts = straights.filter(({ length }) => length > least).map(({ pixels }) => pixels);
    this.cover(this.parts);
  }

  private cover(parts: Int32Array[]): void {
    this.covered.fill(0);
    for (const part of parts) for (const at of part) this.covered[at] = 1;
  }

  holds(pixels: Int32Array): boolean {
    return this.covered[pixels[pixels.length >> 1]] === 1;
  }

  /** Whether something that it holds is an object that only touches it. */
  onlyTouches(pixels: Int32Array, strengths: Float32Array, typical: Typical): boolean {
    if (!isWithin(pixels.length / areaOf(typical.oval), TOUCHING.area)) return false;
    const own = new Set(pixels);
    let edge = 0;
    let free = 0;
    for (const at of pixels)
      eachNeighbour(this.grid, at, (other) => {
        if (own.has(other)) return;
        edge++;
        if (strengths[other] <= 1) free++;
      });
    return free > TOUCHING.freeEdge * edge && ovalness(this.grid, pixels) >= OVALNESS.fair;
  }
}
