import type { ScoreSources } from '../evaluation/calibration';
import { type ClassScores, sumByClass } from '../mixture/class-scores';
import { logJoints } from '../mixture/densities';
import { observedCells } from '../mixture/gaps/gap-items';
import type { Mixture } from '../mixture/mixture';
import { argMax, concatenated } from '../numeric/arrays';
import { type Dense, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours, SAME_POINT } from '../numeric/neighbours';
import type { Stack } from '../numeric/stack';

/** What a model makes of each item, whatever its label. */
export interface ItemScores extends ScoreSources {
  /** The likeliest component, and the log density there. */
  component: Int32Array;
  typicality: Float32Array;
  /** Under the automatic recipe with labels: how far the item is from the nearest other labelled one, from 0 to 2. */
  distance?: Float32Array;
}

export function scoreItems(
  engine: Engine,
  mixture: Mixture,
  data: Stack,
  logPriors?: ClassScores,
): ItemScores {
  const { components } = mixture;
  const plain = logJoints(engine, mixture, data);
  const priorAt = ({ classes, values }: ClassScores, at: number): number =>
    values[Math.floor(at / components.length) * classes + components[at % components.length].classIndex];
  const joints = logPriors ? plain.map((joint, at) => joint + priorAt(logPriors, at)) : plain;
  const component = new Int32Array(data.count).map((_, i) =>
    argMax(joints, i * components.length, components.length),
  );
  const observed = observedCells(data);
  const typicality = Float32Array.from(component, (k, i) => {
    const logDensity = joints[i * components.length + k] - Math.log(components[k].weight);
    // An item with missing cells has the density of fewer, so it is scaled to a whole item's.
    return logDensity * ((data.rows * data.cols) / observed[i]);
  });
  return { mixture: sumByClass(mixture, joints), component, typicality };
}

/** How many labelled copies of an item can be passed over. */
export const MOST_COPIES = 4;

/** Between directions, so that a faint image is not near everything. Both matrices have a row per item. */
export function distancesToLabels(engine: Engine, points: Dense, labelled: Dense): Float32Array {
  const { count, distances } = nearestNeighbours(
    engine,
    unitRows(points),
    unitRows(labelled),
    1 + MOST_COPIES,
  );
  return new Float32Array(points.rows).map((_, i) =>
    Math.sqrt(distances.subarray(i * count, (i + 1) * count).find((distance) => distance > SAME_POINT) ?? 0),
  );
}

/** Puts together the scores of consecutive chunks of items. */
export function joinItemScores(chunks: ItemScores[]): ItemScores {
  const [first] = chunks;
  const classScores = (of: (chunk: ItemScores) => ClassScores | undefined): ClassScores => ({
    classes: of(first)?.classes ?? 0,
    values: concatenated(
      Float64Array,
      chunks.flatMap((chunk) => of(chunk)?.values ?? []),
    ),
  });
  return {
    mixture: classScores(({ mixture }) => mixture),
    labels: first.labels && classScores(({ labels }) => labels),
    component: concatenated(
      Int32Array,
      chunks.map(({ component }) => component),
    ),
    typicality: concatenated(
      Float32Array,
      chunks.map(({ typicality }) => typicality),
    ),
    distance:
      first.distance &&
      concatenated(
        Float32Array,
        chunks.flatMap(({ distance }) => distance ?? []),
      ),
  };
}
