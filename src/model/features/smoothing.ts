// Draws each image towards its nearest neighbours. It needs no labels, and takes out much of what is peculiar to one image.
import { type Dense, unitRows, withWidth } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours, SAME_POINT } from '../numeric/neighbours';
import { IMAGES_PER_NEIGHBOUR, SMOOTHING_NEIGHBOURS } from '../tuning';

export interface Smoothing {
  /** The neighbours' share in each round. */
  pull: number;
  rounds: number;
}

export const neighboursAmong = ({ rows }: Dense): number =>
  Math.min(SMOOTHING_NEIGHBOURS, Math.floor(rows / IMAGES_PER_NEIGHBOUR));

/** Link `e` pulls point `from[e]` towards reference point `to[e]`. */
interface Links {
  from: number[];
  to: number[];
  weights: number[];
}

/** Each point's nearest references by cosine, weighted by the cosine cubed. */
function linksOf(engine: Engine, points: Dense, reference: Dense): Links {
  const wanted = neighboursAmong(reference);
  const { count, indices, distances } = nearestNeighbours(
    engine,
    unitRows(points),
    unitRows(reference),
    wanted + 1,
  );
  const links: Links = { from: [], to: [], weights: [] };
  for (let i = 0; i < points.rows; i++) {
    const first = i * count + Number(distances[i * count] < SAME_POINT);
    for (let e = first; e < Math.min(first + wanted, (i + 1) * count); e++) {
      links.from.push(i);
      links.to.push(indices[e]);
      links.weights.push(Math.max(0, 1 - distances[e] / 2) ** 3);
    }
  }
  return links;
}

/** A point with no links stays where it is. */
function pulled(points: Dense, targets: Dense, { from, to, weights }: Links, pull: number): Dense {
  const { cols } = targets;
  const totals = new Float64Array(points.rows);
  for (const [e, i] of from.entries()) totals[i] += weights[e];
  const values = new Float32Array(points.rows * cols);
  for (let i = 0; i < points.rows; i++)
    for (let j = 0; j < cols; j++)
      values[i * cols + j] = points.values[i * points.cols + j] * (totals[i] > 0 ? 1 - pull : 1);
  for (const [e, i] of from.entries()) {
    const share = (pull * weights[e]) / (totals[i] || 1);
    for (let j = 0, at = to[e] * cols; j < cols; j++) values[i * cols + j] += share * targets.values[at + j];
  }
  return { rows: points.rows, cols, values };
}

const bothWays = ({ from, to, weights }: Links): Links => ({
  from: [...from, ...to],
  to: [...to, ...from],
  weights: [...weights, ...weights],
});

/** `values` has a row for each of `points`, and each row is drawn towards those of its point's neighbours. */
export function smoothedOverNeighbours(
  engine: Engine,
  points: Dense,
  values: Dense,
  { pull, rounds }: Smoothing,
): Dense {
  const links = bothWays(linksOf(engine, points, points));
  let smoothed = values;
  for (let round = 0; round < rounds; round++) smoothed = pulled(values, smoothed, links, pull);
  return smoothed;
}

export interface Smoother {
  /** For each way, the points (images × dimensions) smoothed. The result is the same in any batch. */
  smooth(points: Dense): Dense[];
  /** For each way, the sample before its last round. */
  ofSample: Dense[];
}

/** Smooths against `sample` in each of `ways`, which keeps the first `cols` dimensions. An image is never its own neighbour. */
export function smootherOf(engine: Engine, sample: Dense, ways: (Smoothing & { cols: number })[]): Smoother {
  const mutual = bothWays(linksOf(engine, sample, sample));
  const targets = ways.map(({ pull, rounds, cols }) => {
    let smoothed = withWidth(sample, cols);
    for (let round = 1; round < rounds; round++) smoothed = pulled(sample, smoothed, mutual, pull);
    return smoothed;
  });
  return {
    ofSample: targets,
    smooth(points) {
      const links = linksOf(engine, points, sample);
      return ways.map(({ pull }, way) => pulled(points, targets[way], links, pull));
    },
  };
}
