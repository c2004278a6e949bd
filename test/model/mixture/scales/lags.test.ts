import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { fit, sample } from '../../../../src/model';
import { range } from '../../../../src/model/numeric/arrays';
import { structuredModel } from '../../../support/structured-models';

const { matrices } = sample(structuredModel('normal', 'VVV', 'VV', 1, 6, 1, 1), 200);
const fitWith = (columnScale: string) => fit(matrices, { family: 'normal', groups: 1, columnScale });

test.each([1, 3])(
  'on vectors, a normal with lags:%i is the least-squares regressions on earlier times',
  (lags) => {
    const { lagCoefficients = [], innovationVariances = [] } =
      fitWith(`lags:${lags}`).components[0].PsiParts ?? {};
    for (const time of range(6)) {
      const design = new Matrix(matrices.map(([row]) => [1, ...row.slice(0, time).reverse().slice(0, lags)]));
      const response = Matrix.columnVector(matrices.map(([row]) => row[time]));
      const coefficients = solve(design, response);
      const slopes = coefficients.to1DArray().slice(1);
      expect(lagCoefficients[time]).toEqual(range(lags).map((lag) => expect.closeTo(slopes[lag] ?? 0, 9)));
      expect(innovationVariances[time]).toBeCloseTo(
        design.mmul(coefficients).sub(response).norm() ** 2 / 200,
        9,
      );
    }
  },
);

test('with every earlier time, it is the free scale', () => {
  const lagged = fitWith('lags:5');
  const free = fitWith('VV');
  expect(lagged.logLikelihood).toBeCloseTo(free.logLikelihood, 8);
  expect(lagged.parameters).toBe(free.parameters);
});
