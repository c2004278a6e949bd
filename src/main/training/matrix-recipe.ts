// The recipes `paper` and `plain`: the mixture alone, on the items' own matrices.
import type { StartResult } from '../../model/mixture/attempts';
import type { EcmFailure } from '../../model/mixture/ecm';
import { type Candidate, collectCandidates } from '../../model/mixture/selection';
import type { MatrixRecipe } from '../store/model-file';
import { type Dataset, parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { groupCounts, type SearchOptions, type SearchRecipe } from './search';

/** As in the paper's simulations. */
const MOST_GROUPS_BY_DEFAULT = 4;
/** Labelled and unlabelled items weigh the same, which is the paper's likelihood. */
const EVEN_SUPERVISION = 0.5;

export function matrixSearch(
  job: JobContext,
  dataset: Dataset,
  options: SearchOptions,
  recipe: MatrixRecipe,
): SearchRecipe<StartResult | EcmFailure, Candidate> {
  const { settings, trainingSet } = options;
  const supervision = (trainingSet.classes.length > 0 && settings.supervision) || EVEN_SUPERVISION;
  return {
    dataset,
    groups: groupCounts(options, MOST_GROUPS_BY_DEFAULT),
    blends: false,
    fit: (fitter, plan, labels, onTrace) => fitter.call('start', { plan, labels, supervision }, onTrace),
    candidates: (plans, outcomes) => collectCandidates(plans, outcomes, trainingSet.ids.length),
    score: (requests) =>
      parallelMap(job, dataset, requests, (fitter, { fit, items }) =>
        fitter.call('scoreMatrices', { mixture: fit.mixture, items }),
      ),
    modelParts: () => ({ recipe }),
  };
}
