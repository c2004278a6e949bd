import { mean, placesWhere } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { lowestBy } from '../numeric/order';

/** A larger selection is stood for by this many of its items. */
const MOST_EXAMPLES = 200;
/** An item is judged by its nearest few examples, so a selection of two kinds finds both. */
const NEAREST_EXAMPLES = 3;

/** The `count` other rows of `points` (items × dimensions) that are most like the `chosen` rows, likest first. */
export function mostSimilar(engine: Engine, points: Dense, chosen: number[], count: number): number[] {
  const examples = selectRows(points, [...chosen].sort((a, b) => a - b).slice(0, MOST_EXAMPLES));
  const near = nearestNeighbours(
    engine,
    points,
    examples,
    Math.min(NEAREST_EXAMPLES, Math.ceil(examples.rows / 2)),
  );
  const distances = new Float32Array(points.rows).map((_, i) =>
    mean(near.distances.subarray(i * near.count, (i + 1) * near.count)),
  );
  const own = new Set(chosen);
  return lowestBy(
    placesWhere(points.rows, (i) => !own.has(i)),
    (i) => distances[i],
    count,
  );
}
