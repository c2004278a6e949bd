import { bestClasses } from '../../../model/mixture/class-scores';
import type { Mixture } from '../../../model/mixture/mixture';
import { planSearch, SEARCH_DEFAULTS } from '../../../model/mixture/search/plan';
import { chooseCandidate } from '../../../model/mixture/selection';
import {
  type SimulationName,
  SKEWED_FAMILIES,
  type SkewedFamily,
  simulate,
  trueMixture,
} from '../../../model/mixture/simulations';
import { mean, range } from '../../../model/numeric/arrays';
import { type Dataset, parallelMap } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';
import { fitPlans } from '../run-search';
import { type Estimate, estimate, measureAri } from './scores';

export interface SimulationRow {
  family: SkewedFamily;
  /** How often BIC chose 1, 2, 3 and 4 groups. */
  chosen: number[];
  ari: Estimate;
  /** From classifying with the true parameters. */
  trueAri: number;
  /** For one data set. */
  seconds: number;
  paper: { chosen: number[]; ari: Estimate; seconds: number };
}

const GROUPS = [1, 2, 3, 4];
const printed = (chosen: number[], ari: number, sd: number, seconds: number): SimulationRow['paper'] => ({
  chosen,
  ari: { mean: ari, sd },
  seconds,
});

/** The paper's tables 1 to 4. */
const PAPER: Record<SimulationName, Record<SkewedFamily, SimulationRow['paper']>> = {
  sim1: {
    'skew-t': printed([0, 30, 0, 0], 1, 0, 237.33),
    gh: printed([4, 22, 1, 3], 0.85, 0.34, 625.9),
    vg: printed([0, 30, 0, 0], 1, 0, 82.77),
    nig: printed([0, 30, 0, 0], 1, 0, 349.47),
  },
  sim2: {
    'skew-t': printed([0, 0, 30, 0], 0.97, 0.01, 233.67),
    gh: printed([10, 8, 8, 4], 0.52, 0.41, 2542.5),
    vg: printed([0, 0, 30, 0], 0.98, 0.0077, 171.9),
    nig: printed([0, 0, 30, 0], 0.99, 0.0056, 581.63),
  },
};

async function oneDraw(
  job: JobContext,
  name: SimulationName,
  family: SkewedFamily,
  seed: number,
): Promise<{ groups: number; ari: number; trueAri: number }> {
  const { data, truth } = simulate(name, family, seed);
  const dataset: Dataset = {
    key: `${name} ${family} ${seed}`,
    bytes: data.values.byteLength,
    load: async () => data,
  };
  const labels = truth.map(() => -1);
  const plans = planSearch({ ...SEARCH_DEFAULTS, families: [family], groups: GROUPS }, labels, 0);
  const { mixture } = chooseCandidate(await fitPlans(job, dataset, plans), 'bic');
  const [ari, trueAri] = await parallelMap(
    job,
    dataset,
    [mixture, trueMixture(name, family)],
    async (fitter, each: Mixture) =>
      measureAri(truth, bestClasses((await fitter.call('scoreMatrices', { mixture: each })).mixture)),
  );
  return { groups: mixture.components.length, ari, trueAri };
}

export async function reproduceSimulation(
  job: JobContext,
  name: SimulationName,
  draws: number,
  seed: number,
): Promise<SimulationRow[]> {
  const rows: SimulationRow[] = [];
  for (const family of SKEWED_FAMILIES) {
    const began = performance.now();
    const results: Awaited<ReturnType<typeof oneDraw>>[] = [];
    for (const draw of range(draws)) {
      job.report({
        stage: 'Simulating',
        done: rows.length * draws + draw,
        total: SKEWED_FAMILIES.length * draws,
      });
      results.push(await oneDraw(job, name, family, seed + draw));
    }
    rows.push({
      family,
      chosen: GROUPS.map((groups) => results.filter((result) => result.groups === groups).length),
      ari: estimate(results.map(({ ari }) => ari)),
      trueAri: mean(results.map(({ trueAri }) => trueAri)),
      seconds: (performance.now() - began) / 1000 / draws,
      paper: PAPER[name][family],
    });
  }
  return rows;
}
