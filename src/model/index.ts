// The public library, `skewmix/model`. Whatever is exported here is a promise: docs/library.md describes it.

import { ariOf, crossTable, scoreTable } from './evaluation/metrics';
import { runTask } from './mixture/attempts';
import { measureVariances } from './mixture/cell-variances';
import { addScores, bestClasses, type ClassScores, classScores, softmax } from './mixture/class-scores';
import { logJoints } from './mixture/densities';
import { FAMILY_NAMES, type FamilyName } from './mixture/families/family';
import { expectedValues } from './mixture/gaps/expected-values';
import { numberedCell } from './mixture/gaps/gap-items';
import { unseenCells, unseenNotes } from './mixture/gaps/unseen-cells';
import {
  checkResamples,
  FEWEST_RESAMPLES,
  MOST_RESAMPLES,
  refitResample,
  resampleNotes,
  summariseResamples,
} from './mixture/inference/bootstrap';
import { type ParameterRow, parameterRows } from './mixture/inference/parameter-table';
import { parameterPlaces } from './mixture/inference/parameters';
import { freeParameters, scalesOf } from './mixture/mixture';
import type { Model } from './mixture/model-types';
import { classesOf, groupNames, toMixture, toModel } from './mixture/plain-model';
import { componentSampler } from './mixture/sampling';
import { AUTO_SCALE, readScale, SIDES } from './mixture/scales/names';
import { runInTurn } from './mixture/search/batches';
import { searchCandidates } from './mixture/search/index';
import { fitFromStarts } from './mixture/search/many-starts';
import { planSearch, SEARCH_DEFAULTS } from './mixture/search/plan';
import {
  type Candidate,
  chooseCandidate,
  EVEN_SUPERVISION,
  type StructureScore,
  supervisionWeights,
} from './mixture/selection';
import { logSumExp, range, sum } from './numeric/arrays';
import { createEngine, type Engine } from './numeric/kernels/engine';
import { createRandom, drawByWeight } from './numeric/random';
import { type Matrix, type MatrixWithGaps, toMatrices, toMatrix, toStack } from './numeric/stack';
import { UserError } from './user-error';

export { prepareImage } from './features/prepare-image';
export type { ParameterRow } from './mixture/inference/parameter-table';
export type { Component, Model } from './mixture/model-types';
export type { Matrix, MatrixWithGaps } from './numeric/stack';
export type Family = FamilyName;
export type Label = string | number;

/** A probability for each class, by its name. A class that is left out has none. */
export type Prior = Readonly<Record<string, number>>;

export interface FitOptions {
  /** One family, or several to choose among. Default: skew-t. */
  family?: Family | Family[];
  /** A class for each matrix, or null where it is unknown. Leave out to cluster. */
  labels?: readonly (Label | null | undefined)[];
  /** What is believed of each matrix before it is seen, or null. A label is a prior that is certain, and comes first. */
  priors?: readonly (Prior | null | undefined)[];
  /** The number of components, or several to choose among. Default: the number of classes, or 1 to 4. */
  groups?: number | number[];
  /** The structure of Σ: EII to VVV, `factors:Q`, `lags:M`, or `auto` to choose by the criterion. Default: VVV, which is free. */
  rowScale?: string;
  /** The structure of Ψ: II, EI, VI, EE, VE, EV, VV, `factors:Q`, `lags:M` or `auto`. Default: VV, which is free. */
  columnScale?: string;
  criterion?: 'bic' | 'icl';
  /** The weight of the labelled matrices against the rest, above 0 and up to 1. Default: 0.5, as in the paper. */
  supervision?: number;
  /** The most starts to run to the end. Above 1, they are picked from many short runs. */
  starts?: number;
  maxIterations?: number;
  /** Aitken's ε. Zero runs every iteration. */
  tolerance?: number;
  seed?: number;
  /** How many times to resample the matrices, for standard errors and ranges. */
  bootstrap?: number;
}

