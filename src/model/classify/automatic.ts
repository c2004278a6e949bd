// The automatic recipe: the paper's mixtures on a feature set, started by kernel ridge and blended with it.

import { combine } from '../evaluation/calibration';
import {
  type Described,
  type FeatureSetName,
  type FeatureShare,
  featureSet,
  joinedSets,
  narrowJoin,
  type SetId,
  selectImages,
} from '../features/feature-sets';
import { noFitError } from '../mixture/attempts';
import { bestClasses, type ClassScores, softmax } from '../mixture/class-scores';
import { type EcmResult, EMPTY_SIZE, type Problem, runEcm } from '../mixture/ecm';
import type { FamilyName } from '../mixture/families/family';
import type { Mixture } from '../mixture/mixture';
import { likeliestClasses } from '../mixture/problem';
import { FREE_SCALES, type Scales } from '../mixture/scales/names';
import { supervisionWeights } from '../mixture/selection';
import { startFromPartition } from '../mixture/starts';
import { placesWhere, range } from '../numeric/arrays';
import { type Dense, rowSpan, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom, type Random, shuffled } from '../numeric/random';
import type { Stack } from '../numeric/stack';
import {
  CLUSTER_ITERATIONS,
  DELTA_FLOOR,
  GOOD_ITERATIONS,
  MAX_LABELLED,
  MAX_SUPPORT,
  MAX_UNLABELLED,
  PRIOR,
  PRIOR_VARIANCE,
  USUAL_BLEND,
  WITH_NAMES,
} from '../tuning';
import {
  chooseColumnScale,
  chooseDimensions,
  chooseFeatures,
  chooseIterations,
  type FeatureTrial,
  joinForNames,
  onlySet,
  ridgeFor,
} from './choices';
import { balancedSample, fitKernelRidge, type KernelRidge, ridgeScores } from './kernel-ridge';
import {
  correctedRidge,
  firstGuesses,
  learnNames,
  logPriorsOf,
  logProbabilities,
  mergedNames,
  mergedProbabilities,
  type Names,
} from './names';
import { evidenceForNames, type NamesEvidence } from './names-evidence';
import {
  type Partition,
  type StartOptions,
  startFromGraph,
  startFromGuesses,
  startFromKMeans,
} from './partitions';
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
  /** Classes × the network's width, where the classes' names guide the fit. Then a class need have no labels. */
  texts?: Dense;
}

export interface AutoModel {
  /** Kernel ridge sees this join, and the mixture its first set. */
  shares: FeatureShare[];
  mixture: Mixture;
  /** Absent where some group has no labels to learn from. */
  ridge?: KernelRidge;
  /** The ridge's items, smoothed, where the first set has that. */
  landmarks?: Dense;
  /** With these, the mixture sees the whole join. */
  names?: Names;
}

export interface AutoFit extends EcmResult, AutoModel {
  /** How many items the mixture was fitted to. */
  count: number;
  trials: FeatureTrial[];
  /** Where names guided it. */
  evidence?: NamesEvidence;
}

/** Each row as a 1×d matrix. */
const asStack = ({ rows, cols, values }: Dense): Stack => ({
  count: rows,
  rows: 1,
  cols,
  values: new Float64Array(values),
});

/** The items that a fit looks at. `labels` has a class index or −1 for each, and any first part of them is a fair sample. */
export function fittingSample(
  labels: Int32Array,
  random: Random,
): { labelled: number[]; unlabelled: number[] } {
  const open = placesWhere(labels.length, (i) => labels[i] < 0, MAX_UNLABELLED);
  return { labelled: balancedSample(labels, MAX_LABELLED, random), unlabelled: shuffled(open, random) };
}

/** Drops each component that lost all its items, unless it is all that its group has. */
function withoutEmptyParts(result: EcmResult): EcmResult {
  const { components } = result.mixture;
  const isEmpty = (k: number): boolean => result.sizes[k] <= EMPTY_SIZE;
  const kept = range(components.length).filter(
    (k) =>
      !isEmpty(k) ||
      components.every(({ classIndex }, other) => classIndex !== components[k].classIndex || isEmpty(other)),
  );
  return {
    ...result,
    sizes: kept.map((k) => result.sizes[k]),
    mixture: { ...result.mixture, components: kept.map((k) => components[k]) },
  };
}

interface MixtureStart {
  points: Dense;
  labels: Int32Array;
  logPriors?: ClassScores;
  first: Partition;
  columnScale: Scales['columnScale'];
  iterations: number;
}

