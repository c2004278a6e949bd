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

/** Two networks may give sets of one name, so a pretrained set also says whose it is. */
export interface SetId {
  name: FeatureSetName;
  /** Older runs and models leave it out. Then, as for a name alone, the first network that has such a set is meant. */
  network?: string;
}

/** Settings give only a name. */
export type WantedSet = SetId | FeatureSetName;

const asId = (wanted: WantedSet): SetId => (typeof wanted === 'string' ? { name: wanted } : wanted);

export function findColumns(columns: SetColumns[], wanted: WantedSet): SetColumns | undefined {
  const { name, network } = asId(wanted);
  return columns.find((set) => set.name === name && (network === undefined || set.network === network));
}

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
export interface FeatureShare extends SetId {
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

/** Only what identifies the set, for a run or a model to keep. */
export const idOf = ({ name, network }: SetId): SetId =>
  network === undefined ? { name } : { name, network };

export const pretrainedSetsOf = ({ pretrained }: Described): SetId[] => pretrained?.columns.map(idOf) ?? [];

export function hasSet({ builtIn, pretrained }: Described, wanted: WantedSet): boolean {
  if (isBuiltIn(asId(wanted).name)) return builtIn !== undefined;
  return findColumns(pretrained?.columns ?? [], wanted) !== undefined;
}

/** The set that a name alone means for these images. */
export const setNamed = ({ pretrained }: Described, name: FeatureSetName): SetId =>
  idOf(findColumns(pretrained?.columns ?? [], name) ?? { name });

export const inEvenShares = (sets: SetId[]): FeatureShare[] =>
  sets.map((set) => ({ ...set, share: 1 / sets.length }));

function pretrainedSet(
  { scores, columns }: Required<Described>['pretrained'],
  wanted: WantedSet,
): FeatureSet {
  const { name, forClasses, forClusters } = findColumns(columns, wanted) as SetColumns;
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
  wanted: WantedSet = described.natural,
): FeatureSet {
  const { name } = asId(wanted);
  if (!isBuiltIn(name))
    return pretrainedSet(described.pretrained as Required<Described>['pretrained'], wanted);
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
  const blocks = shares.map((set) => featureSet(engine, described, set).wide());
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
  return inEvenShares(described.pretrained ? pretrainedSetsOf(described) : [{ name: 'shape+parts+texture' }]);
}

/** How many of `dimensions` each set gets. */
export function dealDimensions(shares: FeatureShare[], dimensions: number): number[] {
  const ends = shares.map((_, s) =>
    Math.round(dimensions * sum(shares.slice(0, s + 1).map(({ share }) => share))),
  );
  return ends.map((end, s) => end - (ends[s - 1] ?? 0));
}

/** The sets' narrow points side by side, with `dimensions` dealt among them by their shares. */
export function narrowJoin(
  engine: Engine,
  described: Described,
  shares: FeatureShare[],
  dimensions: number,
): Dense {
  const counts = dealDimensions(shares, dimensions);
  return joinColumns(
    shares.flatMap((set, s) => (counts[s] > 0 ? featureSet(engine, described, set).narrow(counts[s]) : [])),
  );
}
