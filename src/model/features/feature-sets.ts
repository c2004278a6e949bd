// A feature set places each image as a point. The classifiers and the review tools see images only through this file.
import { type Dense, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { BUILT_IN_SETS, type BuiltInSet, type BuiltInSpace, narrowBuiltIn, wideBuiltIn } from './built-in-sets';

export const FEATURE_SETS = [...BUILT_IN_SETS] as const;
export type FeatureSetName = BuiltInSet;

/** Some images' scores, a row for each, and what was learned about them. */
export interface Described {
  builtIn: { scores: Dense; space: BuiltInSpace };
}

export interface FeatureSet {
  name: FeatureSetName;
  /** As many as a mixture should be given. */
  dimensions: number;
  /** Images × all its dimensions, for kernel ridge. */
  wide(): Dense;
  /** Images × `dimensions`, for a mixture. */
  narrow(dimensions: number): Dense;
}

export const selectImages = ({ builtIn }: Described, rows: ArrayLike<number>): Described => ({
  builtIn: { ...builtIn, scores: selectRows(builtIn.scores, rows) },
});

/** With no name, the set to take where labels cannot choose. */
export function featureSet(
  engine: Engine,
  { builtIn: { scores, space } }: Described,
  name: FeatureSetName = space.natural,
): FeatureSet {
  return {
    name,
    dimensions: space.dimensions,
    wide: () => wideBuiltIn(scores, space, name),
    narrow: (dimensions) => narrowBuiltIn(engine, scores, space, name, dimensions),
  };
}
