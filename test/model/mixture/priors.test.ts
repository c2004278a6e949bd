import { describe, expect, test } from 'vitest';
import { accuracy, fit, predict, sample } from '../../../src/model';
import { FAMILY_NAMES } from '../../../src/model/mixture/families/family';
import { toModel } from '../../../src/model/mixture/plain-model';
import { trueMixture } from '../../../src/model/mixture/simulations';

const { matrices, labels } = sample(toModel(trueMixture('sim1', 'skew-t'), ['a', 'b']), 160, 1);
const other = (label) => (label === 'a' ? 'b' : 'a');
/** Right for three matrices in four. */
const priors = labels.map((label, i) => ({
  [label]: i % 4 ? 0.75 : 0.25,
  [other(label)]: i % 4 ? 0.25 : 0.75,
}));

describe.each(FAMILY_NAMES)('%s', (family) => {
  test('weak priors name the components, the matrices correct them, and the likelihood never falls', () => {
    const model = fit(matrices, { family, priors, maxIterations: 30 });
    expect(accuracy(labels, predict(model, matrices, { priors }).predicted)).toBeGreaterThan(0.95);
    for (let i = 1; i < model.trace.length; i++)
      expect(model.trace[i] - model.trace[i - 1]).toBeGreaterThan(-1e-8 * Math.abs(model.trace[i]));
  });

  test('a certain prior is a label', () => {
    const some = labels.map((label, i) => (i % 3 ? null : label));
    const certain = fit(matrices, {
      family,
      priors: some.map((label) => label && { [label]: 1 }),
      maxIterations: 5,
    });
    const labelled = fit(matrices, { family, labels: some, maxIterations: 5 });
    expect(certain.logLikelihood).toBeCloseTo(labelled.logLikelihood, 6);
  });
});

test('a prediction multiplies the odds by those of the prior', () => {
  const model = fit(matrices, { labels, maxIterations: 2 });
  const between = [
    matrices[0].map((row, i) =>
      row.map((_, j) => (model.components[0].M[i][j] + model.components[1].M[i][j]) / 2),
    ),
  ];
  const logOdds = (options?) =>
    predict(model, between, options)
      .probabilities[0].map(Math.log)
      .reduce((a, b) => a - b);
  expect(logOdds({ priors: [{ a: 0.9, b: 0.1 }] }) - logOdds()).toBeCloseTo(Math.log(9), 8);
});

test.each([
  [[{ a: 1 }], 'but 1 priors'],
  [labels.map(() => ({ a: -1, b: 1 })), 'None may be negative'],
  [labels.map(() => [0.5, 0.5]), 'probabilities by class'],
])('bad priors are refused', (bad, message) => expect(() => fit(matrices, { priors: bad })).toThrow(message));
