import { describe, expect, it } from 'vitest';
import {
  type Check,
  type Correction,
  correctedConfidence,
  correctedProbabilities,
  correctionFrom,
} from '../../../src/model/evaluation/correction';
import { argMax, range, sum } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

const checksOf = (count: number, right: number, confidence: number, predicted = 0): Check[] =>
  range(count).map((i) => ({ predicted, confidence, isRight: i < right }));

const after = (checks: Check[], confidence: number, predicted = 0): number =>
  correctedConfidence(correctionFrom(checks, 4) as Correction, predicted, confidence);

describe('correctionFrom', () => {
  it('has nothing to say without checks', () => expect(correctionFrom([], 4)).toBeNull());

  it('brings a confidence of 100% down to the third of checks that were right', () => {
    expect(after(checksOf(90, 30, 1), 1)).toBeCloseTo(1 / 3, 1);
  });

  it('raises a confidence that was too modest', () => {
    expect(after(checksOf(100, 90, 0.4), 0.4)).toBeCloseTo(0.9, 1);
  });

  it('leaves alone confidences that came true', () => {
    const checks = [...checksOf(20, 12, 0.6), ...checksOf(20, 19, 0.95)];
    expect(after(checks, 0.6)).toBeCloseTo(0.6, 3);
    expect(after(checks, 0.95)).toBeCloseTo(0.95, 3);
  });

  it('is not carried away by a few checks', () => {
    expect(after(checksOf(1, 0, 0.9), 0.9, 1)).toBeGreaterThan(0.6);
    expect(after(checksOf(3, 3, 0.6), 0.6)).toBeLessThan(0.92);
  });

  it('lowers the class that fails, and not the one that holds', () => {
    const checks = [...checksOf(30, 29, 0.9, 0), ...checksOf(30, 12, 0.9, 1)];
    expect(after(checks, 0.9, 0)).toBeGreaterThan(0.87);
    expect(after(checks, 0.9, 1)).toBeLessThan(0.5);
  });

  it('keeps the order of confidences, even where the checks run against it', () => {
    const checks = [...checksOf(50, 45, 0.5), ...checksOf(50, 25, 0.99)];
    expect(after(checks, 0.99)).toBeGreaterThan(after(checks, 0.5));
  });
});

describe('correctedProbabilities', () => {
  it('gives probabilities with the same best class, whatever the correction', () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 500; trial++) {
      const classes = 2 + random.below(6);
      const weights = range(classes).map((c) => Math.exp(-random.below(trial % 2 ? 4 : 900) * Math.sign(c)));
      const before = weights.map((weight) => weight / sum(weights));
      const correction = { slope: random.below(20) / 10, shifts: before.map(() => random.below(21) - 10) };
      const corrected = correctedProbabilities(correction, before);
      expect(sum(corrected)).toBeCloseTo(1, 9);
      expect(Math.min(...corrected)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...corrected.slice(1))).toBeLessThan(corrected[argMax(before)]);
      expect(corrected[0]).toBe(correctedConfidence(correction, 0, before[0]));
    }
  });

  it('shares what is left in the old proportions', () => {
    const halved = { slope: 1, shifts: [0, -Math.log(2), 0] };
    const corrected = correctedProbabilities(halved, [0.15, 0.8, 0.05]);
    for (const [c, expected] of [1 / 4, 2 / 3, 1 / 12].entries())
      expect(corrected[c]).toBeCloseTo(expected, 9);
  });
});
