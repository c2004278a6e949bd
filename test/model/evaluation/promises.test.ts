import { expect, test } from 'vitest';
import { areasOf, rankingOf } from '../../../src/model/evaluation/curves';
import {
  fewestFor,
  moreForPrecision,
  thresholdForPrecision,
  thresholdForRecall,
} from '../../../src/model/evaluation/promises';
import { falseAlarmRange } from '../../../src/model/inspection/threshold';
import { mean, range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { drawRanking, tryPromise } from '../../support/rankings';

const DRAWS = 400;
/** One in twenty, and two standard errors of so many draws. */
const MOST_BROKEN = 0.05 + 2 * Math.sqrt((0.05 * 0.95) / DRAWS);

test.each([
  { share: 0.2, gap: 3 },
  { share: 0.5, gap: 4, noise: 0.03 },
  { share: 0.5, gap: 2, sharpness: 4 },
])('promises hold 19 times in 20, and the range of the area at least 9 in 10, in %o', (world) => {
  const random = createRandom(1);
  const whole = drawRanking(world, 200_000, random);
  const samples = range(DRAWS).map(() => drawRanking(world, 600, random));
  for (const measure of ['precision', 'recall'] as const) {
    const { given, broken, recall } = tryPromise(samples, whole, measure, 0.9);
    expect(broken).toBeLessThan(MOST_BROKEN);
    expect(given).toBeGreaterThan(0.8);
    expect(recall).toBeGreaterThan(0.5);
  }
  const { auc } = areasOf(whole);
  const missed = samples.map(areasOf).filter(({ aucInterval: [low, high] }) => auc < low || auc > high);
  // DeLong's range is a little narrow for an area near 1, as the manual says.
  expect(missed.length / DRAWS).toBeLessThan(0.1);
});

const flawless = (members: number) =>
  rankingOf(
    Float32Array.from(range(2 * members), (item) => (item < members ? 0.99 : 0.01) - item / 1e4),
    (item) => item < members,
  );

test('90% takes 29 flawless items, and with fewer it says how many more', () => {
  expect(fewestFor(0.9)).toBe(Math.ceil(Math.log(0.05) / Math.log(0.9)));
  for (const choose of [thresholdForPrecision, thresholdForRecall]) {
    expect(choose(flawless(28), 0.9)).toBeNull();
    expect(choose(flawless(29), 0.9)).toBe(flawless(29).positives[0]);
  }
  // Nineteen more of the class, which is half of the items.
  expect(moreForPrecision(flawless(10), 0.9)).toBeGreaterThanOrEqual(38);
  expect(moreForPrecision(flawless(10), 0.9)).toBeLessThan(42);
});

test('no number of checks is asked of a model that is not precise enough anywhere', () => {
  const ranking = drawRanking({ share: 0.4, gap: 3, noise: 0.25 }, 3000, createRandom(1));
  expect(thresholdForPrecision(ranking, 0.9)).toBeNull();
  expect(moreForPrecision(ranking, 0.9)).toBeNull();
});

test('the range of false alarms holds the true rate, which 20 good parts can leave at twice the promise', () => {
  const random = createRandom(1);
  const holds = range(DRAWS).map(() => {
    const goodScores = range(20).map(random.uniform);
    const threshold = goodScores.toSorted()[18];
    const [low, high] = falseAlarmRange(goodScores, threshold);
    expect(high).toBeGreaterThan(0.2);
    return Number(low <= 1 - threshold && 1 - threshold <= high);
  });
  expect(mean(holds)).toBeGreaterThan(1 - MOST_BROKEN);
});
