// Finds the objects on a plain background, and parts those that touch.

import { sum } from '../numeric/arrays';
import { distancesFromBackground, labOf } from './background';
import { boxBlurred, type Grid, outlineAround } from './blobs';
import { contrastOf, FEWEST_PIXELS, Foreground, isCluttered, thresholdOf } from './foreground';
import { partHeap, type Scene } from './heaps';
import { partAtNecks } from './necks';
import type { Outline } from './outlines';
import { areaOf, OVALNESS, ovalness } from './ovals';
import { Scenery } from './scenery';
import { withoutShadow } from './shadows';
import { depthOf, isWithin, type Piece, pieceOf, type Typical, typicalOf, usualOf } from './typical';

export interface FinderSettings {
  /** Above 1 it finds fainter objects. */
  sensitivity: number;
  /** Above 1 it parts touching objects more readily, and at 0 never. */
  splitting: number;
  /** The least area of an object, as a share of a typical one's. */
  smallest: number;
}

// These were chosen on the seeds, heaps and smears of docs/regions.md.
/** A roughly oval blob of up to so many typical areas is one thing, whatever notches it has. */
const LARGEST_SINGLE = 1.35;
/** Ovals that leave more of a blob than this do not describe it. */
const MOST_UNCLAIMED = 0.35;
/** What is left between the things of a heap is another when it has these shares of the typical area and depth. */
const LEAST_REST = { area: 0.25, depth: 0.6 };

/** The quantile of the objects that stands for the faint and small ones. */
const FAINT = 0.15;
/** What touches a ruler is taken for an object only within this factor of the usual contrast. */
const ALIKE_CONTRAST = 1.4;

/** A first parting, before anything is known of the objects' size. */
function piecesIn({ grid, strengths }: Scene, blob: Int32Array): Piece[] {
  const isOne = ovalness(grid, blob) >= OVALNESS.sure;
  const parts = isOne
    ? []
    : partAtNecks(grid, blob, strengths, 0, 1).filter(({ length }) => length >= FEWEST_PIXELS);
  return parts.length > 1 ? parts.map((part) => pieceOf(grid, part, false)) : [pieceOf(grid, blob, true)];
}

function thingsIn(scene: Scene, blob: Int32Array, typical: Typical, splitting: number): Int32Array[] {
  const { grid, strengths } = scene;
  const area = areaOf(typical.oval);
  const mayBeOne = blob.length * splitting < LARGEST_SINGLE * area;
  if (splitting === 0 || (typical.isOval && mayBeOne && ovalness(grid, blob) > OVALNESS.rough)) return [blob];
  const atNecks = (pixels: Int32Array): Int32Array[] =>
    partAtNecks(grid, pixels, strengths, typical.depth, splitting);
  const pieces = atNecks(blob);
  if (!typical.isOval || mayBeOne || pieces.every((piece) => ovalness(grid, piece) >= OVALNESS.sure))
    return pieces;
  const heap = partHeap(scene, blob, pieces, typical.oval);
  const unclaimed = sum(heap.rest.map(({ length }) => length)) / blob.length;
  if (heap.things.length === 0 || unclaimed > MOST_UNCLAIMED) return pieces;
  const others = heap.rest
    .filter(({ length }) => length > LEAST_REST.area * area)
    .flatMap(atNecks)
    .filter((rest) => depthOf(grid, rest) > LEAST_REST.depth * typical.depth);
  return [...heap.things, ...others];
}

/** `isBusy` says that the background is not plain, so that any outlines are in doubt. */
export function findObjects(
  grid: Grid,
  rgb: Uint8Array,
  { sensitivity, splitting, smallest }: FinderSettings,
): { outlines: Outline[]; isBusy: boolean } {
  const lab = labOf(rgb);
  const contrast = boxBlurred(grid, distancesFromBackground(grid, lab), 1);
  const threshold = thresholdOf(contrast, sensitivity);
  if (threshold === null) return { outlines: [], isBusy: true };
  const foreground = new Foreground(grid, contrast, threshold);
  const scene = { grid, strengths: foreground.strengths, lightness: lab[0] };

  const blobs = foreground.blobs();
  const allPieces = blobs.flatMap((blob) => piecesIn(scene, blob));
  const scenery = new Scenery(grid, foreground.patches, allPieces);
  const pieces = allPieces.filter(({ pixels }) => !scenery.holds(pixels));
  const typical = typicalOf(
    scene,
    blobs.filter((blob) => !scenery.holds(blob)),
    pieces,
  );
  const contrastAt = (share: number): number =>
    usualOf(pieces, ({ pixels }) => contrastOf(pixels, contrast), share);
  foreground.restoreOutshone({
    depth: usualOf(pieces, ({ depth }) => depth, FAINT),
    contrast: contrastAt(FAINT),
  });
  if (typical.isOval) foreground.restoreBroken(areaOf(typical.oval));

  const fewestPixels = smallest * Math.PI * typical.lesserDepth ** 2;
  const usualContrast = contrastAt(0.5);
  const thingsBeside = (part: Int32Array): Int32Array[] =>
    typical.isOval
      ? partHeap(scene, part, [], typical.oval).things
      : thingsIn(scene, part, typical, splitting);
  const onlyTouches = (pixels: Int32Array): boolean =>
    isWithin(contrastOf(pixels, contrast) / usualContrast, ALIKE_CONTRAST) &&
    scenery.onlyTouches(pixels, scene.strengths, typical);
  const objects = foreground
    .blobs()
    .flatMap((blob) => (scenery.holds(blob) ? thingsBeside(blob) : thingsIn(scene, blob, typical, splitting)))
    .filter((pixels) => pixels.length >= fewestPixels && foreground.standsOut(pixels))
    .filter((pixels) => !scenery.holds(pixels) || onlyTouches(pixels))
    .map((pixels) => withoutShadow(grid, lab, scene.strengths, pixels))
    .sort((a, b) => a[0] - b[0]);
  return {
    outlines: objects.map((pixels) => outlineAround(grid, pixels)),
    isBusy: isCluttered(grid, contrast, objects, scenery.parts),
  };
}
