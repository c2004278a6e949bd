// The automatic recipe: the paper's mixtures, on descriptors learned from the user's own images.

import { asStack, type FeatureSetName, type FeatureSpace, narrowView, wideView } from '../features/feature-sets';
import { noFitError } from '../mixture/attempts';
import { bestClasses, type ClassScores } from '../mixture/class-scores';
import { type EcmResult, EMPTY_SIZE, type Problem, runEcm } from '../mixture/ecm';
import type { FamilyName } from '../mixture/families/family';
import type { Mixture } from '../mixture/mixture';
import { supervisionWeights } from '../mixture/selection';
import { startFromGroups } from '../mixture/starts';
import { argMax, range } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import { kMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom, type Random, shuffled } from '../numeric/random';
import { spectralEmbedding, spectralGroups } from '../numeric/spectral';
import type { Stack } from '../numeric/stack';
import { chooseComponents, chooseDimensions, chooseView } from './choices';
import { balancedSample, fitKernelRidge, type KernelRidge, ridgeScores } from './kernel-ridge';

/** A collection's principal scores, a row per image. */
export interface Described {
  scores: Dense;
  space: FeatureSpace;
}

/** A choice that is left out is made from the data. */
export interface AutoPlan {
  family: FamilyName;
  labels: Int32Array;
  classes: number;
  /** The classes, and any groups that belong to none. */
  groups: number;
  /** The most groups in the search, so that all its fits share their coordinates. */
  mostGroups: number;
  seed: number;
  start: number;
  tolerance: number;
  maxIterations?: number;
  supervision?: number;
  descriptor?: FeatureSetName;
  dimensions?: number;
  perClass?: number;
}

export interface AutoModel {
  descriptor: FeatureSetName;
  mixture: Mixture;
  /** Absent where some group has no labels to learn from. */
  discriminant?: KernelRidge;
}

export interface AutoFit extends EcmResult, AutoModel {
  /** How many items the mixture was fitted to. */
  count: number;
}

const PRIOR = { scale: 10, skew: 20 };
const PRIOR_VARIANCE = 0.5;
// Stopping early is part of the method: run on, the unlabelled images draw components away from the classes.
const CLASSIFY_ITERATIONS = 12;
const CLUSTER_ITERATIONS = 30;
const MAX_SUPPORT = 1200;
const MAX_LABELLED = 10_000;
const MAX_UNLABELLED = 8000;
/** The share of unlabelled images, those that fit no class well, from which extra groups start. */
const STRANGE_SHARE = 0.1;

const cluster = (points: Dense, groups: number, random: Random): Int32Array =>
  kMeans({ count: points.rows, size: points.cols, values: points.values }, groups, random).groups;

/** Starting components: the classifier's guesses, split within each class, and its worst fits for the extra groups. */
function startFromGuesses(
  points: Dense,
  labels: Int32Array,
  guesses: ClassScores,
  plan: AutoPlan,
  random: Random,
): { groups: Int32Array; classIndices: number[] } {
  const { classes, values } = guesses;
  const classIndex = bestClasses(guesses).map((guess, i) => (labels[i] >= 0 ? labels[i] : guess));
  const groups = new Int32Array(points.rows);
  const classIndices: number[] = [];
  const split = (members: number[], classesOfParts: number[]): void => {
    const parts = cluster(selectRows(points, members), classesOfParts.length, random);
    const used = [...new Set(parts)].sort((a, b) => a - b);
    for (const [j, i] of members.entries()) groups[i] = classIndices.length + used.indexOf(parts[j]);
    classIndices.push(...classesOfParts.slice(0, used.length));
  };

  const extras = plan.groups - classes;
  const fit = (i: number): number => values[i * classes + argMax(values, i * classes, classes)];
  const unlabelled = range(points.rows).filter((i) => labels[i] < 0);
  const strange =
    extras > 0
      ? unlabelled.sort((i, j) => fit(i) - fit(j)).slice(0, Math.max(extras, Math.ceil(STRANGE_SHARE * unlabelled.length)))
      : [];
  for (const i of strange) classIndex[i] = -1;
  for (let c = 0; c < classes; c++) {
    const members = range(points.rows).filter((i) => classIndex[i] === c);
    const wanted =
      plan.perClass ?? (extras > 0 ? 1 : chooseComponents(members.filter((i) => labels[i] >= 0).length, members.length));
    split(
      members,
      range(Math.min(wanted, members.length)).map(() => c),
    );
  }
  if (extras > 0)
    split(
      strange,
      range(extras).map((extra) => classes + extra),
    );
  return { groups, classIndices };
}

const embeddings = new WeakMap<Described, { key: string; embedding: Dense }>();

