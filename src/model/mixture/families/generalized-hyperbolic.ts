import { clamp } from '../../numeric/arrays';
import { type GigSummary, type Moments, summariseGig } from '../../numeric/special/gig';
import type { Family } from './family';

type HyperbolicTail = { lambda: number; omega: number };

const BOUNDS: Family<HyperbolicTail>['bounds'] = { lambda: [-100, 100], omega: [0.01, 500] };
const NUDGE = 1e-4;

const within = (lambda: number, omega: number): HyperbolicTail => ({
  lambda: clamp(lambda, ...BOUNDS.lambda),
  omega: clamp(omega, ...BOUNDS.omega),
});

/** The expected log density of W at its best scale, which is concave in (λ, ω), and its slopes. */
function profile({ lambda, omega }: HyperbolicTail, seen: Moments): { value: number; dLambda: number; dOmega: number } {
  const expected: GigSummary = summariseGig({ a: omega, b: omega, lambda });
  const root = Math.sqrt(lambda * lambda + omega * omega * seen.mean * seen.meanInverse);
  const scale = lambda > 0 ? (omega * seen.mean) / (root + lambda) : (root - lambda) / (omega * seen.meanInverse);
  const meanLog = seen.meanLog - Math.log(scale);
  return {
    value: lambda * meanLog - root - expected.logNormaliser,
    dLambda: meanLog - expected.meanLog,
    dOmega: (expected.mean + expected.meanInverse) / 2 - root / omega,
  };
}

/** One safeguarded Newton step. The paper's own update of λ is 0/0 at λ = 0. */
function climb(tail: HyperbolicTail, seen: Moments): HyperbolicTail {
  const { lambda, omega } = tail;
  const here = profile(tail, seen);
  const alongLambda = profile({ lambda: lambda + NUDGE, omega }, seen);
  const alongOmega = profile({ lambda, omega: omega * (1 + NUDGE) }, seen);
  const lambdaCurve = Math.abs(alongLambda.dLambda - here.dLambda) / NUDGE;
  const omegaCurve = Math.abs(alongOmega.dOmega - here.dOmega) / (omega * NUDGE);
  const twist = (here.dOmega - alongLambda.dOmega) / NUDGE;
  const determinant = lambdaCurve * omegaCurve - twist * twist;
  // The steps along each axis serve where the joint step is blocked by a bound.
  const steps = [
    [
      (omegaCurve * here.dLambda - twist * here.dOmega) / determinant,
      (lambdaCurve * here.dOmega - twist * here.dLambda) / determinant,
    ],
    [here.dLambda / lambdaCurve, 0],
    [0, here.dOmega / omegaCurve],
  ];
  let best = { tail, value: here.value };
  for (const [lambdaStep, omegaStep] of steps) {
    if (!Number.isFinite(lambdaStep + omegaStep)) continue;
    const longest = Math.min(1, omegaStep < 0 ? (-0.75 * omega) / omegaStep : 1);
    for (let length = longest; length > longest / 300; length /= 4) {
      const trial = within(lambda + length * lambdaStep, omega + length * omegaStep);
      const { value } = profile(trial, seen);
      if (value > best.value) best = { tail: trial, value };
      if (value >= here.value) break;
    }
  }
  return best.tail;
}

/** W ~ GIG(ω, ω, λ). */
export const generalizedHyperbolic: Family<HyperbolicTail> = {
  start: { lambda: -0.5, omega: 5 },
  bounds: BOUNDS,
  mixing: ({ lambda, omega }) => ({ a: omega, b: omega, lambda }),
  update: (seen, current) => climb(current, seen),
};
