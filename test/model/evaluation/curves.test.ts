import { expect, test } from 'vitest';
import {
  areasOf,
  cutAt,
  cutsOf,
  outlineOf,
  rankingOf,
  writtenThreshold,
} from '../../../src/model/evaluation/curves';
import { thresholdForRecall } from '../../../src/model/evaluation/promises';
import { reliabilityOf } from '../../../src/model/evaluation/reliability';
import { createRandom } from '../../../src/model/numeric/random';
import answers from '../../fixtures/judging/answers.json';

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

test.each(answers.rankings)('the curves and their figures are those of scikit-learn (%#)', (known) => {
  const ranking = rankingOf(Float32Array.from(known.scores), (item) => known.positive[item] === 1);
  const { positives, negatives } = ranking;
  expect(areasOf(ranking)).toEqual({
    auc: expect.closeTo(known.auc, 10),
    aucInterval: near(known.aucInterval),
    averagePrecision: expect.closeTo(known.averagePrecision, 10),
  });
  const roc = [...cutsOf(ranking)].map((cut) => [
    cut.falseAlarms / negatives.length,
    cut.hits / positives.length,
  ]);
  expect(roc).toEqual(known.roc.map(near));
  const { hits, falseAlarms } = cutAt(ranking, 0.7);
  expect([hits / (hits + falseAlarms), hits / positives.length]).toEqual(
    near([known.precisionFrom07, known.recallFrom07]),
  );
  expect(thresholdForRecall(ranking, 0.8)).toBe(
    known.thresholdForRecall08 && Math.fround(known.thresholdForRecall08),
  );

  const items = known.scores.map((score, item) => ({ confidence: Math.fround(score), item }));
  const { bins } = reliabilityOf(items, ({ item }) => known.positive[item] === 1);
  expect(bins.map(({ confidence, accuracy }) => [confidence, accuracy])).toEqual(known.bins.map(near));
});

test('a few items with no overlap do not prove a perfect model', () => {
  const { auc, aucInterval } = areasOf(
    rankingOf(Float32Array.of(0.9, 0.8, 0.7, 0.2, 0.1, 0), (item) => item < 3),
  );
  expect(auc).toBe(1);
  expect(aucInterval[0]).toBeLessThan(0.6);
});

test('the outline of a rare class is short, and ends with every item taken', () => {
  const random = createRandom(1);
  const scores = Float32Array.from({ length: 50_000 }, (_, item) => random.normal() + 2 * Number(item < 500));
  const outline = outlineOf(
    rankingOf(scores, (item) => item < 500),
    200,
  );
  expect(outline.length).toBeLessThan(600);
  expect(outline.at(-1)).toMatchObject({ hits: 500, falseAlarms: 49_500 });
});

test('a threshold takes the same items from the numbers as their table wrote them', () => {
  const random = createRandom(1);
  const written = Array.from({ length: 300 }, (_, i) => Number(random.uniform().toFixed(1 + (i % 12))));
  const ranking = rankingOf(Float32Array.from(written), () => true);
  for (const { threshold, hits } of cutsOf(ranking)) {
    const from = writtenThreshold(ranking, threshold);
    expect(written.filter((score) => score >= from)).toHaveLength(hits);
  }
  expect(writtenThreshold(ranking, Math.fround(0.8))).toBe(0.8);
});
