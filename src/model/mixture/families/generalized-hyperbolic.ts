import { clamp } from '../../numeric/arrays';
import { type Moments, summariseGig } from '../../numeric/special/gig';
import type { Family } from './family';

type HyperbolicTail = { lambda: number; omega: number };

const BOUNDS: Family<HyperbolicTail>['bounds'] = { lambda: [-100, 100], omega: [0.01, 500] };
/** The step of the finite differences that give the curvature. */
const NUDGE = 1e-4;
/** The most of itself that ω may lose in a step, which keeps it positive. */
const LARGEST_FALL = 0.75;
/** A step that does not climb is cut to a quarter, this many times at most. */
const MAX_CUTS = 4;

/** The expected log density of W, which is concave in (λ, ω), and its slopes. */
type Objective = (tail: HyperbolicTail, seen: Moments) => { value: number; dLambda: number; dOmega: number };

const within = (lambda: number, omega: number): HyperbolicTail => ({
  lambda: clamp(lambda, ...BOUNDS.lambda),
  omega: clamp(omega, ...BOUNDS.omega),
});

/** The paper's q, with its signs corrected. */
const atUnitScale: Objective = ({ lambda, omega }, seen) => {
  const expected = summariseGig({ a: omega, b: omega, lambda });
  return {
    value: lambda * seen.meanLog - (omega * (seen.mean + seen.meanInverse)) / 2 - expected.logNormaliser,
    dLambda: seen.meanLog - expected.meanLog,
    dOmega: (expected.mean + expected.meanInverse - seen.mean - seen.meanInverse) / 2,
  };
};

const atBestScale: Objective = ({ lambda, omega }, seen) => {
  const expected = summariseGig({ a: omega, b: omega, lambda });
  const root = Math.sqrt(lambda * lambda + omega * omega * seen.mean * seen.meanInverse);
  const scale =
    lambda > 0 ? (omega * seen.mean) / (root + lambda) : (root - lambda) / (omega * seen.meanInverse);
  const meanLog = seen.meanLog - Math.log(scale);
  return {
    value: lambda * meanLog - root - expected.logNormaliser,
    dLambda: meanLog - expected.meanLog,
    dOmega: (expected.mean + expected.meanInverse) / 2 - root / omega,
  };
};

/** One safeguarded Newton step. The paper's own update of λ is 0/0 at λ = 0. */
function newtonStep(objective: Objective, tail: HyperbolicTail, seen: Moments): HyperbolicTail {
  const { lambda, omega } = tail;
  const here = objective(tail, seen);
  const alongLambda = objective({ lambda: lambda + NUDGE, omega }, seen);
  const alongOmega = objective({ lambda, omega: omega * (1 + NUDGE) }, seen);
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
    const longest = Math.min(1, omegaStep < 0 ? (-LARGEST_FALL * omega) / omegaStep : 1);
    for (let cuts = 0, length = longest; cuts <= MAX_CUTS; cuts++, length /= 4) {
      const trial = within(lambda + length * lambdaStep, omega + length * omegaStep);
      const { value } = objective(trial, seen);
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
  update: (seen, current) => newtonStep(atUnitScale, current, seen),
  updateExpanded: (seen, current) => newtonStep(atBestScale, current, seen),
};
