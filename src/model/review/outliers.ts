import { clamp, mean, range } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { type Random, shuffled } from '../numeric/random';

/** A sample of this size stands for a larger collection. */
const MAX_REFERENCE = 6000;

/** Each point's mean distance to its neighbours. They are many, so that a few strays cannot vouch for each other. */
export function outlierScores(engine: Engine, points: Dense, random: Random): Float32Array {
  const reference =
    points.rows <= MAX_REFERENCE ? points : selectRows(points, shuffled(range(points.rows), random).slice(0, MAX_REFERENCE));
  const { count, distances } = nearestNeighbours(engine, points, reference, clamp(Math.round(reference.rows / 50), 5, 50));
  return new Float32Array(points.rows).map((_, i) =>
    count > 0 ? mean(distances.subarray(i * count, (i + 1) * count).map(Math.sqrt)) : 0,
  );
}
