import { clamp } from '../numeric/arrays';
import { type Moments, summariseGig } from '../numeric/special/gig';
import type { Family, Tail } from './families/family';

/** What else depends on a factor e folded into A and Ψ: −(inverse/e + linear·e)/2 − log·log e, per item. */
export interface ScalePenalty {
  inverse: number;
  linear: number;
  log: number;
}

export interface TailStep {
  tail: Tail;
  /** The factor to fold into A and Ψ. */
  scale: number;
  objective: number;
}

function atBestScale(family: Family, tail: Tail, seen: Moments, penalty: ScalePenalty): TailStep {
  const mixing = family.mixing(tail);
  const inverse = mixing.a * seen.mean + penalty.inverse;
  const linear = mixing.b * seen.meanInverse + penalty.linear;
  const log = mixing.lambda + penalty.log;
  const root = Math.sqrt(log * log + inverse * linear);
  const scale = log > 0 ? inverse / (root + log) : (root - log) / linear;
  return {
    tail,
    scale,
    objective: mixing.lambda * seen.meanLog - root - log * Math.log(scale) - summariseGig(mixing).logNormaliser,
  };
}

const SHORTEST_MOVE = 1e-3;
const MAX_ROUNDS = 40;

/** A compass search, in which a parameter that must be positive moves by factors. */
function climb(family: Family, from: TailStep, seen: Moments, penalty: ScalePenalty): TailStep {
  let best = from;
  for (let move = 0.25, round = 0; move > SHORTEST_MOVE && round < MAX_ROUNDS; round++) {
    const before = best;
    for (const name in family.bounds) {
      const [low, high] = family.bounds[name];
      for (let sign = -1; sign <= 1; sign += 2) {
        const value = low > 0 ? best.tail[name] * Math.exp(sign * move) : best.tail[name] + 4 * sign * move;
        const trial = atBestScale(family, { ...best.tail, [name]: clamp(value, low, high) }, seen, penalty);
        if (trial.objective > best.objective) best = trial;
      }
    }
    if (best === before) move /= 4;
  }
  return best;
}

/** Updates the tail with the scale of W set free. The old tail stands unless bettered, so the objective never falls. */
export function stepTail(family: Family, tail: Tail, seen: Moments, penalty: ScalePenalty): TailStep {
  const updated = family.update(seen, tail);
  const bounded: Tail = {};
  for (const name in family.bounds) bounded[name] = clamp(updated[name], ...family.bounds[name]);
  const kept = atBestScale(family, tail, seen, penalty);
  const moved = atBestScale(family, bounded, seen, penalty);
  const better = moved.objective > kept.objective ? moved : kept;
  // A family's own update knows nothing of a penalty on the scale, which shifts the best tail.
  return penalty.inverse + penalty.linear + penalty.log > 0 ? climb(family, better, seen, penalty) : better;
}
