// Inspection by patches, after AnomalyDINO (Damm and others, 2025). A patch is strange when no good part has one like it.

import { TOKEN_WIDTH } from '../features/tokens';
import { argMax, mean, median, range } from '../numeric/arrays';
import { type Dense, rowOf } from '../numeric/dense';

/** Patches × TOKEN_WIDTH. Only a patch's direction counts, so each has a scale of its own. */
export type Directions = Int8Array;

/** What is kept of the good parts, for one block of the network. */
export interface GoodPatches {
  directions: Directions;
  /** For each patch, the number of the part that it came from. */
  owners: Float32Array;
}

export interface GrowingPatches extends GoodPatches {
  /** How far each was from those before it. */
  novelties: Float32Array;
}

/** Processors without VNNI add pairs of products in 16 bits, and would saturate on the full ±127. */
export const LARGEST_VALUE = 63;

export const patchCount = (directions: Directions): number => directions.length / TOKEN_WIDTH;
const directionAt = (directions: Directions, patch: number): Directions =>
  directions.subarray(patch * TOKEN_WIDTH, (patch + 1) * TOKEN_WIDTH);

export function directionsOf(tokens: Dense): Directions {
  const directions = new Int8Array(tokens.values.length);
  for (let patch = 0; patch < tokens.rows; patch++) {
    const row = rowOf(tokens, patch);
    let largest = Number.MIN_VALUE;
    for (let j = 0; j < row.length; j++) largest = Math.max(largest, Math.abs(row[j]));
    for (let j = 0; j < row.length; j++)
      directions[patch * row.length + j] = Math.round((LARGEST_VALUE * row[j]) / largest);
  }
  return directions;
}

export function inverseLengths(directions: Directions): Float32Array {
  return new Float32Array(patchCount(directions)).map((_, patch) => {
    let total = 0;
    for (let at = patch * TOKEN_WIDTH, end = at + TOKEN_WIDTH; at < end; at++)
      total += directions[at] * directions[at];
    return 1 / Math.sqrt(total || 1);
  });
}

export function selectDirections(directions: Directions, patches: number[]): Directions {
  const selected = new Int8Array(patches.length * TOKEN_WIDTH);
  for (const [i, patch] of patches.entries()) selected.set(directionAt(directions, patch), i * TOKEN_WIDTH);
  return selected;
}

export function joinPatches(parts: GoodPatches[]): GoodPatches {
  const owners = Float32Array.from(parts.flatMap((part) => [...part.owners]));
  const directions = new Int8Array(owners.length * TOKEN_WIDTH);
  parts.reduce((at, part) => {
    directions.set(part.directions, at);
    return at + part.directions.length;
  }, 0);
  return { directions, owners };
}

/** Takes the patches farthest first, and gives the distance at which each was taken. `cosines` is patches × patches. */
export function noveltiesOf(distances: Float32Array, cosines: Float32Array): Float32Array {
  const left = distances.slice();
  const novelties = distances.slice();
  const count = distances.length;
  for (let taken = 0; taken < count; taken++) {
    const next = argMax(left);
    novelties[next] = left[next];
    for (let other = 0; other < count; other++)
      left[other] = Math.min(left[other], 1 - cosines[next * count + other]);
    left[next] = Number.NEGATIVE_INFINITY;
  }
  return novelties;
}

/** The `most` patches of both that were newest when they came. It is PatchCore's greedy coreset, made one part at a time. */
export function thinned(kept: GrowingPatches, added: GrowingPatches, most: number): GrowingPatches {
  const { directions, owners } = joinPatches([kept, added]);
  const novelties = Float32Array.from([...kept.novelties, ...added.novelties]);
  const chosen = range(novelties.length)
    .sort((a, b) => novelties[b] - novelties[a])
    .slice(0, most);
  return {
    directions: selectDirections(directions, chosen),
    owners: Float32Array.from(chosen, (patch) => owners[patch]),
    novelties: Float32Array.from(chosen, (patch) => novelties[patch]),
  };
}

// These four were chosen on the bottles, aliens, screws and tiles of docs/inspection.md.
/** About the rounding of eight bits. */
export const LEAST_DISTANCE = 1e-3;
/** Fewer patches find smaller faults, and more specks of dust. */
const STRANGEST_SHARE = 0.006;
/** A part that differs a little all over, as in other light, is forgiven by this power of its median distance. More would forgive a wrong part. */
export const FORGIVENESS = 0.25;
/** The outermost patches differ even between good parts, because the frame cuts each part a little differently. */
const WEIGHT_AT_EDGE = 0.8;

/** Colour shows in the early blocks and shape in the late, so a patch's distance is the geometric mean of theirs. */
export const patchDistances = (ofBlocks: Float32Array[]): Float32Array =>
  ofBlocks[0].map((_, patch) =>
    Math.exp(mean(ofBlocks.map((each) => Math.log(each[patch] + LEAST_DISTANCE)))),
  );

/** `side` is that of the grid of patches. */
export function weightOfPatch(patch: number, side: number): number {
  const isAtEdge = [patch % side, Math.floor(patch / side)].some((at) => at === 0 || at === side - 1);
  return isAtEdge ? WEIGHT_AT_EDGE : 1;
}

export function heatMapOf(distances: Float32Array): Float32Array {
  const allowance = median(distances) ** FORGIVENESS;
  const side = Math.sqrt(distances.length);
  return distances.map((distance, patch) => (distance * weightOfPatch(patch, side)) / allowance);
}

export const strangestCount = (patches: number): number => Math.max(1, Math.round(STRANGEST_SHARE * patches));

export const strangestOf = (map: Float32Array): number =>
  Math.fround(mean(map.slice().sort().subarray(-strangestCount(map.length))));

/** A square RGB image, turned clockwise. */
export function turnedByQuarters(rgb: Uint8Array, quarters: number): Uint8Array {
  if (quarters === 0) return rgb;
  const side = Math.sqrt(rgb.length / 3);
  const turned = new Uint8Array(rgb.length);
  for (let y = 0; y < side; y++)
    for (let x = 0; x < side; x++)
      for (let c = 0; c < 3; c++) turned[3 * (x * side + side - 1 - y) + c] = rgb[3 * (y * side + x) + c];
  return turnedByQuarters(turned, quarters - 1);
}
