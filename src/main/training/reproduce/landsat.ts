// Landsat neighbourhoods as 4×9 matrices: our fits beside an R package's, the five families, and a classification.
import Papa from 'papaparse';
import { bestClasses } from '../../../model/mixture/class-scores';
import { FAMILY_NAMES, type FamilyName } from '../../../model/mixture/families/family';
import { AUTO_SCALE, FREE_SCALES, type Scales } from '../../../model/mixture/scales/names';
import { type ModelPlan, planSearch, SEARCH_DEFAULTS } from '../../../model/mixture/search/plan';
import { type StructureScore, structureScore } from '../../../model/mixture/selection';
import { mean } from '../../../model/numeric/arrays';
import type { Stack } from '../../../model/numeric/stack';
import { UserError } from '../../../model/user-error';
import { readArray } from '../../reading/readers/numeric-array';
import { type Dataset, parallelMap } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';
import { fitEach } from '../run-search';
import { readNamed } from './data-files';

export interface LandsatResults {
  /** Matrix normal mixtures of the test items. */
  structures: (StructureScore & { groups: number; peer: { logLikelihood: number; parameters: number } })[];
  /** Free scales, on the same items. */
  families: (StructureScore & {
    family: FamilyName;
    groups: number;
    iterations: number;
    converged: boolean;
  })[];
  /** Fitted to the training items alone, and scored on the test items. Empty when the folder has no training items. */
  classification: (StructureScore & { family: FamilyName; chosenByBic: boolean; error: number })[];
}

const SHAPE = { count: 845, rows: 4, cols: 9 };
const GROUPS = [1, 2, 3, 4, 5];

/** By the R package MatTransMix 0.1.18, with four starts: the scales, G, the log-likelihood and the number of parameters. */
const PEER_FITS: [string, string, number, number, number][] = [
  ['VVV', 'VV', 1, -88183.284, 90],
  ['EII', 'II', 1, -126272.559, 37],
  ['EEI', 'EI', 1, -125126.792, 48],
  ['EII', 'EE', 1, -94481.735, 81],
  ['VII', 'II', 3, -105998.63, 113],
  ['VVI', 'VI', 3, -105124.832, 146],
  ['EEE', 'EE', 3, -86868.544, 164],
  ['VEE', 'EE', 3, -85668.486, 166],
  ['VVV', 'EE', 3, -84213.328, 184],
  ['VVV', 'VV', 3, -83893.06, 272],
  ['VVV', 'VV', 5, -82681.518, 454],
];

const readStack = (folder: string, name: string): Promise<Stack | null> =>
  readNamed(folder, 'landsat', `${name}.npy`, (bytes) => {
    const { shape, at } = readArray(bytes);
    const [count, rows, cols] = shape;
    if (shape.length !== 3 || rows !== SHAPE.rows || cols !== SHAPE.cols)
      throw new Error('it is not a stack of 4×9 matrices');
    return { count, rows, cols, values: new Float64Array(count * rows * cols).map((_, e) => Number(at(e))) };
  });

/** The `label` column, in the order of the stack. */
const readLabels = (folder: string, name: string, { count }: Stack): Promise<string[] | null> =>
  readNamed(folder, 'landsat', `${name}-labels.csv`, (bytes) => {
    const { data } = Papa.parse<{ label: string }>(bytes.toString(), { header: true, skipEmptyLines: true });
    if (data.length !== count || !data.every(({ label }) => label))
      throw new Error(`it needs a label for each of ${count} items`);
    return data.map(({ label }) => label);
  });

const datasetOf = (key: string, data: Stack): Dataset => ({
  key,
  bytes: data.values.byteLength,
  load: async () => data,
});

async function classify(
  job: JobContext,
  folder: string,
  test: Stack,
  seed: number,
): Promise<LandsatResults['classification']> {
  const train = await readStack(folder, 'landsat-train');
  const [known, truth] = train
    ? [await readLabels(folder, 'landsat-train', train), await readLabels(folder, 'landsat', test)]
    : [];
  if (!train || !known || !truth) return [];
  const classes = [...new Set(known)].sort();
  const labels = Int32Array.from(known, (label) => classes.indexOf(label));
  const plans = [FREE_SCALES, { rowScale: AUTO_SCALE, columnScale: AUTO_SCALE }].flatMap((scales) =>
    planSearch(
      { ...SEARCH_DEFAULTS, ...scales, seed, families: FAMILY_NAMES, groups: [classes.length] },
      labels,
      classes.length,
    ),
  );
  const dataset = datasetOf(`landsat-train ${folder}`, train);
  return parallelMap(job, dataset, await fitEach(job, dataset, plans), async (fitter, fit) => {
    const predicted = bestClasses(
      (await fitter.call('scoreNewMatrices', { mixture: fit.mixture, data: test })).mixture,
    );
    const error = mean(truth.map((label, i) => Number(classes[predicted[i]] !== label)));
    return {
      family: fit.mixture.family,
      ...structureScore(fit),
      chosenByBic: Boolean(fit.structures),
      error,
    };
  });
}

export async function reproduceLandsat(
  job: JobContext,
  folder: string,
  seed: number,
): Promise<LandsatResults> {
  const test = await readStack(folder, 'landsat');
  if (test?.count !== SHAPE.count)
    throw new UserError(
      `${folder} has no landsat.npy of ${SHAPE.count} matrices. Give --data the folder that docs/scales.md describes.`,
    );
  const dataset = datasetOf(`landsat ${folder}`, test);
  const unlabelled = new Int32Array(test.count).fill(-1);
  const plan = (families: readonly FamilyName[], groups: number[], scales?: Scales): ModelPlan[] =>
    planSearch({ ...SEARCH_DEFAULTS, ...scales, seed, families, groups }, unlabelled, 0);

  job.report({ stage: 'Fitting the structures', done: 0, total: 3 });
  const peerPlans = PEER_FITS.flatMap(([rowScale, columnScale, groups]) =>
    plan(['normal'], [groups], { rowScale, columnScale }),
  );
  const structures = (await fitEach(job, dataset, peerPlans)).map((fit, at) => {
    const [, , groups, logLikelihood, parameters] = PEER_FITS[at];
    return { ...structureScore(fit), groups, peer: { logLikelihood, parameters } };
  });
  job.report({ stage: 'Fitting the families', done: 1, total: 3 });
  const families = (await fitEach(job, dataset, plan(FAMILY_NAMES, GROUPS))).map((fit) => ({
    family: fit.mixture.family,
    groups: fit.mixture.components.length,
    ...structureScore(fit),
    iterations: fit.trace.length,
    converged: fit.converged,
  }));
  job.report({ stage: 'Classifying', done: 2, total: 3 });
  return { structures, families, classification: await classify(job, folder, test, seed) };
}
