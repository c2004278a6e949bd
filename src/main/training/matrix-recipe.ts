// The recipes `paper` and `plain`: the mixture alone, on the items' own matrices.
import type { FitSettings } from '../../api/settings';
import type { FitTask, Outcome } from '../../model/mixture/attempts';
import { fitFromStarts, type GuardedCandidate } from '../../model/mixture/search/many-starts';
import { EVEN_SUPERVISION } from '../../model/mixture/selection';
import type { MatrixRecipe } from '../formats/model-file/model-file';
import type { Dataset } from '../workers/fit-pool';
import { groupCounts, type SearchOptions, type SearchRecipe } from './search';
import type { TrainingSet } from './training-set';

/** As in the paper's simulations. */
const MOST_GROUPS_BY_DEFAULT = 4;

export const supervisionOf = ({ supervision }: FitSettings, { classes }: TrainingSet): number =>
  (classes.length > 0 && supervision) || EVEN_SUPERVISION;

export function matrixSearch(
  dataset: Dataset,
  options: SearchOptions,
  recipe: MatrixRecipe,
): SearchRecipe<FitTask, Outcome, GuardedCandidate> {
  const supervision = supervisionOf(options.settings, options.trainingSet);
  return {
    dataset,
    groups: groupCounts(options, MOST_GROUPS_BY_DEFAULT),
    blends: false,
    fitModel: fitFromStarts,
    run: (fitter, task, onTrace) => fitter.call('start', { task, supervision }, onTrace),
    score: (fitter, { mixture }, items) => fitter.call('scoreMatrices', { mixture, items }),
    modelParts: () => ({ recipe }),
  };
}
