import { expect, test } from 'vitest';
import { logDensity, predict, sample } from '../../../src/model';
import { UserError } from '../../../src/model/user-error';

const component = {
  class: 'a',
  weight: 1,
  M: [[0, 0]],
  A: [[1, 0]],
  Sigma: [[1]],
  Psi: [
    [1, 0.5],
    [0.5, 1],
  ],
  tail: { nu: 5 },
};
const withComponent = (change: object, family = 'skew-t') => ({
  family,
  components: [{ ...component, ...change }],
});
const withWeights = (...weights: number[]) => ({
  family: 'skew-t',
  components: weights.map((weight) => ({ ...component, weight })),
});
const withPsi = (...values: number[]) => withComponent({ Psi: [values.slice(0, 2), values.slice(2)] });

test.each<[unknown, string]>([
  [withWeights(5), 'add up to 5, not 1'],
  [withWeights(0.3, 0.3), 'add up to 0.6, not 1'],
  [withWeights(Infinity), 'add up to Infinity'],
  [withWeights(1.5, -0.5), 'Component 1 is not valid: it needs a positive weight'],
  [withComponent({ weight: '1' }), 'positive weight'],
  [withComponent({ tail: {} }, 'normal'), 'A must be zero'],
  [withComponent({ A: [[0, 0]] }, 'normal'), 'has no tail.nu'],
  [withComponent({}, 'vg'), 'positive tail.gamma'],
  [withComponent({ tail: { nu: -1 } }), 'positive tail.nu'],
  [withComponent({ tail: { nu: '5' } }), 'positive tail.nu'],
  [withComponent({ tail: { lambda: Number.NaN, omega: 1 } }, 'gh'), 'finite tail.lambda'],
  [withComponent({}, 'cauchy'), '"cauchy" is not a family'],
  [withPsi(1, 0.9, 0.5, 1), 'Psi must be symmetric'],
  [withPsi(1, 2, 2, 1), 'Psi is not positive definite'],
  [withComponent({ Sigma: [[-1]] }), 'Sigma is not positive definite'],
  [withComponent({ A: [[1]] }), 'A must be a 1×2 matrix'],
  [withComponent({ A: [null] }), 'A must be a 1×2 matrix'],
  [withComponent({ M: [[0, Number.NaN]] }), 'M must be a 1×2 matrix of finite numbers'],
  [withComponent({ M: undefined }), 'M must be a matrix'],
  [withComponent({ class: undefined }), 'needs a class'],
  [{ ...withComponent({}), deltaFloor: -1 }, 'deltaFloor'],
  [{ family: 'skew-t', components: [component, null] }, 'Component 1 is not valid'],
  [withWeights(), 'at least one component'],
  [null, 'at least one component'],
])('every call refuses invalid model %#, even with no matrices', (model, message) => {
  for (const call of [
    () => predict(model as never, []),
    () => logDensity(model as never, []),
    () => sample(model as never, 0),
  ]) {
    expect(call).toThrow(UserError);
    expect(call).toThrow(message);
  }
});

test('rounded weights and a rounded symmetry are accepted', () => {
  const [exact] = logDensity(withWeights(1) as never, [[[1, 2]]]);
  expect(logDensity(withWeights(0.333, 0.333, 0.333) as never, [[[1, 2]]])[0]).toBeCloseTo(
    exact + Math.log(0.999),
    10,
  );
  expect(logDensity(withPsi(1, 0.5 + 1e-9, 0.5, 1) as never, [[[1, 2]]])[0]).toBeCloseTo(exact, 6);
});
