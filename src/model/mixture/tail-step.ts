// The step for W's parameters, with parameter expansion: W = e·W₀, where W₀ is of the family and e is then folded into A and Ψ.
import { clamp } from '../numeric/arrays';
import { type Gig, type Moments, summariseGig } from '../numeric/special/gig';
import type { Family, Tail } from './families/family';

/** Terms of the objective in e, per item: −(inverse/e + linear·e)/2 − log·log e. */
export interface ScalePenalty {
  inverse: number;
  linear: number;
  log: number;
}

/** One component's part in the step. */
export interface TailProblem {
  tail: Tail;
  /** Its weight of items. */
  size: number;
  /** Its averages over them. */
  seen: Moments;
  /** What a prior and a floor under δ add. */
  penalty: ScalePenalty;
}

export interface TailStep {
  tail: Tail;
  /** e, the factor to fold into A and Ψ. */
  scale: number;
}

type ScoredStep = TailStep & { objective: number };

const withMixing = ({ a, b, lambda }: Gig, seen: Moments, penalty: ScalePenalty): ScalePenalty => ({
  inverse: a * seen.mean + penalty.inverse,
  linear: b * seen.meanInverse + penalty.linear,
  log: lambda + penalty.log,
});

/** The root of a quadratic, in whichever form does not cancel. */
function bestScale({ inverse, linear, log }: ScalePenalty): number {
  const root = Math.sqrt(log * log + inverse * linear);
  return log > 0 ? inverse / (root + log) : (root - log) / linear;
}

/** The step to `tail`, at the given scale or else the best. */
function score(
  family: Family,
  tail: Tail,
  seen: Moments,
  penalty: ScalePenalty,
  fixedScale?: number,
): ScoredStep {
  const mixing = family.mixing(tail);
  const terms = withMixing(mixing, seen, penalty);
  const scale = fixedScale ?? bestScale(terms);
  const inScale = (terms.inverse / scale + terms.linear * scale) / 2 + terms.log * Math.log(scale);
  return {
    tail,
    scale,
    objective: mixing.lambda * seen.meanLog - inScale - summariseGig(mixing).logNormaliser,
  };
}

function withinBounds({ bounds }: Family, tail: Tail): Tail {
  const bounded: Tail = {};
  for (const name in bounds) bounded[name] = clamp(tail[name], ...bounds[name]);
  return bounded;
}

/** The old tail stands unless bettered, so the objective never falls. */
const better = (kept: ScoredStep, moved: ScoredStep): ScoredStep =>
  moved.objective > kept.objective ? moved : kept;

/** The compass search's moves, in the logarithm of a positive parameter. It stops at a thousandth, far inside the standard error. */
const FIRST_MOVE = 0.25;
const SHORTEST_MOVE = 1e-3;
/** A parameter that may be negative is an order, such as λ, and its first move is a whole unit. */
const SIGNED_MOVE_FACTOR = 4;
/** Enough to cross the whole range of a parameter. */
const MAX_ROUNDS = 40;

function compassSearch(family: Family, from: ScoredStep, seen: Moments, penalty: ScalePenalty): ScoredStep {
  let best = from;
  for (let move = FIRST_MOVE, round = 0; move > SHORTEST_MOVE && round < MAX_ROUNDS; round++) {
    const before = best;
    for (const name in family.bounds) {
      const [low, high] = family.bounds[name];
      for (let sign = -1; sign <= 1; sign += 2) {
        const value =
          low > 0
            ? best.tail[name] * Math.exp(sign * move)
            : best.tail[name] + SIGNED_MOVE_FACTOR * sign * move;
        best = better(best, score(family, { ...best.tail, [name]: clamp(value, low, high) }, seen, penalty));
      }
    }
    if (best === before) move /= 4;
  }
  return best;
}

/** Updates one component's tail, with a scale of its own. */
export function stepTail(family: Family, tail: Tail, seen: Moments, penalty: ScalePenalty): TailStep {
  const updated = withinBounds(family, family.updateExpanded(seen, tail));
  const best = better(score(family, tail, seen, penalty), score(family, updated, seen, penalty));
  // A family's own update knows nothing of a penalty on the scale, which shifts the best tail.
  return penalty.inverse + penalty.linear + penalty.log > 0
    ? compassSearch(family, best, seen, penalty)
    : best;
}

/** Finds one scale for all the components, and then each tail by the paper's step. */
export function stepTailsTogether(family: Family, problems: TailProblem[]): TailStep[] {
  const pooled: ScalePenalty = { inverse: 0, linear: 0, log: 0 };
  for (const { tail, size, seen, penalty } of problems) {
    const terms = withMixing(family.mixing(tail), seen, penalty);
    for (const name of ['inverse', 'linear', 'log'] as const) pooled[name] += size * terms[name];
  }
  const scale = bestScale(pooled);
  return problems.map(({ tail, seen, penalty }) => {
    const unscaled = {
      mean: seen.mean / scale,
      meanInverse: seen.meanInverse * scale,
      meanLog: seen.meanLog - Math.log(scale),
    };
    const updated = withinBounds(family, family.update(unscaled, tail));
    return better(score(family, tail, seen, penalty, scale), score(family, updated, seen, penalty, scale));
  });
}
