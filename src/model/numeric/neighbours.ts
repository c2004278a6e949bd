import { asRightFactor, type Dense, multiplyOnHeap, rowSpan, squaredLengths, transposed } from './dense';
import type { Engine } from './kernels/engine';

/** For each query, its `count` nearest points, nearest first. */
export interface Neighbours {
  count: number;
  indices: Int32Array;
  /** Squared. */
  distances: Float32Array;
}

/** A nearer point, in squared distance between directions, is the item itself or a copy. */
export const SAME_POINT = 1e-5;

const BLOCK_VALUES = 4e6;

/** Puts a point in its place among a query's neighbours, and drops the farthest. */
function insert(
  { count, indices, distances }: Neighbours,
  query: number,
  point: number,
  distance: number,
): void {
  let place = (query + 1) * count - 1;
  for (; place > query * count && distances[place - 1] > distance; place--) {
    distances[place] = distances[place - 1];
    indices[place] = indices[place - 1];
  }
  distances[place] = Math.max(0, distance);
  indices[place] = point;
}

/** Exact. When `queries` is `points`, a point is not its own neighbour. */
export function nearestNeighbours(engine: Engine, queries: Dense, points: Dense, wanted: number): Neighbours {
  const itself = queries === points;
  const count = Math.min(wanted, points.rows - Number(itself));
  const indices = new Int32Array(queries.rows * count);
  const distances = new Float32Array(queries.rows * count).fill(Infinity);
  const found = { count, indices, distances };
  const own = squaredLengths(queries);
  const theirs = squaredLengths(points);

  function search(from: number, { rows, cols, values }: Dense): void {
    for (let i = from; i < from + rows; i++) {
      const length = own[i];
      const last = (i + 1) * count - 1;
      let farthest = Infinity;
      for (let j = 0, at = (i - from) * cols; j < theirs.length; j++, at++) {
        const distance = length + theirs[j] - 2 * values[at];
        if (distance >= farthest || (itself && i === j)) continue;
        insert(found, i, j, distance);
        farthest = distances[last];
      }
    }
  }

  const blockRows = Math.max(256, Math.floor(BLOCK_VALUES / points.rows));
  engine.heap.scope(() => {
    const columns = asRightFactor(engine.heap, transposed(points));
    for (let from = 0; from < queries.rows && count > 0; from += blockRows) {
      const block = rowSpan(queries, from, Math.min(queries.rows, from + blockRows));
      engine.heap.scope(() => search(from, multiplyOnHeap(engine, block, columns)));
    }
  });
  return found;
}