export interface FitSummary {
  family: Family;
  groups: number;
  rowScale: string;
  columnScale: string;
  /** The number of free parameters. */
  parameters: number;
  logLikelihood: number;
  /** Larger is better, as in the paper. */
  bic: number;
  icl: number;
  iterations: number;
  converged: boolean;
  /** Replaced starts, safeguards and the like, as sentences. */
  notes: string[];
  /** Every pair of structures that `auto` tried. */
  structures?: StructureScore[];
}

export interface Fit extends Omit<Model, keyof FitSummary>, FitSummary {
  /** The objective at each iteration. */
  trace: number[];
  /** Every family and number of groups that was tried. */
  candidates: FitSummary[];
  /** After `bootstrap`: every parameter, with its standard error and its 95% range. */
  estimates?: ParameterRow[];
}

let shared: Engine | undefined;

function withEngine<Result>(work: (engine: Engine) => Result): Result {
  shared ??= createEngine();
  const engine = shared;
  return engine.heap.scope(() => work(engine));
}

function demand(holds: boolean, message: string): void {
  if (!holds) throw new UserError(message);
}

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 1;

function logPriorsOf(
  priors: NonNullable<FitOptions['priors']>,
  classes: string[],
  count: number,
): ClassScores {
  demand(
    priors.length === count,
    `There are ${count} matrices but ${priors.length} priors. Use null where nothing is known.`,
  );
  const rows = Array.from(priors, (prior, i) => {
    if (prior === null || prior === undefined) return classes.map(() => 0);
    const given = Object.entries(prior);
    demand(
      !Array.isArray(prior) &&
        given.every(([, value]) => Number.isFinite(value) && value >= 0) &&
        given.some(([, value]) => value > 0),
      `Prior ${i} must give probabilities by class, such as { cat: 0.8, dog: 0.2 }. None may be negative, and one must be above 0.`,
    );
    const unknown = given.find(([name, value]) => value > 0 && !classes.includes(name));
    demand(!unknown, `Prior ${i} names "${unknown?.[0]}", which is not a class of the model.`);
    const total = sum(given.map(([, value]) => value));
    return classes.map((name) => Math.log((Object.hasOwn(prior, name) ? prior[name] : 0) / total));
  });
  return { classes: classes.length, values: Float64Array.from(rows.flat()) };
}

/** Each label's place among the model's classes, or −1. */
function classIndices(model: Model, labels: FitOptions['labels'], count: number): Int32Array {
  if (!labels) return new Int32Array(count).fill(-1);
  demand(
    labels.length === count,
    `There are ${count} matrices but ${labels.length} labels. Use null for an unknown class.`,
  );
  const classes = classesOf(model);
  return Int32Array.from(labels, (label) => {
    if (label === null || label === undefined) return -1;
    demand(classes.includes(String(label)), `"${label}" is not a class of the model.`);
    return classes.indexOf(String(label));
  });
}

const summarise = ({
  mixture,
  logLikelihood,
  bic,
  icl,
  trace,
  converged,
  notes,
  structures,
}: Candidate): FitSummary => ({
  family: mixture.family,
  groups: mixture.components.length,
  ...scalesOf(mixture),
  parameters: freeParameters(mixture),
  logLikelihood,
  bic,
  icl,
  iterations: trace.length,
  converged,
  notes,
  ...(structures && { structures }),
});

