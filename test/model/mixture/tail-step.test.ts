import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Family, Tail } from '../../../src/model/mixture/families/family';
import { FAMILIES } from '../../../src/model/mixture/families/index';
import { SKEWED_FAMILIES } from '../../../src/model/mixture/simulations';
import { type ScalePenalty, stepTail } from '../../../src/model/mixture/tail-step';
import { range } from '../../../src/model/numeric/arrays';
import { type Moments, summariseGig } from '../../../src/model/numeric/special/gig';

/** The expected log density of W = e·W₀, and the penalty on e. */
function objective(
  family: Family,
  tail: Tail,
  e: number,
  seen: Moments,
  { inverse, linear, log }: ScalePenalty,
) {
  const { a, b, lambda } = family.mixing(tail);
  const { logNormaliser } = summariseGig({ a: a / e, b: b * e, lambda });
  const fit = lambda * seen.meanLog - ((a / e) * seen.mean + b * e * seen.meanInverse) / 2 - logNormaliser;
  return fit - (inverse / e + linear * e) / 2 - log * Math.log(e);
}

test.each(SKEWED_FAMILIES)('under a prior, the %s tail ends where no point of a grid is better', (name) => {
  const family = FAMILIES[name] as Family;
  const axes = Object.entries(family.bounds).map(([key, [low, high]]) =>
    range(21).map((i) => ({ [key]: low > 0 ? low * (high / low) ** (i / 20) : i - 10 })),
  );
  const tails = axes.reduce((all, axis) =>
    all.flatMap((tail) => axis.map((value) => ({ ...tail, ...value }))),
  );
  const between = (low: number, high: number) =>
    fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => tenths / 10);
  const property = fc.property(
    between(1, 20),
    between(-3, 3),
    between(0.1, 10),
    between(0.5, 2),
    (omega, lambda, strength, pull) => {
      const seen = summariseGig({ a: omega, b: omega, lambda });
      const penalty = { inverse: 2 * strength * pull, linear: 0.1, log: strength };
      let step = stepTail(family, family.start, seen, penalty);
      for (const _ of range(20)) step = stepTail(family, step.tail, seen, penalty);
      const rivals = tails.flatMap((tail) =>
        range(25).map((i) => objective(family, tail, 1.15 ** (i - 12), seen, penalty)),
      );
      expect(objective(family, step.tail, step.scale, seen, penalty)).toBeGreaterThan(
        Math.max(...rivals) - 1e-4,
      );
    },
  );
  fc.assert(property, { numRuns: 15 });
});
