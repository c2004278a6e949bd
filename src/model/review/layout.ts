import { UMAP } from 'umap-js';
import { range } from '../numeric/arrays';
import { type Dense, rowOf, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { type Random, shuffled } from '../numeric/random';

/** UMAP takes about twenty seconds on this many. */
const MAX_LANDMARKS = 4000;
/** UMAP's usual settings for a large collection. */
const NEIGHBOURS = 15;
const EPOCHS = 200;
/** The landmarks among which any other point is placed. */
const ANCHORS = 3;

function layOutLandmarks(engine: Engine, points: Dense, random: Random, onProgress: (share: number) => void): number[][] {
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

/** x and y for each point: UMAP on a sample, with the rest placed among their nearest sampled neighbours. */
export function layOut(engine: Engine, points: Dense, random: Random, onProgress: (share: number) => void): Float32Array {
  const sampled = shuffled(range(points.rows), random).slice(0, MAX_LANDMARKS);
  const landmarks = selectRows(points, sampled);
  const places = layOutLandmarks(engine, landmarks, random, onProgress);
  const positions = new Float32Array(2 * points.rows);
  if (sampled.length < points.rows) {
    const { indices } = nearestNeighbours(engine, points, landmarks, ANCHORS);
    for (let i = 0; i < points.rows; i++) {
      const anchors = Array.from(indices.subarray(i * ANCHORS, (i + 1) * ANCHORS), (landmark) => places[landmark]);
      // Averaging across a gap would strand the point between two clusters.
      const near = anchors.filter(([x, y]) => Math.hypot(x - anchors[0][0], y - anchors[0][1]) < 1);
      for (const axis of [0, 1])
        positions[2 * i + axis] = near.reduce((total, anchor) => total + anchor[axis], 0) / near.length + 0.05 * random.normal();
    }
  }
  for (const [landmark, i] of sampled.entries()) positions.set(places[landmark], 2 * i);
  return positions;
}
