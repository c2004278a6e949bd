import { expect, test } from 'vitest';
import { calibrate, combine, probabilities } from '../../../src/model/evaluation/calibration';
import { bestClasses } from '../../../src/model/mixture/class-scores';
import { mean, range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

const random = createRandom(1);
const actual = range(3000).map(() => random.below(3));
const noisyScores = (signal: number, gain: number) => ({
  classes: 3,
  values: Float64Array.from(
    actual.flatMap((own) => range(3).map((c) => gain * (signal * Number(c === own) + random.normal()))),
  ),
});
const accuracyOf = (predicted: Int32Array) => mean(actual.map((own, i) => Number(predicted[i] === own)));

test('overconfident scores become as sure as they are right', () => {
  const evidence = { mixture: noisyScores(1.2, 50) };
  const { values } = probabilities(evidence, calibrate(evidence, actual));
  const predicted = bestClasses(evidence.mixture);
  expect(
    Math.abs(mean(actual.map((_, i) => values[3 * i + predicted[i]])) - accuracyOf(predicted)),
  ).toBeLessThan(0.02);
});

test('a mixture that knows nothing gives way to the labels', () => {
  const evidence = { mixture: noisyScores(0, 50), labels: noisyScores(2.5, 0.3) };
  const calibration = calibrate(
    evidence,
    actual.map((own, i) => (i < 100 ? own : -1)),
  );
  expect(accuracyOf(bestClasses(combine(evidence, calibration)))).toBeGreaterThan(
    accuracyOf(bestClasses(evidence.labels)) - 0.02,
  );
});
