// How far the images bear the names out, before anybody has checked one. Names that know their classes say the same of
// images that look alike, and something else of other images. Names that know nothing say much the same of all.

import { type ClassScores, softmax } from '../mixture/class-scores';
import { clamp, groupBy, mean, range, sum } from '../numeric/arrays';
import { type Dense, denseFrom, multiply, transposed, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { NAMES_ALIKE, NEIGHBOURS_OF_EVIDENCE, POOLED_IMAGES, TRUST_FROM_NAMES } from '../tuning';
import type { ClassPair } from './names';

/** Keeps a ratio finite where one name has every vote. */
const TINY = 1e-6;

export interface NamesEvidence {
  /** For each class, in log odds: how far a prediction of it can be trusted. */
  trust: number[];
  /** Classes whose names claim the same images, the worst first. No class is in two pairs. */
  alike: ClassPair[];
}

export interface SortedImages {
  /** Images × dimensions, by which images are alike. Best from a network other than the one that read the names. */
  points: Dense;
  /** Images × classes: the names' own log probabilities. */
  named: ClassScores;
  /** Each image's class in the fit. */
  predicted: Int32Array;
}

/** Images × classes: the mean of the names' probabilities for each image's neighbours, without its own. */
function neighboursVotes(engine: Engine, { points, named }: SortedImages): Dense {
  const { classes, values } = softmax(named);
  const { fewest, most, imagesForEach } = NEIGHBOURS_OF_EVIDENCE;
  const wanted = clamp(Math.floor(points.rows / classes / imagesForEach), fewest, most);
  const directions = unitRows(points);
  const { count, indices } = nearestNeighbours(engine, directions, directions, wanted);
  return denseFrom(points.rows, classes, (i, c) => {
    if (count === 0) return 1 / classes;
    let total = 0;
    for (let at = i * count; at < (i + 1) * count; at++) total += values[indices[at] * classes + c];
    return total / count;
  });
}

function trustOf({ rows, cols: classes, values }: Dense, predicted: Int32Array): number[] {
  const voteOf = (i: number, c: number): number => values[i * classes + c];
  const images = range(rows);
  const membersOf = groupBy(images, (i) => predicted[i]);
  const usualSupport = mean(images.map((i) => voteOf(i, predicted[i])));

  return range(classes).map((c) => {
    const members = membersOf.get(c) ?? [];
    const votes = sum(members.map((i) => voteOf(i, c)));
    const support = (votes + POOLED_IMAGES * usualSupport) / (members.length + POOLED_IMAGES);
    const byChance = mean(images.map((i) => voteOf(i, c)));
    const agreement = Math.max(0, support - byChance) / (1 - byChance + TINY);
    // A name that takes more than its share, on weak votes, has probably swallowed another class.
    const excess = Math.log(Math.max(1, (members.length * classes) / rows));
    const crowding = excess * (1 - support);
    return (
      TRUST_FROM_NAMES.base + TRUST_FROM_NAMES.agreement * agreement + TRUST_FROM_NAMES.crowding * crowding
    );
  });
}

function pairsAlike(engine: Engine, votes: Dense, predicted: Int32Array): ClassPair[] {
  const classes = votes.cols;
  const directions = unitRows(transposed(votes));
  const cosines = multiply(engine, directions, transposed(directions)).values;
  const sizes = new Int32Array(classes);
  for (const c of predicted) sizes[c]++;

  const candidates = [];
  for (let a = 0; a < classes; a++) {
    for (let b = a + 1; b < classes; b++) {
      const cosine = cosines[a * classes + b];
      const matters = sizes[a] + sizes[b] >= NAMES_ALIKE.images;
      if (cosine > NAMES_ALIKE.cosine && matters) candidates.push({ a, b, cosine });
    }
  }

  const pairs: ClassPair[] = [];
  const taken = new Set<number>();
  for (const { a, b } of candidates.sort((one, other) => other.cosine - one.cosine)) {
    if (taken.has(a) || taken.has(b)) continue;
    pairs.push([a, b]);
    taken.add(a).add(b);
  }
  return pairs;
}

export function evidenceForNames(engine: Engine, images: SortedImages): NamesEvidence {
  const votes = neighboursVotes(engine, images);
  return { trust: trustOf(votes, images.predicted), alike: pairsAlike(engine, votes, images.predicted) };
}
