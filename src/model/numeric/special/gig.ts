import digamma from '@stdlib/math-base-special-digamma';
import gammaln from '@stdlib/math-base-special-gammaln';
import type { Random } from '../random';
import { type Bump, emptyBump, integrateBump } from './bessel';

/** The generalized inverse Gaussian: density ∝ w^(λ−1)·exp(−(a·w + b/w)/2). a = 0 is inverse-gamma, b = 0 gamma. */
export interface Gig {
  a: number;
  b: number;
  lambda: number;
}

/** E[W], E[1/W] and E[log W]. */
export interface Moments {
  mean: number;
  meanInverse: number;
  meanLog: number;
}

export interface GigSummary extends Moments {
  /** log ∫ w^(λ−1)·exp(−(a·w + b/w)/2) dw. */
  logNormaliser: number;
}

export const emptySummary = (): GigSummary => ({
  mean: Number.NaN,
  meanInverse: Number.NaN,
  meanLog: Number.NaN,
  logNormaliser: Number.NaN,
});

const bump = emptyBump();

/** Where the density of log W is highest, as a value of W. */
export function peakOf(a: number, b: number, lambda: number): number {
  const s = Math.sqrt(lambda * lambda + a * b);
  return lambda >= 0 ? (s + lambda) / a : b / (s - lambda);
}

export function summariseBump(
  a: number,
  b: number,
  lambda: number,
  logPeak: number,
  { logArea, meanDecay, meanOffset }: Bump,
  out: GigSummary,
): GigSummary {
  const order = Math.abs(lambda);
  const s = Math.sqrt(order * order + a * b);
  const inverse = 1 / (s + order);
  // K at the order above, by the recurrence in the direction that only adds.
  const meanGrowth = (2 * order + a * b * inverse * meanDecay) * inverse;
  const rising = lambda >= 0;
  const peak = rising ? (s + order) / a : b * inverse;
  out.logNormaliser = lambda * logPeak - s + logArea;
  out.mean = peak * (rising ? meanGrowth : meanDecay);
  out.meanInverse = (rising ? meanDecay : meanGrowth) / peak;
  out.meanLog = logPeak + (rising ? meanOffset : -meanOffset);
  return out;
}

export function summariseGig({ a, b, lambda }: Gig): GigSummary {
  if (a > 0 && b > 0) {
    integrateBump(Math.abs(lambda), Math.sqrt(a * b), bump);
    return summariseBump(a, b, lambda, Math.log(peakOf(a, b, lambda)), bump, emptySummary());
  }
  const shape = Math.abs(lambda);
  const rate = (a + b) / 2;
  const mean = shape / rate;
  const meanInverse = shape > 1 ? rate / (shape - 1) : Infinity;
  const meanLog = digamma(shape) - Math.log(rate);
  const logNormaliser = gammaln(shape) - shape * Math.log(rate);
  return b === 0
    ? { mean, meanInverse, meanLog, logNormaliser }
    : { mean: meanInverse, meanInverse: mean, meanLog: -meanLog, logNormaliser };
}

/** The flat top ends where the log density has fallen by 1. The search for that edge starts this near the peak, and grows by this factor. */
const NEAREST_EDGE = 1e-6;
const EDGE_GROWTH = 1.3;

/** Draws by rejection: log W has a concave log density, so a flat top with two exponential tails covers it. */
export function gigSampler({ a, b, lambda }: Gig, random: Random): () => number {
  const peak = peakOf(a, b, lambda);
  const logHeight = (t: number): number =>
    lambda * t - ((a && a * peak * Math.expm1(t)) + (b && (b / peak) * Math.expm1(-t))) / 2;
  const [left, right] = [-1, 1].map((side) => {
    let edge = side * NEAREST_EDGE;
    while (logHeight(edge) > -1) edge *= EDGE_GROWTH;
    const drop = logHeight(edge);
    return { edge, drop, mass: Math.abs(edge / drop) * Math.exp(drop) };
  });
  const top = right.edge - left.edge;
  return () => {
    for (;;) {
      const place = random.uniform() * (top + left.mass + right.mass);
      const tail = place < top + left.mass ? left : right;
      const cover = place < top ? 0 : tail.drop + Math.log(1 - random.uniform());
      const t = place < top ? left.edge + place : (tail.edge * cover) / tail.drop;
      if (Math.log(random.uniform()) + cover <= logHeight(t)) return peak * Math.exp(t);
    }
  };
}
