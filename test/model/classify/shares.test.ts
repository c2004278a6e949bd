import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PRETRAINED_RIDGE } from '../../../src/model/classify/kernel-ridge';
import { posteriorShares } from '../../../src/model/classify/shares';
import { range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();
const labels = range(40).map((i) => i % 4);
/** Its first two dimensions tell the class by `bit`, or say nothing. */
const points = (seed: number, bit: (label: number, j: number) => number | null) => {
  const random = createRandom(seed);
  return denseFrom(40, 4, (i, j) =>
    j < 2 && bit(labels[i], j) !== null ? 2 * bit(labels[i], j) - 1 + 0.2 * random.normal() : random.normal(),
  );
};

test('the set that tells the classes apart gets the share, and two that each tell half share it', () => {
  const property = fc.property(fc.nat(1000), (seed) => {
    const noise = points(seed + 1, () => null);
    const whole = posteriorShares(engine, [noise, points(seed, (label, j) => (label >> j) & 1)], labels, 4, PRETRAINED_RIDGE);
    expect(sum(whole)).toBeCloseTo(1, 9);
    expect(whole[1]).toBeGreaterThan(0.8);
    const halves = [points(seed + 2, (label) => label & 1), noise, points(seed + 3, (label) => label >> 1)];
    const [first, none, second] = posteriorShares(engine, halves, labels, 4, PRETRAINED_RIDGE);
    expect(Math.min(first, second)).toBeGreaterThan(2 * none);
  });
  fc.assert(property, { numRuns: 10 });
});
