import { UMAP } from 'umap-js';
import { groupBy, range } from '../numeric/arrays';
import { type Dense, rowOf, rowSpan, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { type Random, shuffled } from '../numeric/random';

/** UMAP takes some seconds on this many. */
export const MAX_LANDMARKS = 4000;
/** UMAP's usual settings for a large collection. */
const NEIGHBOURS = 15;
const EPOCHS = 200;
/** The landmarks among which any other point is placed. */
const ANCHORS = 3;
/** Past `from` points, each is compared only with the landmarks around the nearest of a few hubs. */
const SHORTCUT = { from: 50_000, hubs: 128, landmarks: 384 };

function layOutLandmarks(
  engine: Engine,
  points: Dense,
  random: Random,
  onProgress: (share: number) => void,
): number[][] {
  const rows = range(points.rows);
  if (points.rows <= NEIGHBOURS) return rows.map((i) => [rowOf(points, i)[0], rowOf(points, i)[1] ?? 0]);
  const { count, indices, distances } = nearestNeighbours(engine, points, points, NEIGHBOURS - 1);
  const umap = new UMAP({ nNeighbors: NEIGHBOURS, nEpochs: EPOCHS, minDist: 0.1, random: random.uniform });
  umap.setPrecomputedKNN(
    rows.map((i) => [i, ...indices.subarray(i * count, (i + 1) * count)]),
    rows.map((i) => [0, ...distances.subarray(i * count, (i + 1) * count).map(Math.sqrt)]),
  );
  umap.initializeFit(rows.map((i) => [...rowOf(points, i)]));
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    umap.step();
    if (epoch % 10 === 0) onProgress(epoch / EPOCHS);
  }
  return umap.getEmbedding();
}

/** points × ANCHORS, nearest first. */
export function anchorsOf(engine: Engine, points: Dense, landmarks: Dense): Int32Array {
  if (points.rows < SHORTCUT.from || landmarks.rows <= SHORTCUT.landmarks)
    return nearestNeighbours(engine, points, landmarks, ANCHORS).indices;
  const hubs = rowSpan(landmarks, 0, SHORTCUT.hubs);
  const around = nearestNeighbours(engine, hubs, landmarks, SHORTCUT.landmarks).indices;
  const hubOf = nearestNeighbours(engine, points, hubs, 1).indices;
  const anchors = new Int32Array(points.rows * ANCHORS);
  for (const [hub, members] of groupBy(hubOf.keys(), (i) => hubOf[i])) {
    const near = around.subarray(hub * SHORTCUT.landmarks, (hub + 1) * SHORTCUT.landmarks);
    const { indices } = nearestNeighbours(
      engine,
      selectRows(points, members),
      selectRows(landmarks, near),
      ANCHORS,
    );
    for (let e = 0; e < indices.length; e++)
      anchors[members[Math.floor(e / ANCHORS)] * ANCHORS + (e % ANCHORS)] = near[indices[e]];
  }
  return anchors;
}

/** x and y for each point, among those of its anchors. `places` has x and y for each landmark. */
export function placeByAnchors(places: Float32Array, anchors: Int32Array, random: Random): Float32Array {
  const positions = new Float32Array((2 * anchors.length) / ANCHORS);
  for (let i = 0; i * ANCHORS < anchors.length; i++) {
    const first = 2 * anchors[i * ANCHORS];
    let x = 0;
    let y = 0;
    let count = 0;
    for (let nth = 0; nth < ANCHORS; nth++) {
      const at = 2 * anchors[i * ANCHORS + nth];
      // Averaging across a gap would strand the point between two clusters.
      if ((places[at] - places[first]) ** 2 + (places[at + 1] - places[first + 1]) ** 2 >= 1) continue;
      x += places[at];
      y += places[at + 1];
      count++;
    }
    positions[2 * i] = x / count + 0.05 * random.normal();
    positions[2 * i + 1] = y / count + 0.05 * random.normal();
  }
  return positions;
}

/** x and y for each point: UMAP on a sample, with the rest placed among their nearest sampled neighbours. */
export function layOut(
  engine: Engine,
  points: Dense,
  random: Random,
  onProgress: (share: number) => void,
): Float32Array {
  const sampled = shuffled(range(points.rows), random).slice(0, MAX_LANDMARKS);
  const landmarks = selectRows(points, sampled);
  const places = Float32Array.from(layOutLandmarks(engine, landmarks, random, onProgress).flat());
  const positions =
    sampled.length < points.rows
      ? placeByAnchors(places, anchorsOf(engine, points, landmarks), random)
      : new Float32Array(places.length);
  for (const [landmark, i] of sampled.entries())
    positions.set(places.subarray(2 * landmark, 2 * landmark + 2), 2 * i);
  return positions;
}
