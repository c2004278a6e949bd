import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mean, range } from '../../../../src/model/numeric/arrays';
import { createEngine } from '../../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../../src/model/numeric/random';
import { emptyBump, integrateBump } from '../../../../src/model/numeric/special/bessel';
import { type Gig, gigSampler, summariseGig } from '../../../../src/model/numeric/special/gig';
import { createGigBatch, summariseBatch } from '../../../../src/model/numeric/special/gig-batch';
import { fixture, readJson } from '../../../support/files';

/** log K_order(x) and its derivative in the order, from the bump that every density rests on. */
function logBesselK(order: number, x: number): { value: number; dOrder: number } {
  const v = Math.abs(order);
  const s = Math.hypot(v, x);
  const peak = Math.asinh(v / x);
  const { logArea, meanOffset } = integrateBump(v, x, emptyBump());
  return { value: v * peak - s + logArea - Math.LN2, dOrder: Math.sign(order) * (peak + meanOffset) };
}

const error = (actual: number, expected: number) =>
  Math.abs(actual - expected) / (Math.abs(expected) || 1e-6);

const { heap, kernels } = createEngine();
const batch = createGigBatch(heap, 2, 8);

function summariseTogether(gig: Gig, extras: number[], table = 0) {
  summariseBatch(kernels, batch, table, gig, Float64Array.from(extras), extras.length);
  const { logNormaliser, mean, meanInverse, meanLog } = batch;
  return extras.map((_, i) => ({
    logNormaliser: logNormaliser[i],
    mean: mean[i],
    meanInverse: meanInverse[i],
    meanLog: meanLog[i],
  }));
}

const tabulated = (gig: Gig) => summariseTogether(gig, [0])[0];

test('log K and its derivative in the order match 40-digit quadrature', () => {
  for (const { order, x, logK, dOrder } of readJson(fixture('log-bessel-k.json'))) {
    const found = logBesselK(order, x);
    expect(error(found.value, logK), `K_${order}(${x})`).toBeLessThan(1e-9);
    expect(error(found.dOrder, dOrder), `derivative of K_${order}(${x})`).toBeLessThan(1e-6);
  }
});

test.each([summariseGig, tabulated])('GIG moments match 40-digit quadrature, by %o', (summarise) => {
  for (const expected of readJson(fixture('gig-moments.json'))) {
    const found = summarise(expected);
    expect(error(found.mean, expected.mean)).toBeLessThan(1e-9);
    expect(error(found.meanInverse, expected.meanInverse)).toBeLessThan(1e-9);
    expect(error(found.meanLog, expected.meanLog)).toBeLessThan(1e-6);
  }
});

test('the table agrees with direct integration at any order and scale', () => {
  const power = (low: number, high: number) =>
    fc.integer({ min: 1000 * low, max: 1000 * high }).map((exponent) => 10 ** (exponent / 1000));
  fc.assert(
    // Extras this far apart compete for the table's slots.
    fc.property(
      power(-8, 6),
      fc.array(power(-24, 6), { maxLength: 8 }),
      power(-3, 4),
      fc.nat(1),
      (a, extras, order, table) => {
        const lambda = table ? order : -order;
        for (const [i, found] of summariseTogether({ a, b: 0, lambda }, extras, table).entries()) {
          const expected = summariseGig({ a, b: extras[i], lambda });
          expect(Math.abs(found.logNormaliser - expected.logNormaliser)).toBeLessThan(
            1e-9 * (1 + Math.abs(expected.logNormaliser)),
          );
          expect(
            error(found.mean, expected.mean) + error(found.meanInverse, expected.meanInverse),
          ).toBeLessThan(1e-9);
        }
      },
    ),
    { numRuns: 1000 },
  );
});

test.each([
  { name: 'gamma', gig: { a: 6, b: 0, lambda: 3 }, expected: 1, variance: 1 / 3 },
  { name: 'a J-shaped gamma', gig: { a: 0.4, b: 0, lambda: 0.2 }, expected: 1, variance: 5 },
  { name: 'inverse gamma', gig: { a: 0, b: 20, lambda: -10 }, expected: 10 / 9, variance: 100 / (81 * 8) },
  { name: 'inverse Gaussian', gig: { a: 4, b: 1, lambda: -0.5 }, expected: 1 / 2, variance: 1 / 8 },
  { name: 'GIG of order ½', gig: { a: 1, b: 1, lambda: 0.5 }, expected: 2, variance: 3 },
])('draws from $name have its closed-form moments', ({ gig, expected, variance }) => {
  const draws = range(200_000).map(gigSampler(gig, createRandom(1)));
  expect(Math.abs(mean(draws) - expected)).toBeLessThan(4 * Math.sqrt(variance / draws.length));
  expect(error(mean(draws.map((w) => (w - expected) ** 2)), variance)).toBeLessThan(0.05);
});

test('log K ends, at its Gaussian limit, however large the argument', () => {
  for (const x of [1e11, 1e13, 1e40, 1e150]) {
    expect(logBesselK(3, x).value / (0.5 * Math.log(Math.PI / (2 * x)) - x)).toBeCloseTo(1, 14);
    expect(summariseGig({ a: x, b: x, lambda: 3 })).toMatchObject({
      mean: expect.closeTo(1, 9),
      meanLog: expect.closeTo(0, 9),
    });
  }
});
