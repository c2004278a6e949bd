// The automatic recipe: the paper's mixtures on a feature set, started by kernel ridge and blended with it.

import {
  type Described,
  type FeatureSetName,
  type FeatureShare,
  featureSet,
  joinedSets,
  selectImages,
} from '../features/feature-sets';
import { noFitError } from '../mixture/attempts';
import { type EcmResult, EMPTY_SIZE, type Problem, runEcm } from '../mixture/ecm';
import type { FamilyName } from '../mixture/families/family';
import type { Mixture } from '../mixture/mixture';
import { FREE_SCALES, type Scales } from '../mixture/scales/names';
import { supervisionWeights } from '../mixture/selection';
import { startFromPartition } from '../mixture/starts';
import { placesWhere, range } from '../numeric/arrays';
import { type Dense, rowSpan, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom, type Random, shuffled } from '../numeric/random';
import type { Stack } from '../numeric/stack';
import {
  chooseColumnScale,
  chooseDimensions,
  chooseFeatures,
  chooseIterations,
  type FeatureTrial,
  onlySet,
  ridgeFor,
} from './choices';
import { balancedSample, fitKernelRidge, type KernelRidge, ridgeScores } from './kernel-ridge';
import { type Partition, type StartOptions, startFromGraph, startFromGuesses, startFromKMeans } from './partitions';
import { distancesToLabels, type ItemScores, scoreItems } from './scoring';

/** A choice that is left out is made from the data. */
export interface AutoPlan extends StartOptions, Partial<Scales> {
  family: FamilyName;
  /** A class index or −1 for each image. */
  labels: Int32Array;
  classes: number;
  tolerance: number;
  maxIterations?: number;
  supervision?: number;
  featureSet?: FeatureSetName;
  dimensions?: number;
}

export interface AutoModel {
  /** Kernel ridge sees this join, and the mixture its first set. */
  shares: FeatureShare[];
  mixture: Mixture;
  /** Absent where some group has no labels to learn from. */
  ridge?: KernelRidge;
  /** The ridge's items, smoothed, where the first set has that. */
  landmarks?: Dense;
}

export interface AutoFit extends EcmResult, AutoModel {
  /** How many items the mixture was fitted to. */
  count: number;
  trials: FeatureTrial[];
}

/** Items' worth of belief in round components without skew, which a class of few items needs. */
const PRIOR = { scale: 10, skew: 20 };
/** Features have a mean variance of 1, and about half of it lies within a class. */
const PRIOR_VARIANCE = 0.5;
const CLUSTER_ITERATIONS = 30;
/** Duplicate images are common, and a floor on δ keeps them from capturing a component. */
const DELTA_FLOOR = 0.1;
/** Kernel ridge costs the cube of its labels. */
const MAX_SUPPORT = 1200;
/** More items than these no longer move a mixture's estimates. */
const MAX_LABELLED = 10_000;
const MAX_UNLABELLED = 8000;

/** Each row as a 1×d matrix. */
const asStack = ({ rows, cols, values }: Dense): Stack => ({ count: rows, rows: 1, cols, values: new Float64Array(values) });

/** The items that a fit looks at. `labels` has a class index or −1 for each, and any first part of them is a fair sample. */
export function fittingSample(labels: Int32Array, random: Random): { labelled: number[]; unlabelled: number[] } {
  const open = placesWhere(labels.length, (i) => labels[i] < 0, MAX_UNLABELLED);
  return { labelled: balancedSample(labels, MAX_LABELLED, random), unlabelled: shuffled(open, random) };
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
  const { classes, family } = plan;
  const random = createRandom(plan.seed);
  const { shares, trials } = plan.featureSet
    ? onlySet(plan.featureSet)
    : chooseFeatures(engine, described, plan.labels, classes, random);
  const [{ name }] = shares;
  const { labelled, unlabelled } = fittingSample(plan.labels, random);
  const items = [...labelled, ...unlabelled];
  const labels = Int32Array.from(items, (item) => plan.labels[item]);
  const images = selectImages(described, items);
  const features = featureSet(engine, images, name);
  const smoothed = features.smoothed?.();
  const points = features.narrow(plan.dimensions ?? chooseDimensions(features, items.length, plan.mostGroups));

  const support = range(Math.min(labelled.length, Math.max(MAX_SUPPORT, classes)));
  let ridge: KernelRidge | undefined;
  let first: Partition;
  if (classes === 0)
    first = smoothed ? startFromKMeans(smoothed, plan) : startFromGraph(engine, points, { data: described, key: name }, plan);
  else {
    const wide = joinedSets(engine, images, shares);
    ridge = fitKernelRidge(
      engine,
      selectRows(wide, support),
      support.map((i) => labels[i]),
      classes,
      ridgeFor(name),
    );
    first = startFromGuesses(points, labels, ridgeScores(engine, ridge, rowSpan(wide, labelled.length, wide.rows)), plan);
  }

  const variances = {
    rows: Float64Array.of(1),
    cols: new Float64Array(points.cols).fill(PRIOR_VARIANCE),
    hasConstantLine: false,
  };
  const problem: Problem = { data: asStack(points), labels, variances, ...supervisionWeights(plan.supervision ?? 0.5) };
  const scales = {
    rowScale: plan.rowScale ?? FREE_SCALES.rowScale,
    columnScale: plan.columnScale ?? chooseColumnScale(name, labelled.length, classes),
  };
  const start = startFromPartition(engine, problem, first.groups, first.classIndices, family, PRIOR, scales);
  const maxIterations =
    plan.maxIterations ?? (plan.groups > classes ? CLUSTER_ITERATIONS : chooseIterations(labelled.length, classes));
  const result =
    typeof start === 'string'
      ? start
      : runEcm(
          engine,
          problem,
          { ...start, deltaFloor: family === 'normal' ? 0 : DELTA_FLOOR },
          { prior: PRIOR, maxIterations, tolerance: plan.tolerance, allowsEmpty: true, onIteration },
        );
  if (typeof result === 'string') throw noFitError();
  return {
    ...withoutEmptyParts(result),
    shares,
    trials,
    count: items.length,
    ...(plan.groups === classes && { ridge, landmarks: smoothed && selectRows(smoothed, support) }),
  };
}

export function scoreImages(engine: Engine, described: Described, { shares, mixture, ridge, landmarks }: AutoModel): ItemScores {
  const features = featureSet(engine, described, shares[0].name);
  const scores = scoreItems(engine, mixture, asStack(features.narrow(mixture.cols)));
  if (!ridge) return scores;
  const wide = joinedSets(engine, described, shares);
  const distance =
    landmarks && features.smoothed
      ? distancesToLabels(engine, features.smoothed(), landmarks)
      : distancesToLabels(engine, wide, ridge.support);
  return { ...scores, labels: ridgeScores(engine, ridge, wide), distance };
}
