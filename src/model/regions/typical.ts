// The size and shape of a picture's typical object, which say what is a speck and what is several things.

import { bestBy, sum } from '../numeric/arrays';
import { depthsIn, type Grid, maskIn, windowAround } from './blobs';
import { type Scene, typicalIn } from './heaps';
import { areaOf, OVALNESS, type Oval, ovalness, ovalOf } from './ovals';

// These were chosen on the seeds, heaps and smears of docs/regions.md.
/** In pixels. Below the first depth a piece counts for less, as a speck does. Up to the second, as a coin is, it counts for no more than a seed. */
const DEPTHS = { full: 12, large: 30 };
/** Objects are taken to be ovals when this share of the pieces are. */
const OVAL_SHARE = 1 / 3;
/** A size is believed when so many pieces are within this factor of its area, or so many that lie alone. */
const WITNESSES = { factor: 1.5, pieces: 5, alone: 2 };
/** Where several ovals lie alone, not all are coins, and a heap's things are at least this share as wide as the narrowest. */
const LEAST_OF_ALONE = 0.75;
/** Specks are judged against this quantile of the objects: a small object that is left out is lost in silence. */
const LESSER = 0.3;

export interface Piece {
  pixels: Int32Array;
  /** The radius of the largest circle inside it. */
  depth: number;
  oval: Oval;
  ovalness: number;
  isAlone: boolean;
}

export interface Typical {
  depth: number;
  lesserDepth: number;
  oval: Oval;
  isOval: boolean;
}

export const isWithin = (ratio: number, factor: number): boolean => ratio < factor && ratio > 1 / factor;

export function depthOf(grid: Grid, pixels: Int32Array): number {
  const window = windowAround(grid, pixels, 1);
  return depthsIn(window, maskIn(window, pixels)).reduce((most, each) => Math.max(most, each), 0);
}

export function pieceOf(grid: Grid, pixels: Int32Array, isAlone: boolean): Piece {
  const oval = ovalOf(grid, pixels);
  return { pixels, depth: depthOf(grid, pixels), oval, ovalness: ovalness(grid, pixels, oval), isAlone };
}

const weightOf = ({ depth }: Piece): number =>
  depth < DEPTHS.full ? (depth / DEPTHS.full) ** 2 : Math.max(1, (depth / DEPTHS.large) ** 2);

/** A weighted quantile of some measure, and 0 where there are no pieces. */
export function usualOf(pieces: Piece[], measure: (piece: Piece) => number, share = 0.5): number {
  const weighed = pieces.map((piece) => ({
    value: measure(piece),
    weight: weightOf(piece),
  }));
  let rest = share * sum(weighed.map(({ weight }) => weight));
  for (const { value, weight } of weighed.sort((a, b) => a.value - b.value)) {
    rest -= weight;
    if (rest <= 0) return value;
  }
  return 0;
}

/** Where few things lie alone, their median may be a coin or a whole heap. The largest heap then says how large its things are. */
export function typicalOf(scene: Scene, blobs: Int32Array[], pieces: Piece[]): Typical {
  const ovals = pieces.filter((piece) => piece.ovalness >= OVALNESS.fair);
  const isOval = ovals.length >= OVAL_SHARE * pieces.length;
  const counted = isOval ? ovals : pieces;
  const usual = (measure: (piece: Piece) => number, share?: number): number =>
    usualOf(counted, measure, share);
  const typical = {
    depth: usual(({ depth }) => depth),
    lesserDepth: usual(({ depth }) => depth, LESSER),
    oval: {
      x: 0,
      y: 0,
      angle: 0,
      long: usual(({ oval }) => oval.long),
      short: usual(({ oval }) => oval.short),
    },
    isOval,
  };
  const witnesses = counted.filter(({ oval }) =>
    isWithin(areaOf(oval) / areaOf(typical.oval), WITNESSES.factor),
  );
  if (
    witnesses.length >= WITNESSES.pieces ||
    witnesses.filter(({ isAlone }) => isAlone).length >= WITNESSES.alone
  )
    return typical;
  const heaps = blobs.filter((blob) => ovalness(scene.grid, blob) < OVALNESS.sure);
  if (heaps.length === 0) return typical;
  const widths = ovals.filter(({ isAlone }) => isAlone).map(({ oval }) => oval.short);
  const leastShort = widths.length > 1 ? LEAST_OF_ALONE * Math.min(...widths) : 0;
  const oval = typicalIn(
    scene,
    bestBy(heaps, ({ length }) => length),
    leastShort,
  );
  return oval ? { depth: oval.short, lesserDepth: oval.short, oval, isOval: true } : typical;
}
