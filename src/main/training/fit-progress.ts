import type { Progress } from '../../api/events';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { TraceUpdate } from '../workers/fitter/tasks';
import type { JobContext } from '../workers/job';

const SHOWN_TRACES = 6;

/** Counts finished fits, and keeps the traces of the latest for the live chart. */
export class FitProgress {
  private readonly progress: Progress & Required<Pick<Progress, 'traces'>> = { stage: '', done: 0, total: 0, traces: [] };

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
