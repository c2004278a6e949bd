// The pretrained feature sets: principal scores of some pieces of a network's output, smoothed over neighbours.
import { clamp, roundUp, sum } from '../numeric/arrays';
import { type Dense, denseFrom, joinColumns, scaleColumns, squaredLengths, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { columnMeans, type Projection, principalComponents, project, whiteningFactors } from '../numeric/pca';
import { createRandom } from '../numeric/random';
import {
  FEWEST_SCORES,
  IMAGES_PER_SCORE,
  MAX_DIMENSIONS,
  ONE_KIND,
  RARITY,
  SCORES_OF_SET,
  SMOOTHING_FOR_CLASSES,
  SMOOTHING_FOR_CLUSTERS,
  STANDARD_WEIGHT,
} from '../tuning';
import { type Smoother, type Smoothing, smootherOf } from './smoothing';
import { type Piece, POOLINGS, RARER_SHARES, TOKEN_WIDTH } from './tokens';

export const PRETRAINED_SETS = ['objects', 'appearance', 'details', 'own', 'meaning'] as const;
export type PretrainedSet = (typeof PRETRAINED_SETS)[number];

/** `whitening` is the power of its variance by which a score is divided. */
export const SET_RECIPES: Record<PretrainedSet, { pieces: string[]; scores: number; whitening: number }> = {
  objects: { pieces: ['class12', 'mean12'], ...SCORES_OF_SET.others },
  appearance: {
    pieces: [
      'class4',
      'mean4',
      'deviation4',
      'class8',
      'mean8',
      'deviation8',
      'class12',
      'mean12',
      'deviation12',
    ],
    ...SCORES_OF_SET.appearance,
  },
  details: { pieces: ['rare8', 'levels8', 'rare10', 'levels10'], ...SCORES_OF_SET.details },
  own: { pieces: ['output'], ...SCORES_OF_SET.others },
  meaning: { pieces: ['output'], ...SCORES_OF_SET.others },
};

interface YieldRecipe {
  /** The first is the one to take where labels cannot choose. */
  sets: PretrainedSet[];
  /** The parts of an image's row. Without them, it is one direction, `output`. */
  pieces?: readonly Piece[];
  /** Where the images are much the same in this piece, they show one kind of thing, and this set parts them better. */
  oneKind?: { piece: string; set: PretrainedSet };
}

/** What a network can give for an image. */
export const YIELDS = {
  tokens: {
    sets: ['objects', 'appearance', 'details'],
    pieces: POOLINGS,
    oneKind: { piece: 'class12', set: 'appearance' },
  },
  meaning: { sets: ['meaning'] },
  output: { sets: ['own'] },
} satisfies Record<string, YieldRecipe>;
export type Yield = keyof typeof YIELDS;

export const setsOf = (yields: Yield): PretrainedSet[] => YIELDS[yields].sets;

const recipeOf = ({ sets }: PretrainedFeatures): YieldRecipe =>
  Object.values<YieldRecipe>(YIELDS).find((each) => each.sets.includes(sets[0]?.name)) ?? YIELDS.output;

export interface LearnedSet {
  name: PretrainedSet;
  projection: Projection;
  /** The projected images against which others are smoothed. */
  sample: Dense;
}

export interface PretrainedFeatures {
  /** For each value of a row. */
  means: Float32Array;
  deviations: Float32Array;
  sets: LearnedSet[];
}

type Scaling = Omit<PretrainedFeatures, 'sets'>;

const wholeRow = (width: number): Piece[] => [{ name: 'output', width, isDirection: true }];

export const piecesOfRow = (learned: PretrainedFeatures): readonly Piece[] =>
  recipeOf(learned).pieces ?? wholeRow(learned.means.length);

export const pieceStart = (pieces: readonly Piece[], name: string): number =>
  sum(
    pieces
      .slice(
        0,
        pieces.findIndex((piece) => piece.name === name),
      )
      .map(({ width }) => width),
  );

/** Images × the piece's width, centred over the collection and scaled. */
export function scaledPiece(rows: Dense, { means, deviations }: Scaling, name: string): Dense {
  const pieces = name === 'output' ? wholeRow(rows.cols) : POOLINGS;
  const { width, isDirection } = pieces.find((piece) => piece.name === name) as Piece;
  const first = pieceStart(pieces, name);
  const factors = deviations.map((deviation) => (isDirection ? 1 : STANDARD_WEIGHT / (deviation || 1)));
  const centred = denseFrom(
    rows.rows,
    width,
    (i, j) => (rows.values[i * rows.cols + first + j] - means[first + j]) * factors[first + j],
  );
  return isDirection ? unitRows(centred) : centred;
}

const joinedPieces = (rows: Dense, scaling: Scaling, set: PretrainedSet): Dense =>
  joinColumns(SET_RECIPES[set].pieces.map((name) => scaledPiece(rows, scaling, name)));

function projected(engine: Engine, joined: Dense, set: PretrainedSet, projection: Projection): Dense {
  const scores = project(engine, joined, projection);
  return scaleColumns(
    scores,
    whiteningFactors(projection.variances, scores.cols, SET_RECIPES[set].whitening),
  );
}

/** `rows` is a sample of the collection × the network's output. */
export function learnPretrained(engine: Engine, rows: Dense, yields: Yield): PretrainedFeatures {
  const means = Float32Array.from(columnMeans(rows));
  const squares = columnMeans(
    denseFrom(rows.rows, rows.cols, (i, j) => (rows.values[i * rows.cols + j] - means[j]) ** 2),
  );
  const scaling = { means, deviations: Float32Array.from(squares, Math.sqrt) };
  const sets = setsOf(yields).map((name): LearnedSet => {
    const joined = joinedPieces(rows, scaling, name);
    // A sample's last components are its own noise, which whitening would raise above what tells classes apart.
    const kept = Math.min(
      SET_RECIPES[name].scores,
      joined.cols,
      Math.max(FEWEST_SCORES, roundUp(rows.rows / IMAGES_PER_SCORE, FEWEST_SCORES)),
    );
    const projection = principalComponents(engine, joined, kept, createRandom(1));
    return { name, projection, sample: projected(engine, joined, name, projection) };
  });
  return { ...scaling, sets };
}

/**
 * From 0 to 1: how much of an image's class token is the same throughout the collection. Snapshots have 0.1 to 0.4,
 * and parts on a production line about 0.7.
 */
export function uniformityOf(learned: PretrainedFeatures): number {
  const { means, deviations } = learned;
  const { oneKind } = recipeOf(learned);
  if (!oneKind) return 0;
  const first = pieceStart(POOLINGS, oneKind.piece);
  const [shared, varying] = [means, deviations].map((values) =>
    sum(values.slice(first, first + TOKEN_WIDTH).map((value) => value ** 2)),
  );
  return shared / (shared + varying || 1);
}

/** From 0 to 1: how far the same patches recur from image to image, as the background of a fixed camera does. */
export function repetitionOf(learned: PretrainedFeatures): number {
  if (!learned.sets.some(({ name }) => name === 'details')) return 0;
  const rarity = Math.exp(
    learned.means[pieceStart(POOLINGS, 'levels10') + RARER_SHARES.indexOf(RARITY.share)],
  );
  return clamp((RARITY.ofSnapshots - rarity) / (RARITY.ofSnapshots - RARITY.ofOneScene), 0, 1);
}

/** The set to take where labels cannot choose. */
export const naturalPretrained = (learned: PretrainedFeatures): PretrainedSet =>
  (uniformityOf(learned) > ONE_KIND && recipeOf(learned).oneKind?.set) || learned.sets[0].name;

/** Where one set's two kinds of score lie in a row of `pretrainedScorer`'s. */
export interface SetColumns {
  name: PretrainedSet;
  network?: string;
  forClasses: { first: number; count: number };
  forClusters: { first: number; count: number };
}

const clusterWidth = (sample: Dense): number => Math.min(sample.cols, MAX_DIMENSIONS);

/** Several networks' scores stand side by side. */
export function columnsOf(networks: { network?: string; learned: PretrainedFeatures }[]): SetColumns[] {
  const sets = networks.flatMap(({ network, learned }) => learned.sets.map((set) => ({ ...set, network })));
  let next = 0;
  const take = (count: number): SetColumns['forClasses'] => {
    next += count;
    return { first: next - count, count };
  };
  return sets.map(({ name, network, sample }) => ({
    name,
    network,
    forClasses: take(sample.cols),
    forClusters: take(clusterWidth(sample)),
  }));
}

interface SetSmoother extends Smoother {
  /** For classes, and then for clusters. Each `factor` gives its scores a mean variance of 1. */
  ways: (Smoothing & { cols: number; factor: number })[];
}

export function setSmoother(engine: Engine, { sample }: LearnedSet): SetSmoother {
  const ways = [
    { ...SMOOTHING_FOR_CLASSES, cols: sample.cols },
    { ...SMOOTHING_FOR_CLUSTERS, cols: clusterWidth(sample) },
  ];
  const smoother = smootherOf(engine, sample, ways);
  const factors = smoother.ofSample.map((points) =>
    Math.sqrt(points.values.length / (sum(squaredLengths(points)) || 1)),
  );
  return { ...smoother, ways: ways.map((way, w) => ({ ...way, factor: factors[w] })) };
}

/** Returns a function from images × the network's output to their scores in every set. */
export function pretrainedScorer(engine: Engine, learned: PretrainedFeatures): (rows: Dense) => Dense {
  const scorers = learned.sets.map((set) => {
    const { name, projection } = set;
    const { smooth, ways } = setSmoother(engine, set);
    return (rows: Dense): Dense[] =>
      smooth(projected(engine, joinedPieces(rows, learned, name), name, projection)).map((points, way) => ({
        ...points,
        values: points.values.map((value) => value * ways[way].factor),
      }));
  });
  return (rows) => joinColumns(scorers.flatMap((scorer) => scorer(rows)));
}
