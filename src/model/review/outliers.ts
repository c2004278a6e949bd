import { clamp, mean } from '../numeric/arrays';
import { type Dense, rowSpan } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';

/** A sample of this size stands for a larger collection. */
export const MOST_REFERENCE = 6000;

/**
 * Each point's mean distance to its neighbours in `collection`, which is in random order and may be `points` itself.
 * The neighbours are many, so that a few strays cannot vouch for each other.
 */
export function outlierScores(engine: Engine, points: Dense, collection: Dense): Float32Array {
  const reference = rowSpan(collection, 0, Math.min(collection.rows, MOST_REFERENCE));
  const wanted = clamp(Math.round(reference.rows / 50), 5, 50);
  const scores = new Float32Array(points.rows);
  for (let from = 0; from < points.rows; from += MOST_REFERENCE) {
    const block =
      points === collection && from === 0
        ? reference
        : rowSpan(points, from, Math.min(points.rows, from + MOST_REFERENCE));
    const { count, distances } = nearestNeighbours(engine, block, reference, wanted);
    for (let i = 0; i < block.rows && count > 0; i++)
      scores[from + i] = mean(distances.subarray(i * count, (i + 1) * count).map(Math.sqrt));
  }
  return scores;
}
