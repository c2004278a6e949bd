// What the two kinds of search, over matrices and over descriptors, have in common.
import type { Progress } from '../../api/events';
import type { FitSettings } from '../../api/settings';
import type { Assessment } from '../../model/classify/scoring';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { type Candidate, chooseCandidate } from '../../model/mixture/selection';
import { groupBy, range } from '../../model/numeric/arrays';
import type { ModelFile } from '../store/model-file';
import type { TraceUpdate } from '../workers/fitter/tasks';
import type { JobContext } from '../workers/job';
import type { Fold, TrainingSet } from './training-set';

export interface SearchOptions {
  settings: FitSettings;
  trainingSet: TrainingSet;
  folds: Fold[];
  /** With no truth, the families can be compared only by cross-validating each. */
  foldEveryFamily: boolean;
}

/** The best candidate of one family. */
export interface Finalist {
  candidate: Candidate;
  assessment: Assessment;
  /** For each fold, its items as seen by a fit without their labels. Empty when not cross-validated. */
  heldOut: Assessment[];
}

export interface SearchResult {
  candidates: Candidate[];
  finalists: Finalist[];
  chosen: Candidate;
  parts: Pick<ModelFile, 'recipe' | 'encoder' | 'discriminant'>;
}

export function groupCounts({ settings: { groups }, trainingSet }: SearchOptions, mostByDefault: number): number[] {
  const { from, to } = groups ?? { from: trainingSet.classes.length || 1, to: trainingSet.classes.length || mostByDefault };
  return range(to - from + 1).map((step) => from + step);
}

export const bestOfEachFamily = <Each extends Candidate>(candidates: Each[], { criterion }: FitSettings): Each[] =>
  [...groupBy(candidates, ({ mixture }) => mixture.family).values()].map((own) => chooseCandidate(own, criterion));

const SHOWN_TRACES = 6;

/** Counts finished fits, and keeps the traces of the latest for the live chart. */
export class FitProgress {
  private readonly progress: Required<Progress> = { stage: '', done: 0, total: 0, traces: [] };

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
      progress.traces = [...progress.traces, { name: `${FAMILY_TITLES[plan.family]}, G = ${plan.groups}`, values }].slice(
        -SHOWN_TRACES,
      );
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
