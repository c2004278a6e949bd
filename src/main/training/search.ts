// The model search: it fits every family and number of groups, chooses among them, and cross-validates.

import type { Progress } from '../../api/events';
import type { FitSettings } from '../../api/settings';
import type { ItemScores } from '../../model/classify/scoring';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { classCount, scalesOf } from '../../model/mixture/mixture';
import { AUTO_SCALE, SIDES, type Side } from '../../model/mixture/scales/names';
import { together } from '../../model/mixture/search/batches';
import { searchCandidates } from '../../model/mixture/search/index';
import {
  type ModelPlan,
  planSearch,
  SEARCH_DEFAULTS,
  type SearchSettings,
} from '../../model/mixture/search/plan';
import type { FitModel } from '../../model/mixture/search/stepwise-scales';
import { type Candidate, chooseCandidate } from '../../model/mixture/selection';
import { groupBy, range } from '../../model/numeric/arrays';
import type { AutomaticRecipe } from '../formats/model-file/automatic-schema';
import type { MatrixRecipe, MixtureFile, ModelFile } from '../formats/model-file/model-file';
import type { Dataset, Fitter } from '../workers/fit-pool';
import type { TraceUpdate } from '../workers/fitter/tasks';
import type { JobContext } from '../workers/job';
import { runSearch } from './run-search';
import { type ScoredItems, type ScoringRequest, scoreSamples } from './scored-items';
import type { Fold, TrainingSet } from './training-set';

const SHOWN_TRACES = 6;

/** Counts finished fits, and keeps the traces of the latest for the live chart. */
class FitProgress {
  private readonly progress: Progress & Required<Pick<Progress, 'traces'>> = {
    stage: '',
    done: 0,
    total: 0,
    traces: [],
  };

  constructor(private readonly job: JobContext) {}

  begin(stage: string, total: number): void {
    this.job.report(Object.assign(this.progress, { stage, total, done: 0 }));
  }

  /** With no `plan`, the fit is counted but not charted. */
  async follow<Result>(
    plan: { family: FamilyName; groups: number } | null,
    fit: (onTrace: (update: TraceUpdate) => void) => Promise<Result>,
  ): Promise<Result> {
    const { progress, job } = this;
    const values: number[] = [];
    if (plan)
      progress.traces = [
        ...progress.traces,
        { name: `${FAMILY_TITLES[plan.family]}, G = ${plan.groups}`, values },
      ].slice(-SHOWN_TRACES);
    const result = await fit((update) => {
      values.splice(update.from, values.length, ...update.values);
      job.report(progress);
    });
    const { trace = [] } = result as { trace?: number[] };
    values.splice(0, values.length, ...trace.slice(0, 10_000));
    progress.done++;
    job.report(progress);
    return result;
  }
}

export interface SearchOptions {
  settings: FitSettings;
  trainingSet: TrainingSet;
  folds: Fold[];
  /** With no truth, the families can be compared only by cross-validating each. */
  foldEveryFamily: boolean;
}

export interface RecipeParts extends Pick<MixtureFile, 'encoder' | 'discriminant' | 'landmarks' | 'names'> {
  recipe: MatrixRecipe | AutomaticRecipe;
  /** Of the model file, where the first cannot hold them. */
  version?: ModelFile['version'];
}

/** The plan's labels have a class index or −1 for each item of the training set. A short run is not charted. */
interface SearchTask {
  plan: ModelPlan;
  short?: boolean;
}

/** How one recipe fits and scores. A `Task` is one call to a fit process, and `Fit` the best that a model's tasks gave. */
export interface SearchRecipe<Task extends SearchTask, Outcome, Fit extends Candidate> {
  dataset: Dataset;
  /** The numbers of groups to try. */
  groups: number[];
  /** Starts for each model, where the user asks for no number and the search's own does not suit. */
  starts?: number;
  /** Whether its predictions depend on weights from cross-validation, so that every family needs its folds. */
  blends: boolean;
  fitModel: FitModel<Task, Outcome, Fit>;
  run(fitter: Fitter, task: Task, onTrace: (update: TraceUpdate) => void): Promise<Outcome>;
  /** `items` are places in the training set. */
  score(fitter: Fitter, fit: Fit, items: Int32Array): Promise<ItemScores>;
  modelParts(chosen: Fit): RecipeParts;
}

/** The best candidate of one family. */
export interface FamilyFit {
  candidate: Candidate;
  whole: ScoredItems;
  /** For each fold, its items as seen by a fit without their labels. Empty when not cross-validated. */
  heldOut: ScoredItems[];
  /** For each of those, the same for the others of their cases, where there are any. */
  companions: (ScoredItems | undefined)[];
}

export interface SearchResult {
  candidates: Candidate[];
  familyFits: FamilyFit[];
  chosen: Candidate;
  parts: RecipeParts;
}

