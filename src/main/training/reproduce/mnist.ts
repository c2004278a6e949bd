// The paper's section 5: 500 ones and 500 sevens, 100 of each unlabelled.
import type { Resampling, Size } from '../../../api/settings';
import { type CrossTable, crossTable, scoreTable } from '../../../model/evaluation/metrics';
import { bestClasses } from '../../../model/mixture/class-scores';
import { planSearch, SEARCH_DEFAULTS } from '../../../model/mixture/search/plan';
import { SKEWED_FAMILIES, type SkewedFamily } from '../../../model/mixture/simulations';
import { range } from '../../../model/numeric/arrays';
import { renderItems } from '../../reading/decode-pool';
import { type Dataset, parallelMap } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';
import { fitEach } from '../run-search';
import { PAPER_JITTER, readDigits } from './data-files';
import { type Estimate, estimate } from './scores';

interface DigitScores {
  /** Over all draws: rows are 1 and 7. */
  confusion: CrossTable;
  ari: Estimate;
  error: Estimate;
}

export interface MnistRow extends DigitScores {
  family: SkewedFamily;
  size: string;
  resample: Resampling;
  paper: DigitScores;
}

export interface Preparation {
  size: Size;
  resample: Resampling;
}

const DIGITS = [1, 7];
const EACH = 500;
const UNLABELLED = 100;

const printed = (
  counts: number[],
  ari: number,
  ariSd: number,
  error: number,
  errorSd: number,
): DigitScores => ({
  confusion: [counts.slice(0, 2), counts.slice(2)],
  ari: { mean: ari, sd: ariSd },
  error: { mean: error, sd: errorSd },
});

/** The paper's tables 5 and 6. */
const PAPER: Record<SkewedFamily, DigitScores> = {
  'skew-t': printed([2797, 203, 127, 2873], 0.79, 0.051, 0.055, 0.014),
  gh: printed([2813, 187, 125, 2875], 0.8, 0.056, 0.052, 0.016),
  vg: printed([2859, 141, 122, 2878], 0.83, 0.043, 0.044, 0.012),
  nig: printed([2798, 202, 127, 2873], 0.79, 0.051, 0.055, 0.014),
};

export async function reproduceMnist(
  job: JobContext,
  folder: string,
  preparations: Preparation[],
  draws: number,
  seed: number,
): Promise<MnistRow[]> {
  const { draw: drawImages, copyOf } = await readDigits(folder, DIGITS, EACH);
  const truth = Int32Array.from({ length: 2 * EACH }, (_, i) => Math.floor(i / EACH));
  const labels = truth.map((digit, i) => (i % EACH < UNLABELLED ? -1 : digit));
  const hidden = truth.map((_, i) => i).filter((i) => labels[i] < 0);
  const plans = planSearch({ ...SEARCH_DEFAULTS, families: SKEWED_FAMILIES, groups: [2] }, labels, 2);

  const results: MnistRow[] = [];
  for (const [p, { size, resample }] of preparations.entries()) {
    const tables: CrossTable[][] = [];
    for (const draw of range(draws)) {
      job.report({ stage: 'Fitting digits', done: p * draws + draw, total: preparations.length * draws });
      const values = await renderItems(job, drawImages(seed + draw), copyOf, {
        ...size,
        channels: 1,
        resample,
      });
      const dataset: Dataset = {
        key: `mnist ${p} ${draw}`,
        bytes: 8 * values.length,
        load: async () => ({ ...size, values, jitter: { ...PAPER_JITTER, seed: seed + draw } }),
      };
      const drawn = await parallelMap(
        job,
        dataset,
        await fitEach(job, dataset, plans),
        async (fitter, { mixture }) => {
          return crossTable(
            hidden.map((i) => truth[i]),
            bestClasses((await fitter.call('scoreMatrices', { mixture, items: hidden })).mixture),
            2,
            2,
          );
        },
      );
      tables.push(drawn);
    }
    for (const [f, family] of SKEWED_FAMILIES.entries()) {
      const scores = tables.map((drawn) => scoreTable(drawn[f]));
      results.push({
        family,
        size: `${size.rows}x${size.cols}`,
        resample,
        confusion: range(2).map((i) =>
          range(2).map((j) => tables.reduce((total, drawn) => total + drawn[f][i][j], 0)),
        ),
        ari: estimate(scores.map(({ ari }) => ari)),
        error: estimate(scores.map(({ misclassificationRate }) => misclassificationRate)),
        paper: PAPER[family],
      });
    }
  }
  return results;
}