/** Fits a mixture by ECM, with labels on all, some or none of the matrices. */
export function fit(matrices: readonly MatrixWithGaps[], options: FitOptions = {}): Fit {
  const stack = toStack(matrices);
  const given = Array.from(options.labels ?? matrices.map(() => null), (label) =>
    label === null || label === undefined ? null : String(label),
  );
  const named = Array.from(options.priors ?? [], (prior) =>
    Object.keys(prior ?? {}).filter((name) => prior?.[name] !== 0),
  );
  // So that a certain prior and a label give the very same fit.
  for (const [i, names] of named.entries()) if (names.length === 1 && given[i] === null) given[i] = names[0];
  const classes = [...new Set([...given, ...named.flat()])].filter((label) => label !== null).sort();
  const logPriors = options.priors && logPriorsOf(options.priors, classes, stack.count);
  const labels = Int32Array.from(given, (label) => (label === null ? -1 : classes.indexOf(label)));
  const {
    criterion = SEARCH_DEFAULTS.criterion,
    maxIterations = SEARCH_DEFAULTS.maxIterations,
    tolerance = SEARCH_DEFAULTS.tolerance,
    seed = SEARCH_DEFAULTS.seed,
  } = options;
  const { bootstrap = 0, starts, rowScale, columnScale, supervision = EVEN_SUPERVISION } = options;
  const families = [...new Set([options.family ?? 'skew-t'].flat())] as Family[];
  const groups = [...new Set([options.groups ?? (classes.length || [1, 2, 3, 4])].flat())];
  demand(
    labels.length === stack.count,
    `There are ${stack.count} matrices but ${labels.length} labels. Use null for an unknown class.`,
  );
  demand(
    families.length > 0 && families.every((family) => FAMILY_NAMES.includes(family)),
    `family must be among ${FAMILY_NAMES.join(', ')}.`,
  );
  demand(
    groups.length > 0 && [...groups, starts ?? 1, maxIterations].every(isCount),
    'groups, starts and maxIterations must be whole numbers from 1.',
  );
  demand(
    !logPriors || groups.every((count) => count === classes.length),
    'With priors, there is one group for each class that they or the labels name.',
  );
  demand(supervision > 0 && supervision <= 1, 'supervision must be above 0 and at most 1.');
  demand(
    bootstrap === 0 || (isCount(bootstrap) && bootstrap >= FEWEST_RESAMPLES && bootstrap <= MOST_RESAMPLES),
    `bootstrap must be a whole number from ${FEWEST_RESAMPLES} to ${MOST_RESAMPLES}.`,
  );
  demand(tolerance >= 0, 'tolerance must be 0 or more.');
  demand(criterion === 'bic' || criterion === 'icl', 'criterion must be bic or icl.');
  for (const side of SIDES) {
    const name = options[side];
    if (name !== undefined && name !== AUTO_SCALE) readScale(side, name);
  }

  return withEngine((engine) => {
    const data = { ...stack, values: engine.heap.adopt(stack.values) };
    const problem = {
      data,
      logPriors,
      variances: measureVariances(data, false),
      ...supervisionWeights(classes.length > 0 ? supervision : EVEN_SUPERVISION),
    };
    const settings = {
      families,
      groups,
      rowScale,
      columnScale,
      criterion,
      starts,
      maxIterations,
      tolerance,
      seed,
    };
    const plans = planSearch(settings, labels, classes.length);
    const search = searchCandidates(plans, fitFromStarts);
    const candidates = runInTurn(search, (task) => runTask(engine, problem, task));
    const best = chooseCandidate(candidates, criterion);
    const model = toModel(best.mixture, groupNames(classes, best.mixture.components.length));
    const unseen = unseenNotes(
      unseenCells(engine, best.mixture, data, labels),
      model.components.map((component) => component.class),
      (e) => numberedCell(Math.floor(e / data.cols), e % data.cols),
    );
    const found = {
      ...summarise(best),
      notes: [...best.notes, ...unseen],
      ...model,
      trace: best.trace,
      candidates: candidates.map(summarise),
    };
    if (bootstrap === 0) return found;
    checkResamples(best.mixture, bootstrap);
    const resampling = { plan: plans[0], estimate: best };
    const uncertainty = summariseResamples(
      range(bootstrap).map((draw) => refitResample(engine, problem, resampling, draw)),
      parameterPlaces(best.mixture),
    );
    return {
      ...found,
      notes: [...found.notes, ...resampleNotes(uncertainty)],
      estimates: parameterRows(model, uncertainty),
    };
  });
}