function startFromGraph(
  engine: Engine,
  described: Described,
  points: Dense,
  plan: AutoPlan,
  random: Random,
): { groups: Int32Array; classIndices: number[] } {
  const key = [plan.descriptor, points.cols, plan.mostGroups, plan.seed].join();
  let known = embeddings.get(described);
  if (known?.key !== key) {
    known = { key, embedding: spectralEmbedding(engine, points, plan.mostGroups, createRandom(plan.seed)) };
    embeddings.set(described, known);
  }
  // Later starts come from k-means, so that they differ from the first in kind.
  const found = plan.start === 0 ? spectralGroups(known.embedding, plan.groups, random) : cluster(points, plan.groups, random);
  const used = [...new Set(found)];
  return { groups: found.map((group) => used.indexOf(group)), classIndices: range(used.length) };
}

/** Drops each component that lost all its items, unless it is all that its group has. */
function withoutEmptyParts(result: EcmResult): EcmResult {
  const { components } = result.mixture;
  const isEmpty = (k: number): boolean => result.sizes[k] <= EMPTY_SIZE;
  const kept = range(components.length).filter(
    (k) => !isEmpty(k) || components.every(({ classIndex }, other) => classIndex !== components[k].classIndex || isEmpty(other)),
  );
  return {
    ...result,
    sizes: kept.map((k) => result.sizes[k]),
    mixture: { ...result.mixture, components: kept.map((k) => components[k]) },
  };
}

export function fitAuto(
  engine: Engine,
  described: Described,
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): AutoFit {
  const { space } = described;
  const { classes, family } = plan;
  const shared = createRandom(plan.seed);
  const descriptor = plan.descriptor ?? chooseView(engine, described.scores, space, plan.labels, classes, shared);
  const unlabelled = range(plan.labels.length).filter((i) => plan.labels[i] < 0);
  const labelled = balancedSample(plan.labels, MAX_LABELLED, shared);
  const items = [...labelled, ...shuffled(unlabelled, shared).slice(0, MAX_UNLABELLED)];
  const labels = Int32Array.from(items, (item) => plan.labels[item]);
  const scores = selectRows(described.scores, items);
  const points = narrowView(
    engine,
    scores,
    space,
    descriptor,
    plan.dimensions ?? chooseDimensions(space, items.length, plan.mostGroups),
  );

  const random = createRandom(plan.seed, plan.groups, plan.start);
  let discriminant: KernelRidge | undefined;
  let first: { groups: Int32Array; classIndices: number[] };
  if (classes === 0) first = startFromGraph(engine, described, points, plan, random);
  else {
    const wide = wideView(scores, space, descriptor);
    const support = range(Math.min(labelled.length, Math.max(MAX_SUPPORT, classes)));
    discriminant = fitKernelRidge(
      engine,
      selectRows(wide, support),
      support.map((i) => labels[i]),
      classes,
    );
    first = startFromGuesses(points, labels, ridgeScores(engine, discriminant, wide), plan, random);
  }

  const spread = { rows: Float64Array.of(1), cols: new Float64Array(points.cols).fill(PRIOR_VARIANCE), hasConstantLine: false };
  const problem: Problem = { data: asStack(points), labels, spread, ...supervisionWeights(plan.supervision ?? 0.5) };
  const start = startFromGroups(engine, problem, first.groups, first.classIndices, family, PRIOR);
  const maxIterations = plan.maxIterations ?? (plan.groups > classes ? CLUSTER_ITERATIONS : CLASSIFY_ITERATIONS);
  // Duplicate images are common, and the floor keeps them from capturing a component.
  const result =
    typeof start === 'string'
      ? start
      : runEcm(
          engine,
          problem,
          { ...start, deltaFloor: family === 'normal' ? 0 : 0.1 },
          { prior: PRIOR, maxIterations, tolerance: plan.tolerance, allowsEmpty: true, onIteration },
        );
  if (typeof result === 'string') throw noFitError();
  return {
    ...withoutEmptyParts(result),
    descriptor,
    count: items.length,
    discriminant: plan.groups === classes ? discriminant : undefined,
  };
}

/** The coordinates in which the model's mixture lives. */
export const autoCoordinates = (engine: Engine, { scores, space }: Described, { descriptor, mixture }: AutoModel): Stack =>
  asStack(narrowView(engine, scores, space, descriptor, mixture.cols));

export const labelEvidence = (
  engine: Engine,
  { scores, space }: Described,
  { descriptor, discriminant }: AutoModel,
): ClassScores | undefined => discriminant && ridgeScores(engine, discriminant, wideView(scores, space, descriptor));
