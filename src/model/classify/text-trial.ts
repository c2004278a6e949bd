// Whether the network that reads text is worth its wait, judged on a few labelled images before it sees the rest.

import { type Described, joinedSets } from '../features/feature-sets';
import { softmax } from '../mixture/class-scores';
import { type Dense, denseFrom, joinColumns, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { columnMeans } from '../numeric/pca';
import { createRandom } from '../numeric/random';
import { FEWEST_TO_CHOOSE, LABELS_TO_JUDGE, LEAST_GAIN, LEAST_TRUST, PRETRAINED_RIDGE } from '../tuning';
import { chooseFeatures } from './choices';
import { leaveOneOut } from './kernel-ridge';
import { byClass, learnNames, logProbabilities, trustInNames } from './names';
import { weighGuide } from './shares';

export interface TextTrial {
  /** The labelled images, as the other extractors describe them. Without it, only the names are judged. */
  described?: Described;
  labels: number[];
  classes: number;
  /** Without these, the verdict says only whether there is anything left to gain. */
  embeddings?: Dense;
  texts?: Dense;
}

export interface TextVerdict {
  helps: boolean;
  areNamesWrong: boolean;
}

/** Centred, and with a mean variance of 1. */
function asPoints(embeddings: Dense): Dense {
  const { rows, cols, values } = embeddings;
  const means = columnMeans(embeddings);
  const directions = unitRows(denseFrom(rows, cols, (i, j) => values[i * cols + j] - means[j]));
  return scaled(directions, Math.sqrt(cols));
}

const scaled = (points: Dense, factor: number): Dense => ({
  ...points,
  values: points.values.map((value) => value * factor),
});

/** Each has half of the squared distance. */
const inHalves = (first: Dense, second: Dense): Dense =>
  joinColumns(
    [first, second].map((half) => scaled(half, Math.sqrt((first.cols + second.cols) / (2 * half.cols)))),
  );

export function tryText(
  engine: Engine,
  { described, labels, classes, embeddings, texts }: TextTrial,
): TextVerdict {
  const named =
    embeddings &&
    texts &&
    softmax(logProbabilities(engine, embeddings, learnNames(engine, embeddings, texts)));
  const guide = byClass(
    named ?? { classes, values: new Float64Array(labels.length * classes) },
    named && 1 / classes,
  );
  const trust = named ? trustInNames(guide, labels, described?.pretrained?.uniformity) : 0;
  const verdict = (helps: boolean): TextVerdict => ({
    helps,
    areNamesWrong: named !== undefined && trust < LEAST_TRUST,
  });
  if (!described) return verdict(true);

  const areFew = labels.length < LABELS_TO_JUDGE.aClass * classes;
  const { shares } = chooseFeatures(engine, described, Int32Array.from(labels), classes, createRandom(1));
  const others = joinedSets(engine, described, shares);
  if (!embeddings)
    return verdict(areFew || leaveOneOut(engine, others, labels, classes, PRETRAINED_RIDGE).accuracy < 1);
  // So few labels do badly alone, and cannot choose features, so names get the benefit of the doubt.
  const neededTrust = labels.length < FEWEST_TO_CHOOSE * classes ? LEAST_TRUST : 0.5;
  if (trust > neededTrust && (areFew || labels.length < LABELS_TO_JUDGE.inAll)) return verdict(true);
  const own = asPoints(embeddings);
  const [without, ...joined] = [others, inHalves(others, own), own].map((points) =>
    weighGuide(engine, points, labels, guide, PRETRAINED_RIDGE),
  );
  const best = Math.max(...[without, ...joined].map((each) => (trust > 0.5 ? each.best : each.without)));
  return verdict(best - without.without > LEAST_GAIN * labels.length);
}
