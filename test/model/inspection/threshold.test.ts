import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  alarmRule,
  areManyAlarms,
  chanceOfAlarms,
  goodPartsFor,
  inspectionPredictions,
} from '../../../src/model/inspection/threshold';
import { mean, range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

test.each([
  [19, 0.05, 0.05],
  [18, 0.05, 1 / 19],
  [50, 0.05, 2 / 51],
  [99, 0.01, 0.01],
  [99, 0.29, 0.29],
])('%i good parts, asked for %f, promise %f and keep it', (count, falseAlarms, promised) => {
  const random = createRandom(count);
  const rules = range(4000).map(() =>
    alarmRule(
      range(count).map(() => random.below(1e9) / 1e9),
      { falseAlarms },
    ),
  );
  expect(rules[0].falseAlarms).toBeCloseTo(promised, 12);
  expect(mean(rules.map(({ threshold }) => 1 - threshold)) / promised).toBeCloseTo(1, 1);
});

test('5% takes 19 good parts, and 1% takes 99', () =>
  expect([0.05, 0.01, 0.03].map(goodPartsFor)).toEqual([19, 99, 33]));

test('an alarm is an anomaly above the threshold, and is the likelier group', () => {
  const scores = fc.array(fc.float({ min: -100, max: 100, noNaN: true }), { minLength: 2 });
  fc.assert(
    fc.property(scores, scores, (good, others) => {
      const rule = alarmRule(good, {});
      const { predicted, probabilities } = inspectionPredictions(Float32Array.from(others), rule);
      expect([...predicted]).toEqual(others.map((anomaly) => Number(anomaly > rule.threshold)));
      for (const [i, group] of predicted.entries())
        expect(probabilities[2 * i + group]).toBeGreaterThanOrEqual(0.5);
    }),
    { seed: 1 },
  );
});

test('the chance of alarms is that of ranks', () => {
  const rule = alarmRule(range(19), {});
  // No new part passes the largest of 19 exactly when the largest of all is an old one.
  expect(chanceOfAlarms(1, 30, rule)).toBeCloseTo(30 / 49, 10);
  expect(chanceOfAlarms(2, 2, rule)).toBeCloseTo(2 / (21 * 20), 10);
  expect([areManyAlarms(12, 100, rule), areManyAlarms(40, 100, rule)]).toEqual([false, true]);
});
