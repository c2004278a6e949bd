// What the names of the classes say of each image, through a network that places texts and images in one space.

import { smoothedOverNeighbours } from '../features/smoothing';
import { type ClassScores, softmax } from '../mixture/class-scores';
import { logSumExp, mean, range, sum } from '../numeric/arrays';
import { type Dense, denseFrom, multiply, rowSpan, transposed, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { columnMeans } from '../numeric/pca';
import {
  CENTRING,
  CORRECTING_RIDGE,
  DOUBT_PER_UNIFORMITY,
  LEAST_WEIGHT,
  PRETRAINED_RIDGE,
  PRIOR_POWER,
  SHARES_KNOWN,
  SMOOTHING_OF_NAMES,
} from '../tuning';
import { fitTargets, type KernelRidge, ridgeScores, targetsOf } from './kernel-ridge';
import { weighGuide } from './shares';

export interface Names {
  /** Classes × the network's width. An image's logit for a class is its direction times this row. */
  texts: Dense;
  /** For each class, what is added to that. */
  offsets: number[];
  /** From 0 to 1: how far the labels bear the names out. */
  weight: number;
}

/** Two class indices. */
export type ClassPair = [number, number];

function logitsOf(engine: Engine, embeddings: Dense, texts: Dense, offsets: number[] = []): ClassScores {
  const { values } = multiply(engine, unitRows(embeddings), transposed(texts));
  return {
    classes: texts.rows,
    values: Float64Array.from(values, (value, at) => value + (offsets[at % texts.rows] ?? 0)),
  };
}

/** A network cannot read "no trees". This row stands for it: every image matches it as well as the usual image matches `text`. */
export function absenceOf(text: Dense, embeddings: Dense): Dense {
  const usual = columnMeans(unitRows(embeddings));
  const factor = sum(usual.map((value, j) => value * text.values[j])) / sum(usual.map((value) => value ** 2));
  return { ...text, values: Float32Array.from(usual, (value) => factor * value) };
}

/** With full weight. `embeddings` are a sample of the collection. */
export function learnNames(engine: Engine, embeddings: Dense, texts: Dense): Names {
  const { classes, values } = logitsOf(engine, embeddings, texts);
  const offsets = range(classes).map(
    (c) => -CENTRING * mean(range(embeddings.rows).map((i) => values[i * classes + c])),
  );
  return { texts, offsets, weight: 1 };
}

/** Images × classes, raised to `power`. */
export function logProbabilities(
  engine: Engine,
  embeddings: Dense,
  { texts, offsets }: Names,
  power = 1,
): ClassScores {
  const { classes, values } = logitsOf(engine, embeddings, texts, offsets);
  const totals = range(embeddings.rows).map((i) => logSumExp(values, i * classes, classes));
  return { classes, values: values.map((value, at) => power * (value - totals[Math.floor(at / classes)])) };
}

/** What a mixture adds to each image's log density in each class. */
export const logPriorsOf = (engine: Engine, embeddings: Dense, names: Names): ClassScores =>
  logProbabilities(engine, embeddings, names, PRIOR_POWER * names.weight);

/** Images × classes: the names' probabilities, drawn towards those of each image's neighbours among `points`. */
export function firstGuesses(engine: Engine, embeddings: Dense, names: Names, points: Dense): ClassScores {
  const { classes, values } = softmax(logProbabilities(engine, embeddings, names));
  const probabilities = { rows: points.rows, cols: classes, values: Float32Array.from(values) };
  const smoothed = smoothedOverNeighbours(engine, points, probabilities, SMOOTHING_OF_NAMES);
  return { classes, values: Float64Array.from(smoothed.values) };
}

/** The other class of each pair. A class in none is its own. */
function partnersOf(classes: number, pairs: ClassPair[]): number[] {
  const partners = range(classes);
  for (const [a, b] of pairs) {
    partners[a] = b;
    partners[b] = a;
  }
  return partners;
}

/** The two names of each pair then say the same of every image, so that only labels can part their classes. */
export function mergedNames({ texts, offsets, weight }: Names, pairs: ClassPair[]): Names {
  const { rows, cols, values } = texts;
  const partners = partnersOf(rows, pairs);
  return {
    texts: denseFrom(rows, cols, (c, j) => (values[c * cols + j] + values[partners[c] * cols + j]) / 2),
    offsets: offsets.map((offset, c) => (offset + offsets[partners[c]]) / 2),
    weight,
  };
}

/** The same for what they have sorted: each image's probability of a pair is shared evenly between its classes. */
export function mergedProbabilities({ classes, values }: ClassScores, pairs: ClassPair[]): ClassScores {
  const partners = partnersOf(classes, pairs);
  const merged = values.map((value, at) => {
    const c = at % classes;
    return (value + values[at - c + partners[c]]) / 2;
  });
  return { classes, values: merged };
}

/** The probability that the names know something, and do not match the labels by chance. `guide` has their scores, class by class. */
export function trustInNames(guide: Float64Array[], labels: number[], uniformity = 0): number {
  const chance = 1 / guide.length;
  const right = labels.filter((c, i) => guide.every((scores) => scores[i] <= guide[c][i])).length;
  const logRatios = SHARES_KNOWN.map(
    (known) => right * Math.log(1 - known + known / chance) + (labels.length - right) * Math.log(1 - known),
  );
  const evidence = logSumExp(logRatios) - Math.log(logRatios.length);
  return 1 / (1 + Math.exp(DOUBT_PER_UNIFORMITY * uniformity ** 2 - evidence));
}

/** Each class's scores, less `shift`. */
export const byClass = ({ classes, values }: ClassScores, shift = 0): Float64Array[] =>
  range(classes).map((c) =>
    Float64Array.from({ length: values.length / classes }, (_, i) => values[i * classes + c] - shift),
  );

/**
 * Kernel ridge that learns how the names sorted the images, and then what that leaves of the labels. `sorted` has the
 * probabilities of the first of `points`, and `labels` the classes of the first of those. Null where the names know nothing.
 */
export function correctedRidge(
  engine: Engine,
  points: Dense,
  sorted: ClassScores,
  labels: number[],
  uniformity?: number,
): { ridge: KernelRidge; weight: number } | null {
  const { classes } = sorted;
  const byNames = fitTargets(
    engine,
    rowSpan(points, 0, sorted.values.length / classes),
    byClass(sorted, 1 / classes),
    PRETRAINED_RIDGE,
  );
  const labelled = rowSpan(points, 0, labels.length);
  const guide = byClass(ridgeScores(engine, byNames, labelled));
  const weighed = (): number =>
    trustInNames(guide, labels, uniformity) *
    weighGuide(engine, labelled, labels, guide, PRETRAINED_RIDGE).weight;
  // A class without labels has only its name to go by.
  const weight = new Set(labels).size < classes ? 1 : Math.round(100 * weighed()) / 100;
  if (weight < LEAST_WEIGHT) return null;

  const left = targetsOf(labels, classes).map((target, c) =>
    target.map((value, i) => value - weight * guide[c][i]),
  );
  const corrections = fitTargets(engine, labelled, left, CORRECTING_RIDGE).weights.values;
  const values = byNames.weights.values.map((value, at) => weight * value + (corrections[at] ?? 0));
  return { weight, ridge: { ...byNames, weights: { ...byNames.weights, values } } };
}
