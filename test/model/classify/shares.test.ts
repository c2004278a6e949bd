import fc from 'fast-check';
import { expect, test } from 'vitest';
import { weighSets } from '../../../src/model/classify/shares';
import { range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';
import { PRETRAINED_RIDGE } from '../../../src/model/tuning';

const engine = createEngine();
const labels = range(40).map((i) => i % 4);
/** Its first two dimensions tell the class by `bit`, or say nothing. */
const points = (seed: number, bit: (label: number, j: number) => number | null) => {
  const random = createRandom(seed);
  return denseFrom(40, 4, (i, j) =>
    j < 2 && bit(labels[i], j) !== null ? 2 * bit(labels[i], j) - 1 + 0.2 * random.normal() : random.normal(),
  );
};
const even = (sets) => sets.map((each) => ({ points: each, favour: 0 }));

test('the set that tells the classes apart gets the share, and two that each tell half share it', () => {
  const property = fc.property(fc.nat(1000), (seed) => {
    const noise = points(seed + 1, () => null);
    const whole = weighSets(
      engine,
      even([noise, points(seed, (label, j) => (label >> j) & 1)]),
      labels,
      4,
      PRETRAINED_RIDGE,
    );
    expect(sum(whole)).toBeCloseTo(1, 9);
    expect(whole[1]).toBeGreaterThan(0.8);
    const halves = [points(seed + 2, (label) => label & 1), noise, points(seed + 3, (label) => label >> 1)];
    const [first, none, second] = weighSets(engine, even(halves), labels, 4, PRETRAINED_RIDGE);
    expect(Math.min(first, second)).toBeGreaterThan(2 * none);
  });
  fc.assert(property, { numRuns: 10 });
});

test('a favoured set wins a tie', () => {
  const same = points(1, (label, j) => (label >> j) & 1);
  const [share] = weighSets(
    engine,
    [3, 0].map((favour) => ({ points: same, favour })),
    labels,
    4,
    PRETRAINED_RIDGE,
  );
  const odds = range(4).map((parts) => Math.exp(parts));
  expect(share).toBeCloseTo(sum(odds.map((each, parts) => (each * parts) / 3)) / sum(odds), 3);
});
