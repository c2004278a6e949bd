// From a network's output to an image's place in a feature set, as in `model/features/pretrained-sets.ts`.
import { dealDimensions, type FeatureShare } from '../../../model/features/feature-sets';
import {
  type LearnedSet,
  type PretrainedFeatures,
  pieceStart,
  piecesOfRow,
  SET_RECIPES,
  setSmoother,
} from '../../../model/features/pretrained-sets';
import { neighboursAmong } from '../../../model/features/smoothing';
import type { Piece } from '../../../model/features/tokens';
import { range, sum } from '../../../model/numeric/arrays';
import { type Dense, squaredLengths, transposed, unitRows } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { SAME_POINT } from '../../../model/numeric/neighbours';
import { whiteningFactors } from '../../../model/numeric/pca';
import { STANDARD_WEIGHT } from '../../../model/tuning';
import { once } from './once';
import { joined, type Value } from './value';

/** An image's scores in one set. */
export interface SetScores {
  width: number;
  forClasses(): Value;
  forClusters(): Value;
}

/** From a vector to each row of `others`. */
export function squaredDistances(point: Value, others: Dense): Value {
  const products = point.dot(point.matrix(transposed(others)));
  return point.squared().sum().plus(squaredLengths(others)).minus(products.times(2)).atLeast(0);
}

/** The squared distances to the nearest rows of `others`, between directions. */
export const nearestDirections = (point: Value, others: Dense, count: number): ReturnType<Value['sorted']> =>
  squaredDistances(point.unit(), unitRows(others)).sorted('rising', Math.min(count, others.rows));

function scaledPiece(piece: Value, learned: PretrainedFeatures, name: string): Value {
  const pieces = piecesOfRow(learned);
  const { width, isDirection } = pieces.find((each) => each.name === name) as Piece;
  const first = pieceStart(pieces, name);
  const centred = piece.minus(learned.means.subarray(first, first + width));
  if (isDirection) return centred.unit();
  const deviations = learned.deviations.subarray(first, first + width);
  return centred.times(deviations.map((deviation) => STANDARD_WEIGHT / (deviation || 1)));
}

/** The nearest in the sample and their weights. One more is found than is wanted, in case the nearest is the image itself. */
function linksOf(point: Value, sample: Dense): { places: Value; weights: Value } {
  const wanted = neighboursAmong(sample);
  const { values: distances, places } = nearestDirections(point, sample, wanted + 1);
  const allBut = (left: number): Value =>
    point.floats(range(wanted + 1).map((place) => Number(place !== left)));
  const isLinked = allBut(0).where(distances.at(0).isBelow(SAME_POINT), allBut(wanted));
  return { places, weights: distances.over(2).from(1).atLeast(0).apply('Pow', [3]).times(isLinked) };
}

export function setScores(
  engine: Engine,
  pieceNamed: (name: string) => Value,
  learned: PretrainedFeatures,
  set: LearnedSet,
): SetScores {
  const { pieces, whitening } = SET_RECIPES[set.name];
  const { basis, centre, variances } = set.projection;
  const row = joined(pieces.map((name) => scaledPiece(pieceNamed(name), learned, name)));
  const point = row
    .dot(row.matrix(basis))
    .minus(centre)
    .times(whiteningFactors(variances, basis.cols, whitening));

  const { places, weights } = linksOf(point, set.sample);
  const total = weights.sum();
  const { ways, ofSample } = setSmoother(engine, set);
  const smoothed = once((way: number) => {
    const { pull, cols, factor } = ways[way];
    const own = point.slice(0, cols);
    const theirs = weights.over(total).dot(point.matrix(ofSample[way]).at(places));
    return own
      .times(1 - pull)
      .plus(theirs.times(pull))
      .where(total.isAbove(0), own)
      .times(factor);
  });
  return { width: basis.cols, forClasses: () => smoothed(0), forClusters: () => smoothed(1) };
}

/** For a mixture: cut, or padded with zeros. */
export function narrowed({ width, forClasses }: SetScores, dimensions: number): Value {
  const point = forClasses();
  if (dimensions <= width) return point.slice(0, dimensions);
  return joined([point, point.floats(new Float32Array(dimensions - width))]);
}

/** `sets` has an entry for each of `shares`, here and below. */
export function narrowlyJoined(sets: SetScores[], shares: FeatureShare[], dimensions: number): Value {
  const counts = dealDimensions(shares, dimensions);
  return joined(sets.flatMap((set, s) => (counts[s] > 0 ? narrowed(set, counts[s]) : [])));
}

export function widelyJoined(sets: SetScores[], shares: FeatureShare[]): Value {
  if (sets.length === 1) return sets[0].forClasses();
  const whole = sum(sets.map(({ width }) => width));
  return joined(
    sets.map(({ width, forClasses }, s) => forClasses().times(Math.sqrt((shares[s].share * whole) / width))),
  );
}