/** The plan's own settings come before those of the start. */
function fitMixture(
  engine: Engine,
  { points, labels, logPriors, first, columnScale, iterations }: MixtureStart,
  plan: Pick<AutoPlan, 'family' | 'tolerance' | 'maxIterations' | 'supervision' | 'rowScale' | 'columnScale'>,
  onIteration?: (objective: number) => void,
): EcmResult {
  const { family, tolerance, maxIterations = iterations } = plan;
  const variances = {
    rows: Float64Array.of(1),
    cols: new Float64Array(points.cols).fill(PRIOR_VARIANCE),
    hasConstantLine: false,
  };
  const supervision = labels.some((label) => label >= 0) ? plan.supervision : undefined;
  const problem: Problem = {
    data: asStack(points),
    labels,
    logPriors,
    variances,
    ...supervisionWeights(supervision ?? 0.5),
  };
  const scales = {
    rowScale: plan.rowScale ?? FREE_SCALES.rowScale,
    columnScale: plan.columnScale ?? columnScale,
  };
  const start = startFromPartition(engine, problem, first.groups, first.classIndices, family, PRIOR, scales);
  const result =
    typeof start === 'string'
      ? start
      : runEcm(
          engine,
          problem,
          { ...start, deltaFloor: family === 'normal' ? 0 : DELTA_FLOOR },
          { prior: PRIOR, maxIterations, tolerance, allowsEmpty: true, onIteration },
        );
  if (typeof result === 'string') throw noFitError();
  return withoutEmptyParts(result);
}

/** The images that a fit looks at, with the labelled ones first. */
interface Sample {
  images: Described;
  labels: Int32Array;
  labelled: number;
}

type Fitted = EcmResult & Omit<AutoModel, 'shares'>;

const supportOf = ({ labelled }: Sample, classes: number): number[] =>
  range(Math.min(labelled, Math.max(MAX_SUPPORT, classes)));

function landmarksOf(engine: Engine, sample: Sample, set: SetId, classes: number): Dense | undefined {
  const smoothed = featureSet(engine, sample.images, set).smoothed?.();
  return smoothed && selectRows(smoothed, supportOf(sample, classes));
}

function fitByLabels(
  engine: Engine,
  described: Described,
  sample: Sample,
  shares: FeatureShare[],
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): Fitted {
  const { images, labels, labelled } = sample;
  const { classes } = plan;
  const [main] = shares;
  const { name } = main;
  const features = featureSet(engine, images, main);
  const points = features.narrow(
    plan.dimensions ?? chooseDimensions(features, labels.length, plan.mostGroups),
  );
  let ridge: KernelRidge | undefined;
  let first: Partition;
  if (classes === 0) {
    const smoothed = features.smoothed?.();
    first = smoothed
      ? startFromKMeans(smoothed, plan)
      : startFromGraph(engine, points, { data: described, key: name }, plan);
  } else {
    const wide = joinedSets(engine, images, shares);
    const support = supportOf(sample, classes);
    ridge = fitKernelRidge(
      engine,
      selectRows(wide, support),
      support.map((i) => labels[i]),
      classes,
      ridgeFor(name),
    );
    first = startFromGuesses(
      points,
      labels,
      ridgeScores(engine, ridge, rowSpan(wide, labelled, wide.rows)),
      plan,
    );
  }
  const iterations = plan.groups > classes ? CLUSTER_ITERATIONS : chooseIterations(labelled, classes);
  const result = fitMixture(
    engine,
    { points, labels, first, columnScale: chooseColumnScale(images, name, labelled, classes), iterations },
    plan,
    onIteration,
  );
  return {
    ...result,
    ...(plan.groups === classes && { ridge, landmarks: landmarksOf(engine, sample, main, classes) }),
  };
}

/** A mixture with the names as its prior, from these guesses at every image's class. */
function fitWithNames(
  engine: Engine,
  { images, labels }: Omit<Sample, 'labelled'>,
  shares: FeatureShare[],
  names: Names,
  guesses: ClassScores,
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): Fitted {
  const start = {
    points: narrowJoin(engine, images, shares, plan.dimensions ?? WITH_NAMES.dimensions),
    labels,
    logPriors: logPriorsOf(engine, images.embeddings as Dense, names),
    first: { groups: likeliestClasses(labels, guesses), classIndices: range(plan.classes) },
    columnScale: 'EE',
    iterations: Math.min(
      WITH_NAMES.iterations,
      chooseIterations(labels.filter((label) => label >= 0).length, plan.classes),
    ),
  };
  const fit = fitMixture(engine, start, plan, onIteration);
  // A class that no image claims was lent one for its start. Left there, its component would keep that image.
  const claimed = new Set(bestClasses(guesses).map((best, i) => (labels[i] >= 0 ? labels[i] : best)));
  const components = fit.mixture.components.map((each) =>
    claimed.has(each.classIndex) ? each : { ...each, M: each.M.map(() => 0), A: each.A.map(() => 0) },
  );
  return { ...fit, mixture: { ...fit.mixture, components }, names };
}

function fitByNamesAlone(
  engine: Engine,
  images: Described,
  shares: FeatureShare[],
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): Fitted {
  const embeddings = images.embeddings as Dense;
  const names = learnNames(engine, embeddings, plan.texts as Dense);
  const guesses = firstGuesses(engine, embeddings, names, joinedSets(engine, images, shares));
  return fitWithNames(
    engine,
    { images, labels: new Int32Array(embeddings.rows).fill(-1) },
    shares,
    names,
    guesses,
    plan,
    onIteration,
  );
}

