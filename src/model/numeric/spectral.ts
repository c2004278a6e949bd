import { bestBy, range, sum } from './arrays';
import { type Dense, denseFrom, multiply, squaredLengths, withWidth } from './dense';
import { kMeans } from './k-means';
import type { Engine } from './kernels/engine';
import { nearestNeighbours } from './neighbours';
import { eigen, orthonormal } from './pca';
import type { Random } from './random';

/** Enough to hold a cluster together, and few enough not to bridge two. */
const NEIGHBOURS = 10;
/** The leading eigenvalues lie close together, so the subspace iteration needs spare vectors and many steps. */
const SPARE_VECTORS = 6;
const ROUNDS = 12;
/** More steps without orthonormalising would lose the later vectors to rounding. */
const STEPS_PER_ROUND = 12;
/** Of k-means, whose best is kept. */
const RESTARTS = 10;
/** The walk's chance of staying put, so that no eigenvalue is near −1. */
const LAZINESS = 0.3;

/** One step of the lazy walk, both ways along each edge. Point i's edges are the `count` from i · `count`. */
function step(
  { rows, cols, values: from }: Dense,
  count: number,
  indices: Int32Array,
  weights: Float64Array,
): Dense {
  const values = new Float32Array(from.length);
  for (let at = 0; at < from.length; at++) values[at] = LAZINESS * from[at];
  for (let edge = 0; edge < indices.length; edge++) {
    const own = Math.floor(edge / count) * cols;
    const other = indices[edge] * cols;
    const weight = weights[edge];
    for (let c = 0; c < cols; c++) {
      values[own + c] += weight * from[other + c];
      values[other + c] += weight * from[own + c];
    }
  }
  return { rows, cols, values };
}

/** The leading eigenvectors of the normalised nearest-neighbour graph, a row per point. */
export function spectralEmbedding(engine: Engine, points: Dense, vectors: number, random: Random): Dense {
  const { count, indices } = nearestNeighbours(
    engine,
    points,
    points,
    Math.min(NEIGHBOURS, Math.ceil(points.rows / (2 * vectors))),
  );
  const { rows } = points;
  const cols = vectors + SPARE_VECTORS;
  const degrees = new Float64Array(rows).fill(count);
  for (const j of indices) degrees[j]++;
  const weights = Float64Array.from(
    indices,
    (j, edge) => (1 - LAZINESS) / Math.sqrt(degrees[Math.floor(edge / count)] * degrees[j]),
  );
  const walk = (from: Dense): Dense => step(from, count, indices, weights);
  let span = denseFrom(rows, cols, random.normal);
  for (let round = 0; round < ROUNDS; round++)
    span = orthonormal(engine, range(STEPS_PER_ROUND).reduce(walk, span));
  return withWidth(multiply(engine, span, eigen(multiply(engine, span, walk(span), true)).vectors), vectors);
}

export function spectralGroups(embedding: Dense, groups: number, random: Random): Int32Array {
  const leading = withWidth(embedding, groups);
  const lengths = squaredLengths(leading);
  const points = {
    count: leading.rows,
    size: groups,
    values: leading.values.map((value, at) => value / Math.sqrt(lengths[Math.floor(at / groups)] || 1)),
  };
  return bestBy(
    range(RESTARTS).map(() => kMeans(points, groups, random)),
    ({ distances }) => -sum(distances),
  ).groups;
}
