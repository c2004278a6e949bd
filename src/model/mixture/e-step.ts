import { range } from '../numeric/arrays';
import type { EcmState } from './ecm-state';
import { ScalarSum, Total } from './fast/item-sums';
import { logPrior } from './prior';

export type EcmFailure = 'singular' | 'spike' | 'empty';

/** How well the present parameters fit. */
export interface Likelihood {
  /** What ECM raises: the log-likelihood, with any item weights and prior. */
  objective: number;
  /** Unweighted and unpenalised. */
  logLikelihood: number;
  /** −Σ log(an item's largest z), which ICL charges for (section 3.5). */
  entropy: number;
}

/** A component with less weight of items than this has nothing to be estimated from. */
export const EMPTY_SIZE = 1e-6;
/** An item at a smaller δ sits on the location: a typical δ is rows × cols. */
const SPIKE_DELTA = 1e-4;
/** With W's b below this and a negative order, the density grows almost without bound as M nears an item. */
const SPIKE_B = 0.05;

function hasSpike({ mixture, passes }: EcmState, k: number): boolean {
  const { b, lambda } = passes.whitenings[k];
  return (
    mixture.family !== 'normal' &&
    b < SPIKE_B &&
    lambda <= 0 &&
    passes.sums[k].scalars[ScalarSum.nearest] < SPIKE_DELTA
  );
}

/**
 * Finds each item's responsibilities z and, from W given X, its a = E[W], b = E[1/W] and c = E[log W].
 * The conditional steps need only their sums, which are left in `state.passes.sums`.
 */
export function eStep(state: EcmState, allowsEmpty = false): Likelihood | EcmFailure {
  const { passes, prior, variances } = state;
  const totals = passes.sumItems();
  let objective = totals[Total.weighted];
  if (prior.scale + prior.skew > 0)
    for (const whitening of passes.whitenings) objective += logPrior(prior, whitening, variances);
  if (!Number.isFinite(objective)) return 'singular';
  state.occupied = range(passes.sums.length).filter(
    (k) => passes.sums[k].scalars[ScalarSum.size] > EMPTY_SIZE,
  );
  if (state.occupied.length < passes.sums.length && !allowsEmpty) return 'empty';
  if (state.occupied.some((k) => hasSpike(state, k))) return 'spike';
  return { objective, logLikelihood: totals[Total.plain], entropy: totals[Total.entropy] };
}

/** The weight of items in each component, the paper's N_g, by the last E-step. */
export const componentSizes = ({ passes }: EcmState): number[] =>
  passes.sums.map(({ scalars }) => scalars[ScalarSum.size]);