/** The names sort the images first, and the labels then correct what they got wrong. Null where the labels show that they know nothing. */
function fitByBoth(
  engine: Engine,
  sample: Sample,
  shares: FeatureShare[],
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): Fitted | null {
  const { images, labels } = sample;
  const { classes } = plan;
  const known = supportOf(sample, classes).map((i) => labels[i]);
  const guided = selectImages(
    images,
    range(Math.min(labels.length, Math.max(known.length, WITH_NAMES.images))),
  );
  const namesJoin = joinForNames(images);
  const alone = { ...fitByNamesAlone(engine, guided, namesJoin, plan), shares: namesJoin };
  const names = alone.names as Names;
  const { values } = scoreImages(engine, guided, alone).mixture;
  const sorted = softmax({ classes, values: values.map((value) => value / WITH_NAMES.softening) });

  // Until every class has labels, the names keep their full weight, and would overrule the labels of a pair that they confuse.
  const labelled = new Set(known);
  const isEachLabelled = labelled.size === classes;
  const alike = isEachLabelled ? [] : evidenceOf(engine, guided, alone, names).alike;
  const leftToLabels = alike.filter((pair) => pair.every((c) => labelled.has(c)));

  const wide = joinedSets(engine, images, shares);
  const corrected = correctedRidge(
    engine,
    wide,
    mergedProbabilities(sorted, leftToLabels),
    known,
    images.pretrained?.uniformity,
  );
  if (!corrected) return null;
  const { ridge, weight } = corrected;
  const fit = fitWithNames(
    engine,
    sample,
    shares,
    { ...mergedNames(names, leftToLabels), weight },
    ridgeScores(engine, ridge, wide),
    plan,
    onIteration,
  );
  return {
    ...fit,
    ridge,
    landmarks: isEachLabelled ? landmarksOf(engine, sample, shares[0], classes) : undefined,
  };
}

/** How far the last of a sample's images, which are the unlabelled ones, bear out the model's names. */
function evidenceOf(engine: Engine, sample: Described, model: AutoModel, names: Names): NamesEvidence {
  const images = selectImages(sample, range((sample.embeddings as Dense).rows).slice(-WITH_NAMES.images));
  return evidenceForNames(engine, {
    points: featureSet(engine, images, joinForNames(images)[0]).wide(),
    named: logProbabilities(engine, images.embeddings as Dense, names),
    predicted: bestClasses(combine(scoreImages(engine, images, model), USUAL_BLEND)),
  });
}

export function fitAuto(
  engine: Engine,
  described: Described,
  plan: AutoPlan,
  onIteration?: (objective: number) => void,
): AutoFit {
  const random = createRandom(plan.seed);
  const { shares, trials } = plan.featureSet
    ? onlySet(described, plan.featureSet)
    : chooseFeatures(engine, described, plan.labels, plan.classes, random);
  const { labelled, unlabelled } = fittingSample(plan.labels, random);
  const items = [...labelled, ...unlabelled];
  const sample = {
    images: selectImages(described, items),
    labels: Int32Array.from(items, (item) => plan.labels[item]),
    labelled: labelled.length,
  };
  const withNames =
    plan.texts &&
    (labelled.length === 0
      ? fitByNamesAlone(engine, sample.images, shares, plan, onIteration)
      : fitByBoth(engine, sample, shares, plan, onIteration));
  const fit = { ...(withNames ?? fitByLabels(engine, described, sample, shares, plan, onIteration)), shares };
  const evidence = fit.names && evidenceOf(engine, sample.images, fit, fit.names);
  return { ...fit, trials, evidence, count: items.length };
}

export function scoreImages(
  engine: Engine,
  described: Described,
  { shares, mixture, ridge, landmarks, names }: AutoModel,
): ItemScores {
  const features = featureSet(engine, described, shares[0]);
  const scores = names
    ? scoreItems(
        engine,
        mixture,
        asStack(narrowJoin(engine, described, shares, mixture.cols)),
        logPriorsOf(engine, described.embeddings as Dense, names),
      )
    : scoreItems(engine, mixture, asStack(features.narrow(mixture.cols)));
  if (!ridge) return scores;
  const wide = joinedSets(engine, described, shares);
  // Where some class has no labels, the distance to the nearest label would say nothing.
  const distance =
    landmarks && features.smoothed
      ? distancesToLabels(engine, features.smoothed(), landmarks)
      : names
        ? undefined
        : distancesToLabels(engine, wide, ridge.support);
  return { ...scores, labels: ridgeScores(engine, ridge, wide), distance };
}

/** A fault may show in any of them. */
export const GOOD_PARTS_SET = 'shape+parts+texture';

/** The density of one class, for images that have no network to describe them. Its points are a row for each good part. */
export function fitGoodParts(engine: Engine, points: Dense, family: FamilyName): EcmResult {
  const labels = new Int32Array(points.rows);
  const start = {
    points,
    labels,
    first: { groups: labels, classIndices: [0] },
    columnScale: 'VV',
    iterations: GOOD_ITERATIONS,
  };
  return fitMixture(engine, start, { family, tolerance: 0.01 });
}

export const anomaliesOf = (engine: Engine, mixture: Mixture, points: Dense): Float32Array =>
  scoreItems(engine, mixture, asStack(points)).typicality.map((logDensity) => -logDensity);
