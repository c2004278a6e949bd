import type { StartPlan, StartResult } from '../../model/mixture/attempts';
import type { EcmFailure } from '../../model/mixture/ecm';
import {
  type Candidate,
  chooseCandidate,
  collectCandidates,
  planSearch,
  SEARCH_DEFAULTS,
  type SearchSettings,
} from '../../model/mixture/selection';
import { range } from '../../model/numeric/arrays';
import type { MatrixRecipe } from '../store/model-file';
import { type Dataset, parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { bestOfEachFamily, FitProgress, groupCounts, type SearchOptions, type SearchResult } from './search';

const MOST_GROUPS_BY_DEFAULT = 4;

export async function searchMatrices(
  job: JobContext,
  dataset: Dataset,
  options: SearchOptions,
  recipe: MatrixRecipe,
): Promise<SearchResult> {
  const { settings, trainingSet, folds } = options;
  const classes = trainingSet.classes.length;
  const supervision = (classes > 0 && settings.supervision) || 0.5;
  const search: SearchSettings = {
    ...settings,
    groups: groupCounts(options, MOST_GROUPS_BY_DEFAULT),
    maxIterations: settings.maxIterations ?? SEARCH_DEFAULTS.maxIterations,
  };
  const progress = new FitProgress(job);

  /** Runs several searches as one batch, longest fits first, and returns each one's candidates. */
  async function runSearches(
    stage: string,
    searches: { search: SearchSettings; labels: Int32Array }[],
    charted: boolean,
  ): Promise<Candidate[][]> {
    const planned = searches.map(({ search, labels }) => planSearch(search, labels, classes));
    const starts = planned
      .flatMap((plans, s) => plans.map((plan) => ({ plan, labels: searches[s].labels, supervision })))
      .sort((a, b) => b.plan.groups - a.plan.groups);
    if (starts.length > 0) progress.begin(stage, starts.length);
    const outcomes = await parallelMap(job, dataset, starts, (fitter, start) =>
      progress.follow(charted ? start.plan : null, (onTrace) => fitter.call('start', start, onTrace)),
    );
    const outcomeOf = new Map<StartPlan, StartResult | EcmFailure>(starts.map(({ plan }, i) => [plan, outcomes[i]]));
    return planned.map((plans) =>
      collectCandidates(
        plans,
        plans.map((plan) => outcomeOf.get(plan) ?? 'empty'),
        trainingSet.ids.length,
      ),
    );
  }

  const [candidates] = await runSearches('Fitting', [{ search, labels: trainingSet.labels }], true);
  const chosen = chooseCandidate(candidates, settings.criterion);
  const best = bestOfEachFamily(candidates, settings);
  const folded = options.foldEveryFamily ? best : [chosen];
  const refits = folded.flatMap(({ mixture }) =>
    folds.map((fold) => ({ ...fold, search: { ...search, families: [mixture.family], groups: [mixture.components.length] } })),
  );
  const refitted = await runSearches('Cross-validating', refits, false);

  const requests = [
    ...best.map(({ mixture }) => ({ mixture })),
    ...refitted.map(([{ mixture }], i) => ({ mixture, items: refits[i].items })),
  ];
  const assessments = await parallelMap(job, dataset, requests, (fitter, request) => fitter.call('assess', request));
  const finalists = best.map((candidate, f) => {
    const place = folded.indexOf(candidate);
    return {
      candidate,
      assessment: assessments[f],
      heldOut: place < 0 ? [] : range(folds.length).map((fold) => assessments[best.length + place * folds.length + fold]),
    };
  });
  return { candidates, finalists, chosen, parts: { recipe } };
}
