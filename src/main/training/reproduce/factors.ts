// Factor scales against free ones, and skewed against normal, on MNIST's ones, sixes and sevens at their full size.
import { crossTable, matchColumns, scoreTable } from '../../../model/evaluation/metrics';
import { bestClasses } from '../../../model/mixture/class-scores';
import type { FamilyName } from '../../../model/mixture/families/family';
import { freeParameters } from '../../../model/mixture/mixture';
import { FREE_SCALES, type Scales } from '../../../model/mixture/scales/names';
import { planSearch, SEARCH_DEFAULTS } from '../../../model/mixture/search/plan';
import { mean, range } from '../../../model/numeric/arrays';
import { type Dataset, parallelMap } from '../../workers/fit-pool';
import type { JobContext } from '../../workers/job';
import { fitEach } from '../run-search';
import { PAPER_JITTER, readDigits } from './data-files';
import { type Estimate, estimate } from './scores';

export interface FactorsRow extends Scales {
  /** The share of each digit's images. */
  labelled: number;
  family: FamilyName;
  parameters: number;
  /** The mean over draws. */
  bic: number;
  /** These two are of the unlabelled images. With no labels, each cluster is matched to a digit. */
  ari: Estimate;
  error: Estimate;
}

const DIGITS = [1, 6, 7];
const EACH = 200;
const LABELLED_SHARES = [0, 0.25, 0.5];
const FAMILIES: FamilyName[] = ['skew-t', 'normal'];

/** `factors` holds the numbers of factors to try, each on both sides at once. */
export async function reproduceFactors(
  job: JobContext,
  folder: string,
  factors: number[],
  draws: number,
  seed: number,
): Promise<FactorsRow[]> {
  const { rows, cols, draw: drawImages, copyOf } = await readDigits(folder, DIGITS, EACH);
  const truth = Int32Array.from({ length: DIGITS.length * EACH }, (_, i) => Math.floor(i / EACH));
  const structures = [
    FREE_SCALES,
    ...factors.map((rank) => ({ rowScale: `factors:${rank}`, columnScale: `factors:${rank}` })),
  ];
  const models = LABELLED_SHARES.flatMap((labelled) =>
    FAMILIES.flatMap((family) => structures.map((scales) => ({ labelled, family, ...scales }))),
  );
  const plans = models.flatMap(({ labelled, family, ...scales }) => {
    const labels = truth.map((digit, i) => (i % EACH < labelled * EACH ? digit : -1));
    // One start, from k-means or the labels, so that the rows differ in the model alone.
    const settings = {
      ...SEARCH_DEFAULTS,
      ...scales,
      families: [family],
      groups: [DIGITS.length],
      starts: 1,
    };
    return planSearch(settings, labels, labelled > 0 ? DIGITS.length : 0);
  });

  const results = models.map(() => [] as { parameters: number; bic: number; ari: number; error: number }[]);
  for (const draw of range(draws)) {
    job.report({ stage: 'Fitting digits', done: draw, total: draws });
    const values = Buffer.concat(drawImages(seed + draw).map((image) => copyOf(image).data));
    const dataset: Dataset = {
      key: `factors ${folder} ${seed + draw}`,
      bytes: 8 * values.length,
      load: async () => ({ rows, cols, values, jitter: { ...PAPER_JITTER, seed: seed + draw } }),
    };
    await parallelMap(
      job,
      dataset,
      await fitEach(job, dataset, plans),
      async (fitter, { mixture, bic }, m) => {
        const items = truth.map((_, i) => i).filter((i) => plans[m].labels[i] < 0);
        const predicted = bestClasses((await fitter.call('scoreMatrices', { mixture, items })).mixture);
        const table = crossTable(
          items.map((i) => truth[i]),
          predicted,
          DIGITS.length,
          DIGITS.length,
        );
        const { ari, misclassificationRate } = scoreTable(
          table,
          plans[m].classes === 0 ? matchColumns(table) : undefined,
        );
        results[m].push({ parameters: freeParameters(mixture), bic, ari, error: misclassificationRate });
      },
    );
  }
  return models.map((model, m) => ({
    ...model,
    parameters: results[m][0].parameters,
    bic: mean(results[m].map(({ bic }) => bic)),
    ari: estimate(results[m].map(({ ari }) => ari)),
    error: estimate(results[m].map(({ error }) => error)),
  }));
}
