import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  fill,
  fit,
  logDensity,
  type MatrixWithGaps,
  type Model,
  predict,
  sample,
} from '../../../../src/model';
import { FAMILY_NAMES } from '../../../../src/model/mixture/families/family';
import { MOST_GAPS } from '../../../../src/model/mixture/gaps/gap-items';
import { range, sum } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';
import { fixture, readJson } from '../../../support/files';
import { COLUMN_SCALES, ROW_SCALES, structuredModel } from '../../../support/structured-models';

/** The first cell always stays, so that no matrix is empty. */
function withGaps(matrices: number[][][], share: number): MatrixWithGaps[] {
  const random = createRandom(7);
  return matrices.map((matrix) =>
    matrix.map((row, i) => row.map((value, j) => (i + j > 0 && random.uniform() < share ? null : value))),
  );
}

function expectRising(trace: number[], name: string) {
  expect(trace.length, name).toBeGreaterThan(3);
  for (let i = 1; i < trace.length; i++)
    expect(trace[i] - trace[i - 1], name).toBeGreaterThan(-1e-9 * Math.abs(trace[i]));
}

test('densities and expected values match the marginal of the whole covariance', () => {
  for (const { family, X, logDensity: expected, mean, ...component } of readJson(fixture('gaps.json'))) {
    const model = { family, components: [{ ...component, class: 'a', weight: 1 }] };
    expect(Math.abs(logDensity(model, [X])[0] / expected - 1), family).toBeLessThan(1e-9);

    const x = X.flat();
    const M = component.M.flat();
    const A = component.A.flat();
    const covariance = new Matrix(component.Sigma).kroneckerProduct(new Matrix(component.Psi));
    const seen = range(x.length).filter((e) => x[e] !== null);
    const centre = (e: number) => M[e] + (mean ?? 1) * A[e];
    const weights = solve(
      covariance.selection(seen, seen),
      Matrix.columnVector(seen.map((e) => x[e] - centre(e))),
    );
    const shifts = covariance.selection(range(x.length), seen).mmul(weights).to1DArray();
    for (const [e, value] of fill(model, [X])[0].flat().entries())
      expect(value).toBeCloseTo(x[e] ?? centre(e) + shifts[e], 7);
  }
});

describe.each(FAMILY_NAMES)('%s', (family) => {
  const drawn = sample(structuredModel(family, 'VVV', 'VV', 3, 4, 1), 240);
  // Some are whole, some share their gaps, and some have their own.
  const matrices = withGaps(drawn.matrices, 0.2).map((matrix, i) =>
    i % 3 === 0
      ? drawn.matrices[i].map((row, r) => (r === 2 && i % 2 ? row.map(() => Number.NaN) : row))
      : matrix,
  );

  test('the fit is a maximum of the likelihood of the observed cells', () => {
    const found = fit(matrices, { family, groups: 2, starts: 1, tolerance: 1e-8, maxIterations: 2000 });
    const likelihood = (model: Model) => sum(logDensity(model, matrices));
    expectRising(found.trace, family);
    expect(likelihood(found)).toBeCloseTo(found.logLikelihood, 6);
    const names =
      family === 'normal' ? (['M', 'Sigma', 'Psi'] as const) : (['M', 'A', 'Sigma', 'Psi'] as const);
    for (const name of names) {
      for (const [i, j] of [
        [0, 1],
        [2, 2],
        [2, 0],
      ]) {
        const nudged = (by: number) => {
          const model = structuredClone(found);
          const matrix = model.components[0][name];
          matrix[i][j] += by * Math.abs(matrix[0][0]);
          if (name === 'Sigma' || name === 'Psi') matrix[j][i] = matrix[i][j];
          return likelihood(model);
        };
        expect(Math.abs(nudged(1e-5) - nudged(-1e-5)) / 2e-5, name).toBeLessThan(0.02);
      }
    }
  });

  test('the likelihood never falls under any structure, with labels or without', () => {
    const labels = drawn.labels.map((label, i) => (i % 4 === 0 ? label : null));
    for (const [i, rowScale] of ROW_SCALES.entries()) {
      const columnScale = COLUMN_SCALES[i % COLUMN_SCALES.length];
      const isLabelled = (i + FAMILY_NAMES.indexOf(family)) % 2 === 0;
      const options = {
        family,
        rowScale,
        columnScale,
        groups: 2,
        starts: 1,
        maxIterations: 12,
        tolerance: 0,
      };
      expectRising(
        fit(matrices, isLabelled ? { ...options, labels } : options).trace,
        `${rowScale} ${columnScale}`,
      );
    }
  });
});

test('an item gets the same answer alone as among others, and priors stay with their items', () => {
  const truth = structuredModel('nig', 'VVV', 'VV', 3, 4, 2);
  const { matrices: whole, labels } = sample(truth, 300);
  const matrices = withGaps(whole, 0.1);
  const together = logDensity(truth, matrices);
  for (const i of range(30)) expect(logDensity(truth, [matrices[i]])[0]).toBeCloseTo(together[i], 8);
  const [first, second] = new Set(labels);
  const priors = labels.map((label) => ({ [first]: 0.1, [second]: 0.1, [label]: 0.9 }));
  const guided = fit(matrices, { family: 'nig', priors });
  const { predicted } = predict(guided, matrices);
  expect(predicted.filter((name, i) => name === labels[i]).length).toBeGreaterThan(285);
});

test('a label decides whose values fill the gaps', () => {
  const one = [[1]];
  const identity = [
    [1, 0],
    [0, 1],
  ];
  const component = (name: string, at: number) => ({
    class: name,
    weight: 0.5,
    M: [[0, at]],
    A: [[0, 0]],
    Sigma: one,
    Psi: identity,
    tail: {},
  });
  const model: Model = { family: 'normal', components: [component('low', 2), component('high', 10)] };
  const item = [[1, null]];
  expect(fill(model, [item, item], { labels: [null, 'high'] })).toEqual([[[1, 6]], [[1, 10]]]);
  expect(() => fill(model, [item], { labels: ['other'] })).toThrow('not a class');
});

test('a fit says so when one class never has a cell', () => {
  const { matrices, labels } = sample(structuredModel('normal', 'VVV', 'VV', 3, 4, 1), 100);
  const given = matrices.map((matrix, i) =>
    labels[i] === labels[0] ? [matrix[0], matrix[1], [null, null, 1 + i, i % 7]] : matrix,
  );
  expect(fit(given, { family: 'normal', labels, maxIterations: 5 }).notes).toContainEqual(
    expect.stringContaining(
      `No item of “${labels[0]}” has a value at row 3, column 1 (counting from 1), or at 1 more.`,
    ),
  );
});

test('an empty item, a cell that no item has, and too many gaps are refused by name', () => {
  expect(() => fit([[[1, 2]], [[null, null]], [[3, 1]]])).toThrow('Matrix 1 has no values');
  expect(() => fit([[[1, null]], [[2, null]], [[4, null]]])).toThrow(
    'No item has a value at row 1, column 2',
  );

  const model = structuredModel('skew-t', 'VVV', 'VV', 24, 24, 1);
  const [matrix] = sample(model, 1).matrices;
  const lacking = (gaps: number) =>
    matrix.map((row, i) => row.map((value, j) => (i * 24 + j < gaps ? null : value)));
  expect(logDensity(model, [lacking(MOST_GAPS)])[0]).toBeLessThan(Infinity);
  expect(() => logDensity(model, [lacking(MOST_GAPS + 1)])).toThrow(
    `the most that one item may have is ${MOST_GAPS}`,
  );
});
