import { groupBy, mean, median, range } from '../numeric/arrays';
import { type Dense, rowOf, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { type Projection, principalComponents, project } from '../numeric/pca';
import { createRandom } from '../numeric/random';

/** Between unit vectors: a correlation of 0.99. */
const MAX_SQUARED_DISTANCE = 0.02;
/** A copy must also be far nearer than is usual among this many neighbours, or a run of look-alikes would count. */
const CROWD = 8;
const CROWD_RATIO = 0.12;
/** No shift of under a pixel accounts for more than this. */
const MAX_BEFORE_SHIFT = 0.15;

/** Thumbnails as unit vectors, so that brightness and contrast drop out. A flat one stays zero. */
export function directions(grey: Uint8Array, size: number): Dense {
  const points = { rows: grey.length / size, cols: size, values: new Float32Array(grey) };
  for (let i = 0; i < points.rows; i++) {
    const row = rowOf(points, i);
    const middle = mean(row);
    let squares = 0;
    for (let e = 0; e < size; e++) squares += (row[e] - middle) ** 2;
    const factor = squares > 0 ? 1 / Math.sqrt(squares) : 0;
    for (let e = 0; e < size; e++) row[e] = (row[e] - middle) * factor;
  }
  return points;
}

/** The squared distance left once a small shift is allowed for, since resizing can move an image by part of a pixel. */
function distanceAfterShift(a: Float32Array, b: Float32Array, side: number): number {
  let xx = 1e-9;
  let xy = 0;
  let yy = 1e-9;
  let xd = 0;
  let yd = 0;
  let dd = 0;
  const both = (e: number): number => a[e] + b[e];
  for (let e = 0; e < a.length; e++) {
    const dx = both(e % side < side - 1 ? e + 1 : e) - both(e % side > 0 ? e - 1 : e);
    const dy = both(e + side < a.length ? e + side : e) - both(e >= side ? e - side : e);
    const gap = a[e] - b[e];
    xx += dx * dx;
    xy += dx * dy;
    yy += dy * dy;
    xd += dx * gap;
    yd += dy * gap;
    dd += gap * gap;
  }
  return dd - (yy * xd * xd - 2 * xy * xd * yd + xx * yd * yd) / (xx * yy - xy * xy);
}

/** The direction in which a sample of thumbnails varies most. */
export const widestDirection = (engine: Engine, grey: Uint8Array, size: number): Projection =>
  principalComponents(engine, directions(grey, size), 1, createRandom(1));

/** Where each thumbnail lies along it. Copies lie close along any direction. */
export const placesAlong = (
  engine: Engine,
  grey: Uint8Array,
  size: number,
  direction: Projection,
): Float32Array => project(engine, directions(grey, size), direction).values;

/** Pairs of square thumbnails that show one picture, saved again, resized or brightened. Every pair is compared. */
export function nearPairs(engine: Engine, grey: Uint8Array, size: number): [number, number][] {
  const points = directions(grey, size);
  const items = range(points.rows).filter((i) => rowOf(points, i).some(Boolean));
  if (items.length < 2) return [];
  const window = selectRows(points, items);
  const { count, indices, distances } = nearestNeighbours(engine, window, window, CROWD);
  const pairs: [number, number][] = [];
  for (const [i, item] of items.entries()) {
    if (distances[i * count] > MAX_BEFORE_SHIFT) continue;
    const others = Array.from(indices.subarray(i * count, (i + 1) * count), (j) => items[j]);
    const gaps = others.map((other) =>
      distanceAfterShift(rowOf(points, item), rowOf(points, other), Math.sqrt(size)),
    );
    const limit = Math.min(MAX_SQUARED_DISTANCE, count < CROWD ? Infinity : CROWD_RATIO * median(gaps));
    for (const [j, other] of others.entries())
      if (gaps[j] < limit && distances[i * count + j] <= MAX_BEFORE_SHIFT) pairs.push([item, other]);
  }
  return pairs;
}

/** Joins sets that overlap. The results and their members ascend. */
export function mergeSets(sets: number[][]): number[][] {
  const parents = new Map<number, number>();
  const rootOf = (member: number): number => {
    let root = member;
    while ((parents.get(root) ?? root) !== root) root = parents.get(root) as number;
    parents.set(member, root);
    return root;
  };
  for (const set of sets) for (const member of set) parents.set(rootOf(member), rootOf(set[0]));
  return [
    ...groupBy(
      [...parents.keys()].sort((a, b) => a - b),
      rootOf,
    ).values(),
  ];
}
