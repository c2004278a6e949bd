// The built-in feature sets: one extractor's principal scores, or a join of several.
import { clamp, range } from '../numeric/arrays';
import { type Dense, scaleColumns, withWidth } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { type Projection, principalComponents, project, whiteningFactors } from '../numeric/pca';
import type { Random } from '../numeric/random';
import {
  EXTRACTOR_WHITENING,
  FEWEST_DIMENSIONS,
  ITEMS_PER_DIMENSION,
  JOIN_WHITENING,
  MAX_DIMENSIONS,
  SCORES_PER_EXTRACTOR,
} from '../tuning';

export const EXTRACTOR_NAMES = ['shape', 'parts', 'texture'] as const;
export const BUILT_IN_SETS = ['shape', 'parts', 'texture', 'shape+parts', 'shape+parts+texture'] as const;
export type ExtractorName = (typeof EXTRACTOR_NAMES)[number];
export type BuiltInSet = (typeof BUILT_IN_SETS)[number];

export interface BuiltInSpace {
  /** For each extractor, the variances of its scores. */
  variances: Float32Array[];
  /** As many as the collection's size can support in a mixture. */
  dimensions: number;
  joins: Partial<Record<BuiltInSet, Projection>>;
  /** The set to take where labels cannot choose. */
  natural: BuiltInSet;
}

export const extractorsOf = (set: BuiltInSet): ExtractorName[] => set.split('+') as ExtractorName[];

/** The first `each` scores of each extractor in the set, partly whitened. `scores` is images × (extractors · SCORES_PER_EXTRACTOR). */
function sideBySide(scores: Dense, variances: Float32Array[], set: BuiltInSet, each: number): Dense {
  const extractors = extractorsOf(set).map((name) => EXTRACTOR_NAMES.indexOf(name));
  const columns = extractors.flatMap((e) => range(each).map((j) => e * SCORES_PER_EXTRACTOR + j));
  const factors = extractors.flatMap((e) => whiteningFactors(variances[e], each, EXTRACTOR_WHITENING));
  const cols = columns.length;
  const values = new Float32Array(scores.rows * cols);
  for (let i = 0; i < scores.rows; i++)
    for (let j = 0; j < cols; j++)
      values[i * cols + j] = scores.values[i * scores.cols + columns[j]] * factors[j];
  return { rows: scores.rows, cols, values };
}

/** `scores` are those of a sample of `total` images. */
export function learnJoins(
  engine: Engine,
  scores: Dense,
  variances: Float32Array[],
  total: number,
  random: Random,
): Omit<BuiltInSpace, 'natural'> {
  const dimensions = clamp(
    Math.floor(total / ITEMS_PER_DIMENSION),
    Math.min(FEWEST_DIMENSIONS, Math.ceil(total / 4)),
    MAX_DIMENSIONS,
  );
  const joins: BuiltInSpace['joins'] = {};
  for (const set of BUILT_IN_SETS.filter((name) => extractorsOf(name).length > 1))
    joins[set] = principalComponents(
      engine,
      sideBySide(scores, variances, set, dimensions),
      MAX_DIMENSIONS,
      random,
    );
  return { variances, dimensions, joins };
}

/** Images × `dimensions`, with a mean variance of 1. */
export function narrowBuiltIn(
  engine: Engine,
  scores: Dense,
  space: BuiltInSpace,
  set: BuiltInSet,
  dimensions: number,
): Dense {
  const join = space.joins[set];
  if (!join) return sideBySide(scores, space.variances, set, dimensions);
  const joined = withWidth(
    project(engine, sideBySide(scores, space.variances, set, space.dimensions), join),
    dimensions,
  );
  return scaleColumns(joined, whiteningFactors(join.variances, dimensions, JOIN_WHITENING));
}

/** Images × (the set's extractors · SCORES_PER_EXTRACTOR), with a mean variance of 1. */
export const wideBuiltIn = (scores: Dense, space: BuiltInSpace, set: BuiltInSet): Dense =>
  sideBySide(scores, space.variances, set, SCORES_PER_EXTRACTOR);
