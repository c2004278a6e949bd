import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseBar, poolCase, sightingOf, USUAL_BAR } from '../../../src/model/classify/cases';
import { range, sum } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { logistic } from '../../../src/model/numeric/special/logistic';

const rows = (...given: number[][]) => given.map((row) => Float32Array.from(row));
const BY_MEAN = { background: [], bar: USUAL_BAR };
const BY_ANY = { background: [0], bar: USUAL_BAR };
const EMPTY = [0.98, 0.01, 0.01];

test('the mean of many alike items is no surer than one of them', () => {
  const { probabilities, predicted } = poolCase(rows(...range(50).map(() => [0.3, 0.7])), BY_MEAN);
  expect([predicted, probabilities[1]]).toEqual([1, expect.closeTo(0.7, 6)]);
});

test('one clear frame among four gives the visit its class, and is its cover', () => {
  const { probabilities, predicted, cover } = poolCase(rows(EMPTY, EMPTY, [0.1, 0.2, 0.7], EMPTY), BY_ANY);
  expect([predicted, cover]).toEqual([2, 2]);
  // Odds of 9, divided by the root of 4.
  expect(probabilities[0]).toBeCloseTo(1 / 5.5, 5);
  expect(probabilities[2] / probabilities[1]).toBeCloseTo(3.5, 4);
});

test('many nearly empty frames do not outvote the one that shows the animal', () => {
  const many = range(60).map(() => [0.9, 0.1, 0]);
  expect(poolCase(rows(...many, [0.01, 0, 0.99]), BY_ANY).predicted).toBe(2);
});

test('pooled probabilities add up to 1, whatever the order of the items', () => {
  const row = fc
    .array(fc.integer({ min: 0, max: 20 }), { minLength: 3, maxLength: 3 })
    .filter((each) => sum(each) > 0);
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), fc.constantFrom(BY_MEAN, BY_ANY), (counts, pooling) => {
      const given = rows(...counts.map((each) => each.map((count) => count / sum(each))));
      const { probabilities } = poolCase(given, pooling);
      expect(sum(probabilities)).toBeCloseTo(1, 5);
      const reversed = poolCase([...given].reverse(), pooling).probabilities;
      expect([...reversed]).toEqual([...probabilities].map((share) => expect.closeTo(share, 5)));
    }),
    { seed: 1 },
  );
});

test('the bar recovers the rule that made the answers', () => {
  const random = createRandom(1);
  const answered = range(8000).map(() => {
    const logOdds = 3 * random.normal();
    const items = 1 + random.below(100);
    return { logOdds, items, showsMore: random.uniform() < logistic(0.8 * logOdds - Math.log(items) + 2) };
  });
  const { gain, lengthCost, height } = chooseBar(answered);
  expect([gain, lengthCost, height / 4]).toEqual([0.8, 1, -0.5].map((value) => expect.closeTo(value, 1)));
  expect(chooseBar(answered.filter(({ showsMore }) => showsMore))).toEqual(USUAL_BAR);
});

test('a long empty visit does not become an animal by its length', () => {
  const random = createRandom(2);
  function visit(items: number, showsMore: boolean) {
    const odds = range(items).map((item) => (showsMore && item === 0 ? 5 : -3) + 1.8 * random.normal());
    return rows(...odds.map((each) => [logistic(-each), logistic(each)]));
  }
  const answered = range(120).map((nth) => {
    const showsMore = nth % 2 === 0;
    return { ...sightingOf(visit([2, 10, 200][nth % 3], showsMore), [0]), showsMore };
  });
  const pooling = { background: [0], bar: chooseBar(answered) };
  const long = range(200).map(() => visit(200, false));
  expect(long.filter((frames) => frames.some((row) => row[1] > 0.5)).length).toBeGreaterThan(195);
  expect(sum(long.map((frames) => poolCase(frames, pooling).predicted))).toBeLessThan(40);
});
