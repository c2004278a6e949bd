import type { Family, Tail } from '../families/family';
import { type Moments, summariseGig } from '../special/gig';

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

/**
 * Updates the tail with the scale of W set free. Keeping the better of the old and the new tail is what stops
 * the objective from falling under a bound or a prior.
 */
export function stepTail(family: Family, tail: Tail, seen: Moments, penalty: ScalePenalty): TailStep {
  const kept = atBestScale(family, tail, seen, penalty);
  const moved = atBestScale(family, family.update(seen, tail), seen, penalty);
  return moved.objective > kept.objective ? moved : kept;
}
