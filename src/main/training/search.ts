// The model search: it fits every start of every family and number of groups, chooses among them, and cross-validates.
import type { FitSettings } from '../../api/settings';
import type { ItemScores } from '../../model/classify/scoring';
import type { StartPlan } from '../../model/mixture/attempts';
import { classCount } from '../../model/mixture/mixture';
import { type Candidate, chooseCandidate, planSearch, SEARCH_DEFAULTS, type SearchSettings } from '../../model/mixture/selection';
import { groupBy, range } from '../../model/numeric/arrays';
import type { ModelFile } from '../store/model-file';
import { type Dataset, type Fitter, parallelMap } from '../workers/fit-pool';
import type { TraceUpdate } from '../workers/fitter/tasks';
import type { JobContext } from '../workers/job';
import { FitProgress } from './fit-progress';
import type { Fold, TrainingSet } from './training-set';

export interface SearchOptions {
  settings: FitSettings;
  trainingSet: TrainingSet;
  folds: Fold[];
  /** With no truth, the families can be compared only by cross-validating each. */
  foldEveryFamily: boolean;
}

export type RecipeParts = Pick<ModelFile, 'recipe' | 'encoder' | 'discriminant'>;

/** How one recipe fits and scores. `Outcome` is what one start gives, and `Fit` the best of a model's starts. */
export interface SearchRecipe<Outcome, Fit extends Candidate> {
  dataset: Dataset;
  /** The numbers of groups to try. */
  groups: number[];
  /** Starts for each model, where the user asks for no number and the search's own does not suit. */
  starts?: number;
  /** Whether its predictions depend on weights from cross-validation, so that every family needs its folds. */
  blends: boolean;
  /** `labels` has a class index or −1 for each item of the training set. */
  fit(fitter: Fitter, plan: StartPlan, labels: Int32Array, onTrace: (update: TraceUpdate) => void): Promise<Outcome>;
  candidates(plans: StartPlan[], outcomes: Outcome[]): Fit[];
  /** `items` are places in the training set; all of them when left out. */
  score(requests: { fit: Fit; items?: Int32Array }[]): Promise<ItemScores[]>;
  modelParts(chosen: Fit): RecipeParts;
}

/** The best candidate of one family. */
export interface Finalist {
  candidate: Candidate;
  itemScores: ItemScores;
  /** For each fold, its items as seen by a fit without their labels. Empty when not cross-validated. */
  heldOut: ItemScores[];
}

export interface SearchResult {
  candidates: Candidate[];
  finalists: Finalist[];
  chosen: Candidate;
  parts: RecipeParts;
}

export function groupCounts({ settings: { groups }, trainingSet }: SearchOptions, mostByDefault: number): number[] {
  const { from, to } = groups ?? { from: trainingSet.classes.length || 1, to: trainingSet.classes.length || mostByDefault };
  return range(to - from + 1).map((step) => from + step);
}

interface Search {
  settings: SearchSettings;
  labels: Int32Array;
  charted: boolean;
}

export async function searchModels<Outcome, Fit extends Candidate>(
  job: JobContext,
  recipe: SearchRecipe<Outcome, Fit>,
  { settings, trainingSet, folds, foldEveryFamily }: SearchOptions,
): Promise<SearchResult> {
  const progress = new FitProgress(job);

  /** Runs several searches as one batch, longest fits first, and returns each one's candidates. */
  async function runSearches(stage: string, searches: Search[]): Promise<Fit[][]> {
    const planned = searches.map((search) => planSearch(search.settings, search.labels, trainingSet.classes.length));
    const starts = planned
      .flatMap((plans, s) => plans.map((plan) => ({ ...searches[s], plan })))
      .sort((a, b) => b.plan.groups - a.plan.groups);
    if (starts.length > 0) progress.begin(stage, starts.length);
    const outcomes = await parallelMap(job, recipe.dataset, starts, (fitter, { plan, labels, charted }) =>
      progress.follow(charted ? plan : null, (onTrace) => recipe.fit(fitter, plan, labels, onTrace)),
    );
    const outcomeOf = new Map(starts.map(({ plan }, i) => [plan, outcomes[i]]));
    return planned.map((plans) =>
      recipe.candidates(
        plans,
        plans.map((plan) => outcomeOf.get(plan) as Outcome),
      ),
    );
  }

  const whole: SearchSettings = {
    ...settings,
    groups: recipe.groups,
    starts: settings.starts ?? recipe.starts,
    maxIterations: settings.maxIterations ?? SEARCH_DEFAULTS.maxIterations,
  };
  const inFolds = (narrowed: SearchSettings): Search[] =>
    folds.map(({ labels }) => ({ settings: narrowed, labels, charted: false }));
  // With nothing to choose between, the folds need not wait for the fit.
  const isOneModel = whole.families.length === 1 && whole.groups.length === 1;
  const [candidates, ...earlyRefits] = await runSearches('Fitting', [
    { settings: whole, labels: trainingSet.labels, charted: true },
    ...(isOneModel ? inFolds(whole) : []),
  ]);
  const chosen = chooseCandidate(candidates, settings.criterion);
  const best = [...groupBy(candidates, ({ mixture }) => mixture.family).values()].map((own) =>
    chooseCandidate(own, settings.criterion),
  );
  const folded = foldEveryFamily || recipe.blends ? best : [chosen];
  const refits = isOneModel
    ? earlyRefits
    : await runSearches(
        'Cross-validating',
        folded.flatMap(({ mixture }) => inFolds({ ...whole, families: [mixture.family], groups: [classCount(mixture)] })),
      );

  const scores = await recipe.score([
    ...best.map((fit) => ({ fit })),
    ...refits.map(([fit], i) => ({ fit, items: folds[i % folds.length].items })),
  ]);
  const finalists = best.map((candidate, f) => {
    const first = best.length + folded.indexOf(candidate) * folds.length;
    return {
      candidate,
      itemScores: scores[f],
      heldOut: folded.includes(candidate) ? scores.slice(first, first + folds.length) : [],
    };
  });
  return { candidates, finalists, chosen, parts: recipe.modelParts(chosen) };
}
