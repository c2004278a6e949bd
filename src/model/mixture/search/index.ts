import { noFitError } from '../attempts';
import type { Candidate } from '../selection';
import { type Search, together } from './batches';
import type { ModelPlan } from './plan';
import { chooseScales, type FitModel } from './stepwise-scales';

/** A candidate for each plan that gave a fit. Throws when none did. */
export function* searchCandidates<Task, Outcome, Fit extends Candidate>(
  plans: ModelPlan[],
  fitModel: FitModel<Task, Outcome, Fit>,
): Search<Task, Outcome, Fit[]> {
  const fits = yield* together(plans.map((plan) => chooseScales(plan, fitModel)));
  const candidates = fits.filter((fit) => fit !== null);
  if (candidates.length === 0) throw noFitError();
  return candidates;
}
