import { expect, test } from 'vitest';
import { adjustedRandIndex, fit, predict, sample } from '../../../../src/model';
import { range } from '../../../../src/model/numeric/arrays';

/** Two components on one centre, in different directions. A third lies far off along a long axis, which k-means cuts instead. */
const crossed = (name: string, centre: number, correlation: number) => ({
  class: name,
  weight: 1 / 3,
  M: range(3).map(() => [centre, 0]),
  A: range(3).map(() => [0, 0]),
  Sigma: range(3).map((i) => range(3).map((j) => (i === j ? 1 : 0.5))),
  Psi: [
    [1, correlation],
    [correlation, 1],
  ],
  tail: {},
});
const truth = {
  family: 'normal' as const,
  components: [
    crossed('a', 0, 0.95),
    crossed('b', 0, -0.95),
    { ...crossed('c', 15, 0), Sigma: range(3).map((i) => range(3).map((j) => (i === j ? 20 : 19))) },
  ],
};

test.each([450, 4500])('varied starts find components that differ only in scale, among %i items', (count) => {
  const { matrices, labels } = sample(truth, count);
  const varied = fit(matrices, { family: 'normal', groups: 3 });
  expect(adjustedRandIndex(labels, predict(varied, matrices).predicted)).toBeGreaterThan(0.85);
  expect(varied.logLikelihood).toBeGreaterThan(
    fit(matrices, { family: 'normal', groups: 3, starts: 1 }).logLikelihood + 50,
  );
});