/** Calibration and the classes' shares are learned from this many items at most, and from this many of their scores. */
const MOST_SAMPLED = 20_000;
const MOST_SAMPLED_SCORES = 2e6;

export function groupCounts(
  { settings: { groups }, trainingSet }: SearchOptions,
  mostByDefault: number,
): number[] {
  const { from, to } = groups ?? {
    from: trainingSet.classes.length || 1,
    to: trainingSet.classes.length || mostByDefault,
  };
  return range(to - from + 1).map((step) => from + step);
}

export async function searchModels<Task extends SearchTask, Outcome, Fit extends Candidate>(
  job: JobContext,
  recipe: SearchRecipe<Task, Outcome, Fit>,
  { settings, trainingSet, folds, foldEveryFamily }: SearchOptions,
): Promise<SearchResult> {
  const progress = new FitProgress(job);

  /** Runs several searches side by side, and returns each one's candidates. */
  function runSearches(stage: string, searches: ModelPlan[][]): Promise<Fit[][]> {
    let round = 0;
    return runSearch(
      job,
      recipe.dataset,
      together(searches.map((plans) => searchCandidates(plans, recipe.fitModel))),
      (fitter, task) => {
        const charted = !task.short && task.plan.labels === trainingSet.labels;
        return progress.follow(charted ? task.plan : null, (onTrace) => recipe.run(fitter, task, onTrace));
      },
      (tasks) => progress.begin(++round > 1 ? `${stage}, round ${round}` : stage, tasks),
    );
  }

  const whole: SearchSettings = {
    ...settings,
    groups: recipe.groups,
    starts: settings.starts ?? recipe.starts,
    maxIterations: settings.maxIterations ?? SEARCH_DEFAULTS.maxIterations,
  };
  const classes = trainingSet.classes.length;
  const inFolds = (narrowed: SearchSettings): ModelPlan[][] =>
    folds.map(({ labels }) => planSearch(narrowed, labels, classes));
  const isChosen = (side: Side): boolean => whole[side] === AUTO_SCALE;
  const narrowedTo = ({ mixture }: Fit): SearchSettings => ({
    ...whole,
    ...Object.fromEntries(SIDES.filter(isChosen).map((side) => [side, scalesOf(mixture)[side]])),
    families: [mixture.family],
    groups: [classCount(mixture)],
  });
  // With nothing to choose between, the folds need not wait for the fit.
  const isOneModel = whole.families.length === 1 && whole.groups.length === 1 && !SIDES.some(isChosen);
  const [candidates, ...earlyRefits] = await runSearches('Fitting', [
    planSearch(whole, trainingSet.labels, classes),
    ...(isOneModel ? inFolds(whole) : []),
  ]);
  const chosen = chooseCandidate(candidates, settings.criterion);
  const best = [...groupBy(candidates, ({ mixture }) => mixture.family).values()].map((own) =>
    chooseCandidate(own, settings.criterion),
  );
  const folded = foldEveryFamily || recipe.blends ? best : [chosen];
  const refits = isOneModel
    ? earlyRefits
    : await runSearches('Cross-validating', folded.map(narrowedTo).flatMap(inFolds));

  const request = (fit: Fit, items: Int32Array, sharedBy = 1): ScoringRequest => ({
    items,
    sampled: Math.ceil(Math.min(MOST_SAMPLED, MOST_SAMPLED_SCORES / classCount(fit.mixture)) / sharedBy),
    score: (fitter, piece) => recipe.score(fitter, fit, piece),
  });
  const everyItem = trainingSet.ids.map((_, place) => place);
  const ofCompanions = refits.flatMap(([fit], i) => {
    const { companions } = folds[i % folds.length];
    return companions.length > 0 ? { refit: i, request: request(fit, companions, folds.length) } : [];
  });
  const scores = await scoreSamples(job, recipe.dataset, [
    ...best.map((fit) => request(fit, everyItem)),
    ...refits.map(([fit], i) => request(fit, folds[i % folds.length].items, folds.length)),
    ...ofCompanions.map((each) => each.request),
  ]);
  const companions = new Map(
    ofCompanions.map(({ refit }, i) => [refit, scores[best.length + refits.length + i]]),
  );
  const familyFits = best.map((candidate, f) => {
    const first = best.length + folded.indexOf(candidate) * folds.length;
    return {
      candidate,
      whole: scores[f],
      heldOut: folded.includes(candidate) ? scores.slice(first, first + folds.length) : [],
      companions: folded.includes(candidate)
        ? folds.map((_, fold) => companions.get(first - best.length + fold))
        : [],
    };
  });
  return { candidates, familyFits, chosen, parts: recipe.modelParts(chosen) };
}
