// A view is one descriptor, or a join of several, as coordinates for each image.
import { clamp, range } from '../numeric/arrays';
import { type Dense, denseFrom, withWidth } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { type Projection, principalComponents, project, whiteningFactors } from '../numeric/pca';
import type { Random } from '../numeric/random';
import type { Stack } from '../numeric/stack';

export const BASES = ['shape', 'parts', 'texture'] as const;
export const BUILT_IN_SETS = ['shape', 'parts', 'texture', 'shape+parts', 'shape+parts+texture'] as const;
export type Base = (typeof BASES)[number];
export type FeatureSetName = (typeof BUILT_IN_SETS)[number];

export const SCORES_PER_BASE = 128;
export const MAX_DIMENSIONS = 64;
const ITEMS_PER_DIMENSION = 50;
const BASE_WHITENING = 0.25;
const JOIN_WHITENING = 0.1;

export interface FeatureSpace {
  /** Of each base's scores. */
  variances: Float32Array[];
  /** As many as the collection's size can support in a mixture. */
  dimensions: number;
  joins: Partial<Record<FeatureSetName, Projection>>;
  /** The view to take where labels cannot choose. */
  natural: FeatureSetName;
}

const basesOf = (view: FeatureSetName): number[] => view.split('+').map((name) => BASES.indexOf(name as Base));

/** The first `each` scores of each base in the view, partly whitened, side by side. */
function sideBySide(scores: Dense, variances: Float32Array[], view: FeatureSetName, each: number): Dense {
  const bases = basesOf(view);
  const columns = bases.flatMap((b) => range(each).map((j) => b * SCORES_PER_BASE + j));
  const factors = bases.flatMap((b) => whiteningFactors(variances[b], each, BASE_WHITENING));
  return denseFrom(scores.rows, columns.length, (i, j) => scores.values[i * scores.cols + columns[j]] * factors[j]);
}

export function learnJoins(
  engine: Engine,
  scores: Dense,
  variances: Float32Array[],
  total: number,
  random: Random,
): Omit<FeatureSpace, 'natural'> {
  const dimensions = clamp(Math.floor(total / ITEMS_PER_DIMENSION), Math.min(16, Math.ceil(total / 4)), MAX_DIMENSIONS);
  const joins: FeatureSpace['joins'] = {};
  for (const view of BUILT_IN_SETS.filter((name) => name.includes('+'))) {
    joins[view] = principalComponents(engine, sideBySide(scores, variances, view, dimensions), MAX_DIMENSIONS, random);
  }
  return { variances, dimensions, joins };
}

/** The view in few enough dimensions for a mixture, with a mean variance of 1. */
export function narrowView(
  engine: Engine,
  scores: Dense,
  space: FeatureSpace,
  view: FeatureSetName,
  dimensions: number = space.dimensions,
): Dense {
  const join = space.joins[view];
  if (!join) return sideBySide(scores, space.variances, view, dimensions);
  const joined = withWidth(project(engine, sideBySide(scores, space.variances, view, space.dimensions), join), dimensions);
  const factors = whiteningFactors(join.variances, dimensions, JOIN_WHITENING);
  return { ...joined, values: joined.values.map((value, at) => value * factors[at % dimensions]) };
}

/** The view in full, for the classifier that learns from the labels alone. */
export const wideView = (scores: Dense, space: FeatureSpace, view: FeatureSetName): Dense =>
  sideBySide(scores, space.variances, view, SCORES_PER_BASE);

/** Each row as a 1×d matrix. */
export const asStack = ({ rows, cols, values }: Dense): Stack => ({
  count: rows,
  rows: 1,
  cols,
  values: new Float64Array(values),
});
