// The bootstrap of a chosen fit, on all the cores allowed.
import type { FitSettings } from '../../api/settings';
import {
  checkResamples,
  type Resampling,
  summariseResamples,
  type Uncertainty,
} from '../../model/mixture/inference/bootstrap';
import { parameterPlaces } from '../../model/mixture/inference/parameters';
import type { GuardedCandidate } from '../../model/mixture/search/many-starts';
import { planSearch, SEARCH_DEFAULTS } from '../../model/mixture/search/plan';
import { groupBy, range } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { type Dataset, parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { supervisionOf } from './matrix-recipe';
import type { Answers, TrainingSet } from './training-set';

const STAGE = 'Resampling for standard errors';

/** Places in the training set. Items that are kept together are not independent, and an item with no value is on its own. */
function unitsOf({ groupValues, cases }: Answers): number[][] | undefined {
  const values = groupValues ?? cases;
  if (!values) return undefined;
  const units = [...groupBy(values.keys(), (place) => values[place] ?? place).values()];
  if (units.length > 1) return units;
  throw new UserError(
    'All the items are kept together as one group, so they cannot be resampled. Keep them together by another field, or by none.',
  );
}

/** `dataset` holds the matrices that `chosen` was fitted to. Null when most resamples gave no fit. */
export async function bootstrapFit(
  job: JobContext,
  dataset: Dataset,
  { mixture, safeguards }: GuardedCandidate,
  settings: FitSettings & { bootstrap: number },
  trainingSet: TrainingSet,
  answers: Answers,
): Promise<Uncertainty | null> {
  const total = settings.bootstrap;
  checkResamples(mixture, total);
  const maxIterations = settings.maxIterations ?? SEARCH_DEFAULTS.maxIterations;
  const [plan] = planSearch(
    { ...settings, maxIterations, families: [mixture.family], groups: [mixture.components.length] },
    trainingSet.labels,
    trainingSet.classes.length,
  );
  const resampling: Resampling = { plan, estimate: { mixture, safeguards }, units: unitsOf(answers) };
  const supervision = supervisionOf(settings, trainingSet);
  let done = 0;
  job.report({ stage: STAGE, done, total });
  const results = await parallelMap(job, dataset, range(total), async (fitter, draw) => {
    const values = await fitter.call('resample', { resampling, supervision, draw });
    job.report({ stage: STAGE, done: ++done, total });
    return values;
  });
  return summariseResamples(results, parameterPlaces(mixture));
}
