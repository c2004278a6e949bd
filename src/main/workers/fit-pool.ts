import { range } from '../../model/numeric/arrays';
import type { HeldData } from './fitter/dataset';
import type { ModelPart } from './fitter/kept-parts';
import type { FitTasks } from './fitter/tasks';
import type { JobContext } from './job';
import type { Child } from './pool';

export type Fitter = Child<FitTasks>;

/** Data for the fit processes. `load` is called only when one of them does not hold `key` already. */
export interface Dataset {
  key: string;
  /** What it occupies in a process. */
  bytes: number;
  /** It must borrow no fit process. */
  load(): Promise<HeldData>;
  /** Hands the process the rest, where the data are too large to send at once. */
  fill?(fitter: Fitter): Promise<void>;
}

/** Past this, one copy of the data in one process is worth more than the speed of a process for each task. */
const LARGE_BYTES = 100e6;

export function withFitter<Result>(
  job: JobContext,
  dataset: Dataset | null,
  threads: number,
  task: (fitter: Fitter) => Promise<Result>,
): Promise<Result> {
  const run = async (fitter: Fitter): Promise<Result> => {
    await fitter.call('threads', threads);
    if (dataset && fitter.holds !== dataset.key) {
      fitter.holds = '';
      await fitter.call('load', await dataset.load());
      await dataset.fill?.(fitter);
      fitter.holds = dataset.key;
    }
    return task(fitter);
  };
  return job.fitters.use(job.signal, run, dataset?.key);
}

/** For a task that works with a part of a model. `key` names the part, which reaches each process once. It gets one thread. */
export const withModelPart = <Result>(
  job: JobContext,
  key: string,
  part: ModelPart,
  task: (fitter: Fitter) => Promise<Result>,
): Promise<Result> =>
  job.fitters.use(job.signal, async (fitter) => {
    if (!(await fitter.call('choosePart', key))) await fitter.call('keepPart', { key, part });
    return task(fitter);
  });

/**
 * Runs a task for each input, on all the cores allowed. Many small tasks get a process each; few tasks, or data
 * too large to copy, get the threads of one process. The results are the same either way.
 */
export async function parallelMap<Input, Result>(
  job: JobContext,
  dataset: Dataset | null,
  inputs: readonly Input[],
  task: (fitter: Fitter, input: Input, index: number) => Promise<Result>,
): Promise<Result[]> {
  const lanes = Math.min(
    inputs.length,
    (dataset?.bytes ?? 0) > LARGE_BYTES ? 1 : Math.min(job.cores, job.fitters.size),
  );
  let loading: Promise<HeldData> | undefined;
  const shared = dataset && { ...dataset, load: () => (loading ??= dataset.load()) };
  const results = new Array<Result>(inputs.length);
  let next = 0;
  const lane = async (fitter: Fitter): Promise<void> => {
    try {
      for (let index = next++; index < inputs.length; index = next++)
        results[index] = await task(fitter, inputs[index], index);
    } finally {
      // After a failure, the other lanes stop too.
      next = inputs.length;
    }
  };
  await Promise.all(range(lanes).map(() => withFitter(job, shared, Math.floor(job.cores / lanes), lane)));
  return results;
}
