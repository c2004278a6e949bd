// A feature set places each image as a point. The classifiers and the review tools see images only through this file.
import { sum } from '../numeric/arrays';
import { type Dense, denseFrom, joinColumns, selectRows, withWidth } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { PRETRAINED_DIMENSIONS } from '../tuning';
import {
  BUILT_IN_SETS,
  type BuiltInSet,
  type BuiltInSpace,
  narrowBuiltIn,
  wideBuiltIn,
} from './built-in-sets';
import { PRETRAINED_SETS, type PretrainedSet, type SetColumns } from './pretrained-sets';

export const FEATURE_SETS = [...BUILT_IN_SETS, ...PRETRAINED_SETS] as const;
export type FeatureSetName = BuiltInSet | PretrainedSet;

export const isBuiltIn = (name: FeatureSetName): name is BuiltInSet =>
  BUILT_IN_SETS.includes(name as BuiltInSet);

/** Some images' scores, a row for each, from one kind of extractor or both. */
export interface Described {
  builtIn?: { scores: Dense; space: BuiltInSpace };
  pretrained?: { scores: Dense; columns: SetColumns[]; uniformity: number; repetition: number };
  /** Where the images lie among texts, for a fit that the classes' names guide. */
  embeddings?: Dense;
  /** The set to take where labels cannot choose. */
  natural: FeatureSetName;
}

/** Each kind of point is images × dimensions, with a mean variance of about 1. */
export interface FeatureSet {
  name: FeatureSetName;
  /** As many as a mixture should be given. */
  dimensions: number;
  /** For kernel ridge. */
  wide(): Dense;
  /** For a mixture. */
  narrow(dimensions: number): Dense;
  /** With the gaps between clusters widened, where the set has that. */
  smoothed?(): Dense;
}

/** A set's share in a join. The shares of a join add up to 1, and the largest comes first. */
export interface FeatureShare {
  name: FeatureSetName;
  share: number;
}

export const selectImages = (
  { builtIn, pretrained, embeddings, natural }: Described,
  rows: ArrayLike<number>,
): Described => ({
  natural,
  embeddings: embeddings && selectRows(embeddings, rows),
  builtIn: builtIn && { ...builtIn, scores: selectRows(builtIn.scores, rows) },
  pretrained: pretrained && { ...pretrained, scores: selectRows(pretrained.scores, rows) },
});

export const pretrainedSetsOf = ({ pretrained }: Described): PretrainedSet[] =>
  pretrained?.columns.map(({ name }) => name) ?? [];

export const hasSet = (described: Described, name: FeatureSetName): boolean =>
  isBuiltIn(name) ? described.builtIn !== undefined : pretrainedSetsOf(described).includes(name);

function pretrainedSet(
  { scores, columns }: Required<Described>['pretrained'],
  name: PretrainedSet,
): FeatureSet {
  const { forClasses, forClusters } = columns.find((set) => set.name === name) as SetColumns;
  const take = ({ first, count }: SetColumns['forClasses']): Dense =>
    denseFrom(scores.rows, count, (i, j) => scores.values[i * scores.cols + first + j]);
  return {
    name,
    dimensions: Math.min(PRETRAINED_DIMENSIONS, forClasses.count),
    wide: () => take(forClasses),
    narrow: (dimensions) =>
      withWidth(take({ ...forClasses, count: Math.min(dimensions, forClasses.count) }), dimensions),
    smoothed: () => take(forClusters),
  };
}

export function featureSet(
  engine: Engine,
  described: Described,
  name: FeatureSetName = described.natural,
): FeatureSet {
  if (!isBuiltIn(name)) return pretrainedSet(described.pretrained as Required<Described>['pretrained'], name);
  const { scores, space } = described.builtIn as Required<Described>['builtIn'];
  return {
    name,
    dimensions: space.dimensions,
    wide: () => wideBuiltIn(scores, space, name),
    narrow: (dimensions) => narrowBuiltIn(engine, scores, space, name, dimensions),
  };
}

/** The sets' wide points side by side, scaled so that each has its share of the squared distance between two images. */
export function joinedSets(engine: Engine, described: Described, shares: FeatureShare[]): Dense {
  const blocks = shares.map(({ name }) => featureSet(engine, described, name).wide());
  if (blocks.length === 1) return blocks[0];
  const width = sum(blocks.map(({ cols }) => cols));
  return joinColumns(
    blocks.map((block, b) => {
      const factor = Math.sqrt((shares[b].share * width) / block.cols);
      return { ...block, values: block.values.map((value) => value * factor) };
    }),
  );
}

/** Every set that there is, in equal shares; of the built-in ones, only where there is no other. */
export function everySet(described: Described): FeatureShare[] {
  const names: FeatureSetName[] = described.pretrained
    ? pretrainedSetsOf(described)
    : ['shape+parts+texture'];
  return names.map((name) => ({ name, share: 1 / names.length }));
}

/** The sets' narrow points side by side, with `dimensions` dealt among them by their shares. */
export function narrowJoin(
  engine: Engine,
  described: Described,
  shares: FeatureShare[],
  dimensions: number,
): Dense {
  const ends = shares.map((_, s) =>
    Math.round(dimensions * sum(shares.slice(0, s + 1).map(({ share }) => share))),
  );
  const counts = ends.map((end, s) => end - (ends[s - 1] ?? 0));
  return joinColumns(
    shares.flatMap(({ name }, s) =>
      counts[s] > 0 ? featureSet(engine, described, name).narrow(counts[s]) : [],
    ),
  );
}
