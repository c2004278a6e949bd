import { type Dense, multiply, rowSpan, squaredLengths, transposed } from './dense';
import type { Engine } from './kernels/engine';

/** For each query, its `count` nearest points, nearest first. */
export interface Neighbours {
  count: number;
  indices: Int32Array;
  /** Squared. */
  distances: Float32Array;
}

const BLOCK_VALUES = 4e6;

/** Exact. When `queries` is `points`, a point is not its own neighbour. */
export function nearestNeighbours(engine: Engine, queries: Dense, points: Dense, wanted: number): Neighbours {
  const itself = queries === points;
  const count = Math.min(wanted, points.rows - Number(itself));
  const indices = new Int32Array(queries.rows * count);
  const distances = new Float32Array(queries.rows * count).fill(Infinity);
  const [own, theirs] = [squaredLengths(queries), squaredLengths(points)];
  const columns = transposed(points);
  const blockRows = Math.max(256, Math.floor(BLOCK_VALUES / points.rows));
  for (let from = 0; from < queries.rows && count > 0; from += blockRows) {
    const products = multiply(engine, rowSpan(queries, from, Math.min(queries.rows, from + blockRows)), columns);
    for (let i = from; i < from + products.rows; i++) {
      const last = (i + 1) * count - 1;
      for (let j = 0, at = (i - from) * points.rows; j < points.rows; j++, at++) {
        const distance = own[i] + theirs[j] - 2 * products.values[at];
        if (distance >= distances[last] || (itself && i === j)) continue;
        let place = last;
        for (; place > i * count && distances[place - 1] > distance; place--) {
          distances[place] = distances[place - 1];
          indices[place] = indices[place - 1];
        }
        distances[place] = Math.max(0, distance);
        indices[place] = j;
      }
    }
  }
  return { count, indices, distances };
}
