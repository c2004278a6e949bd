import { type FitTask, noFitError, type Outcome } from '../../model/mixture/attempts';
import type { Search } from '../../model/mixture/search/batches';
import { searchCandidates } from '../../model/mixture/search/index';
import { fitFromStarts } from '../../model/mixture/search/many-starts';
import type { ModelPlan } from '../../model/mixture/search/plan';
import { type Candidate, EVEN_SUPERVISION } from '../../model/mixture/selection';
import { range } from '../../model/numeric/arrays';
import { type Dataset, type Fitter, parallelMap } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';

/** Runs each batch of a search on all the cores allowed. */
export async function runSearch<Task extends { plan: ModelPlan }, Outcome, Result>(
  job: JobContext,
  dataset: Dataset,
  search: Search<Task, Outcome, Result>,
  run: (fitter: Fitter, task: Task) => Promise<Outcome>,
  onBatch?: (tasks: number) => void,
): Promise<Result> {
  let step = search.next();
  while (!step.done) {
    const tasks = step.value;
    onBatch?.(tasks.length);
    // The longest fits go first, so that no core is left waiting for one at the end.
    const order = range(tasks.length).sort((a, b) => tasks[b].plan.groups - tasks[a].plan.groups);
    const outcomes: Outcome[] = [];
    await parallelMap(job, dataset, order, async (fitter, at) => {
      outcomes[at] = await run(fitter, tasks[at]);
    });
    step = search.next(outcomes);
  }
  return step.value;
}

/** The paper's own method on a dataset of matrices: a candidate for each plan that gave a fit. */
export const fitPlans = (job: JobContext, dataset: Dataset, plans: ModelPlan[]): Promise<Candidate[]> =>
  runSearch<FitTask, Outcome, Candidate[]>(
    job,
    dataset,
    searchCandidates(plans, fitFromStarts),
    (fitter, task) => fitter.call('start', { task, supervision: EVEN_SUPERVISION }),
  );

/** The same, with a candidate for every plan, in their order. Throws when any gave no fit. */
export async function fitEach(job: JobContext, dataset: Dataset, plans: ModelPlan[]): Promise<Candidate[]> {
  const candidates = await fitPlans(job, dataset, plans);
  if (candidates.length < plans.length) throw noFitError();
  return candidates;
}