/** Each matrix's likeliest class, and its posterior probabilities in the order of `classes`. They are not calibrated. */
export function predict(
  model: Model,
  matrices: readonly MatrixWithGaps[],
  { priors }: Pick<FitOptions, 'priors'> = {},
): { classes: string[]; predicted: string[]; probabilities: number[][] } {
  const mixture = toMixture(model);
  const classes = classesOf(model);
  if (matrices.length === 0) return { classes, predicted: [], probabilities: [] };
  const joints = withEngine((engine) => classScores(engine, mixture, toStack(matrices)));
  const scores = priors ? addScores(joints, logPriorsOf(priors, classes, matrices.length)) : joints;
  return {
    classes,
    predicted: Array.from(bestClasses(scores), (best) => classes[best]),
    probabilities: toMatrix(softmax(scores).values, matrices.length, classes.length),
  };
}

/** The mixture's log density at each matrix. */
export function logDensity(model: Model, matrices: readonly MatrixWithGaps[]): number[] {
  const mixture = toMixture(model);
  if (matrices.length === 0) return [];
  const width = model.components.length;
  const joints = withEngine((engine) => logJoints(engine, mixture, toStack(matrices)));
  return range(matrices.length).map((i) => logSumExp(joints, i * width, width));
}

/** The matrices with each missing cell replaced by its expected value, given the cells that are there and any label. */
export function fill(
  model: Model,
  matrices: readonly MatrixWithGaps[],
  { labels }: Pick<FitOptions, 'labels'> = {},
): Matrix[] {
  const mixture = toMixture(model);
  if (matrices.length === 0) return [];
  const known = classIndices(model, labels, matrices.length);
  return toMatrices(withEngine((engine) => expectedValues(engine, mixture, toStack(matrices), known)));
}

/** Draws from the mixture, with the class that each draw came from. */
export function sample(
  model: Model,
  count: number,
  options: { seed?: number } = {},
): { matrices: Matrix[]; labels: string[] } {
  demand(count === 0 || isCount(count), 'count must be a whole number.');
  const mixture = toMixture(model);
  const random = createRandom(options.seed ?? SEARCH_DEFAULTS.seed);
  const samplers = mixture.components.map((component) => componentSampler(mixture, component, random));
  const weights = mixture.components.map(({ weight }) => weight);
  const drawn = range(count).map(() => drawByWeight(weights, random));
  return {
    matrices: drawn.map((k) => toMatrix(samplers[k](), mixture.rows, mixture.cols)),
    labels: drawn.map((k) => model.components[k].class),
  };
}

/** Counts, with a row per actual class and a column per predicted one, both in the order of `classes`. */
export function confusionMatrix(
  actual: readonly Label[],
  predicted: readonly Label[],
): { classes: string[]; counts: number[][] } {
  demand(
    actual.length === predicted.length && actual.length > 0,
    'Give two lists of labels of one length, at least 1.',
  );
  const classes = [...new Set([...actual, ...predicted].map(String))].sort();
  const places = new Map(classes.map((name, i) => [name, i]));
  const [rows, cols] = [actual, predicted].map((labels) =>
    labels.map((label) => places.get(String(label)) as number),
  );
  return { classes, counts: crossTable(rows, cols, classes.length, classes.length) };
}

export const accuracy = (actual: readonly Label[], predicted: readonly Label[]): number =>
  scoreTable(confusionMatrix(actual, predicted).counts).accuracy;

/** The mean of the actual classes' recalls. */
export const balancedAccuracy = (actual: readonly Label[], predicted: readonly Label[]): number =>
  scoreTable(confusionMatrix(actual, predicted).counts).balancedAccuracy;

export const adjustedRandIndex = (actual: readonly Label[], predicted: readonly Label[]): number =>
  ariOf(confusionMatrix(actual, predicted).counts);
