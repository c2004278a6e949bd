import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { fit, sample } from '../../../../src/model';
import { structuredModel } from '../../../support/structured-models';

/** Rubin and Thayer's EM algorithm, run until it has long stopped moving. */
function factorAnalysis(S: Matrix, factors: number) {
  let loadings = S.subMatrix(0, S.rows - 1, 0, factors - 1).div(Math.sqrt(S.trace()));
  let uniquenesses = Matrix.diag(S.diag());
  const covariance = () => loadings.mmul(loadings.transpose()).add(uniquenesses);
  for (let step = 0; step < 1500; step++) {
    const beta = loadings.transpose().mmul(inverse(covariance()));
    const moments = Matrix.eye(factors).sub(beta.mmul(loadings)).add(beta.mmul(S).mmul(beta.transpose()));
    loadings = S.mmul(beta.transpose()).mmul(inverse(moments));
    uniquenesses = Matrix.diag(Matrix.sub(S, loadings.mmul(beta).mmul(S)).diag());
  }
  return covariance();
}

test.each([1, 2])(
  'on vectors, a normal with factors:%i is ordinary factor analysis, on either side',
  (factors) => {
    const name = `factors:${factors}`;
    const { matrices } = sample(structuredModel('normal', 'VVV', name, 1, 7, 3, 1), 500);
    const centred = new Matrix(matrices.map(([row]) => row)).center('column');
    const expected = factorAnalysis(centred.transpose().mmul(centred).div(500), factors);
    const options = { family: 'normal', groups: 1, tolerance: 1e-9 } as const;
    const [across] = fit(matrices, { ...options, columnScale: name }).components;
    expect(Matrix.sub(across.Psi, expected).norm() / expected.norm()).toBeLessThan(1e-4);
    const [down] = fit(
      matrices.map(([row]) => row.map((value) => [value])),
      { ...options, rowScale: name },
    ).components;
    expect(Matrix.mul(down.Sigma, down.Psi[0][0]).sub(expected).norm() / expected.norm()).toBeLessThan(1e-4);
  },
);

test('a uniqueness whose best value is zero (a Heywood case) still converges', () => {
  // One factor would need a first loading of √(0.8·0.8/0.5), which is above 1.
  const Psi = [
    [1, 0.8, 0.8],
    [0.8, 1, 0.5],
    [0.8, 0.5, 1],
  ];
  const component = { class: 'a', weight: 1, M: [[0, 0, 0]], A: [[0, 0, 0]], Sigma: [[1]], Psi, tail: {} };
  const { matrices } = sample({ family: 'normal', components: [component] }, 1000);
  const { converged, notes, components } = fit(matrices, {
    family: 'normal',
    groups: 1,
    columnScale: 'factors:1',
  });
  expect([converged, notes]).toEqual([true, []]);
  expect(components[0].PsiParts?.uniquenesses?.[0]).toBeLessThan(0.002);
});
