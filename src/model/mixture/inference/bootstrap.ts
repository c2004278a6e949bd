// Standard errors by resampling the items. Each fit starts from the estimate, so the components keep their order, and ends
// with Σ₁₁ = 1, so the split of scale between Σ and Ψ adds nothing to the spread.
import { mean, range, sum } from '../../numeric/arrays';
import type { Engine } from '../../numeric/kernels/engine';
import { createRandom } from '../../numeric/random';
import { selectItems } from '../../numeric/stack';
import { UserError } from '../../user-error';
import { runTask, type StartResult } from '../attempts';
import { type Mixture, scalesOf } from '../mixture';
import { knownOf, type Problem } from '../problem';
import type { ModelPlan } from '../search/plan';
import { type ParameterPlace, parameterValues } from './parameters';

export interface Resampling {
  /** Its labels, seed and stopping rule are used. The family and the scales are the estimate's. */
  plan: ModelPlan;
  estimate: Pick<StartResult, 'mixture' | 'safeguards'>;
  /** Sets of items that are drawn together, because they are not independent. By default each item is on its own. */
  units?: number[][];
}

/** Each array is in the order of `parameterPlaces`. */
export interface ParameterErrors {
  /** NaN for a mean that too many resamples lack. */
  se: Float64Array;
  /** The ends of the 95% percentile range. */
  low: Float64Array;
  high: Float64Array;
}

export interface Uncertainty extends ParameterErrors {
  /** The resamples that gave a fit, and those that gave none. */
  resamples: number;
  failed: number;
}

/** With fewer, the ends of a 95% range would lie beyond the least and the most that were seen. */
export const FEWEST_RESAMPLES = 39;
export const MOST_RESAMPLES = 10_000;
/** All the resamples' parameters are held at once: 800 MB. */
const MOST_VALUES = 1e8;
const TAIL_SHARE = 0.025;
/** Keeps the resamples' random numbers apart from the starts'. */
const STREAM = -1;

export function checkResamples(mixture: Mixture, resamples: number): void {
  const most = Math.floor(MOST_VALUES / parameterValues(mixture).length);
  if (resamples > most)
    throw new UserError(
      `This model has too many parameters for ${resamples} resamples. Ask for at most ${most}, or use a smaller size.`,
    );
}

/** The parameters that the `draw`th resample gives, or null if it has no fit. */
export function refitResample(
  engine: Engine,
  whole: Omit<Problem, 'labels'>,
  { plan, estimate, units }: Resampling,
  draw: number,
): Float64Array | null {
  const { count } = whole.data;
  const random = createRandom(plan.seed, STREAM, draw);
  const items = units
    ? units.flatMap(() => units[random.below(units.length)])
    : range(count).map(() => random.below(count));
  const { labels, logPriors } = knownOf({ ...whole, labels: plan.labels }, items);
  const problem = { ...whole, logPriors, data: selectItems(whole.data, items) };
  const { mixture } = estimate;
  const resampled = { ...plan, ...scalesOf(mixture), labels };
  let { safeguards } = estimate;
  for (;;) {
    const outcome = runTask(engine, problem, { plan: resampled, origin: { from: { mixture, safeguards } } });
    if (typeof outcome !== 'string') return parameterValues(outcome.mixture);
    // A resample repeats items, so it may need a safeguard that the data did not.
    const remedy = outcome === 'spike' ? 'floor' : 'prior';
    if (outcome === 'empty' || safeguards[remedy]) return null;
    safeguards = { ...safeguards, [remedy]: true };
  }
}

/** The value at rank share·(count + 1), which is the rank that a further draw falls below with that chance. */
function percentile(sorted: Float64Array, share: number): number {
  const rank = Math.min(Math.max(share * (sorted.length + 1) - 1, 0), sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  const above = sorted[Math.ceil(rank)];
  if (!Number.isFinite(above - below)) return share < 0.5 ? below : above;
  return below + (rank - Math.floor(rank)) * (above - below);
}

function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** The share of a normal that lies more than a standard deviation below its mean. */
const BELOW_ONE_DEVIATION = 0.1587;

/**
 * Half of the range that holds the middle 68%. E[W] has a pole at ν = 2, so one resample near there would own a mean's
 * standard deviation, and one beyond it would leave none.
 */
function middleSpread(sorted: Float64Array): number {
  const spread = (percentile(sorted, 1 - BELOW_ONE_DEVIATION) - percentile(sorted, BELOW_ONE_DEVIATION)) / 2;
  return Number.isFinite(spread) ? spread : Number.NaN;
}

/** Null when fewer than half of the resamples gave a fit: the rest would not stand for them. */
export function summariseResamples(
  results: (Float64Array | null)[],
  places: Pick<ParameterPlace, 'parameter'>[],
): Uncertainty | null {
  const fits = results.filter((values) => values !== null);
  if (2 * fits.length < results.length) return null;
  const se = new Float64Array(fits[0].length);
  const low = new Float64Array(se.length);
  const high = new Float64Array(se.length);
  for (let at = 0; at < se.length; at++) {
    const values = Float64Array.from(fits, (fit) => fit[at]).sort();
    se[at] = places[at].parameter === 'mean' ? middleSpread(values) : standardDeviation(values);
    low[at] = percentile(values, TAIL_SHARE);
    high[at] = percentile(values, 1 - TAIL_SHARE);
  }
  return { resamples: fits.length, failed: results.length - fits.length, se, low, high };
}

/** What a user should know about resamples that gave no fit. */
export function resampleNotes(uncertainty: Uncertainty | null): string[] {
  if (!uncertainty)
    return [
      'Most resamples gave no fit, so there are no standard errors. A component may rest on too few items.',
    ];
  const { resamples, failed } = uncertainty;
  return failed > 0
    ? [
        `${failed} of ${resamples + failed} resamples gave no fit and were left out, so the standard errors may be too small.`,
      ]
    : [];
}
