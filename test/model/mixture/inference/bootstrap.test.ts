import { expect, test } from 'vitest';
import { fit, sample } from '../../../../src/model';
import { resampleNotes, summariseResamples } from '../../../../src/model/mixture/inference/bootstrap';
import { parameterRows } from '../../../../src/model/mixture/inference/parameter-table';
import { toModel } from '../../../../src/model/mixture/plain-model';
import { trueMixture } from '../../../../src/model/mixture/simulations';
import { range } from '../../../../src/model/numeric/arrays';
import { structuredModel } from '../../../support/structured-models';

test('a normal’s standard errors are those of the textbook', () => {
  const count = 600;
  const { matrices, labels } = sample(structuredModel('normal', 'VVV', 'VV', 2, 3, 1), count);
  const { components, estimates = [] } = fit(matrices, { family: 'normal', labels, bootstrap: 400 });
  for (const { component, parameter, row, column, estimate, se, low, high } of estimates) {
    const { weight, Sigma, Psi } = components[component - 1];
    const i = Number(row) - 1;
    const j = Number(column) - 1;
    if (parameter === 'Sigma' && i + j === 0) expect([estimate, se, low, high]).toEqual([1, 0, 1, 1]);
    if (parameter !== 'weight' && parameter !== 'mean') continue;
    const expected = Math.sqrt(
      parameter === 'weight' ? (weight * (1 - weight)) / count : (Sigma[i][i] * Psi[j][j]) / (weight * count),
    );
    expect(Math.abs(Number(se) / expected - 1)).toBeLessThan(0.2);
    expect(Math.abs((Number(high) - Number(low)) / (2 * 1.96 * expected) - 1)).toBeLessThan(0.25);
  }
  expect(estimates).toHaveLength(2 * (1 + 6 + 6 + 4 + 9));
});

test('clusters keep their order through the resamples, also with gaps', () => {
  const { matrices } = sample(toModel(trueMixture('sim1', 'nig'), ['a', 'b']), 200);
  const given = matrices.map((matrix, i) =>
    matrix.map((row, r) => row.map((value, c) => (r * 4 + c === i % 24 ? null : value))),
  );
  const { estimates = [] } = fit(given, { family: 'nig', groups: 2, starts: 1, bootstrap: 39 });
  // In the second column the two means are about 6 apart.
  const means = estimates.filter(({ parameter, column }) => parameter === 'mean' && column === 2);
  expect(means).toHaveLength(6);
  for (const { se } of means) expect(se).toBeLessThan(0.8);
  expect(() => fit(given, { bootstrap: 5 })).toThrow('from 39');
});

test('ranges are percentiles, a mean may run off, and failed resamples are owned up to', () => {
  const fits = range(39).map((i) => Float64Array.of(i + 1, i === 38 ? Infinity : i + 1));
  const places = [{ parameter: 'M' }, { parameter: 'mean' }];
  const found = summariseResamples([...fits, null], places);
  expect([found?.low[0], found?.high[0], found?.se[0]]).toEqual([1, 39, Math.sqrt(130)]);
  expect([found?.low[1], found?.high[1], found?.se[1]]).toEqual([1, Infinity, expect.closeTo(0.3413 * 40)]);
  expect(resampleNotes(found)[0]).toContain('1 of 40 resamples');
  expect(summariseResamples([fits[0], null, null], places)).toBeNull();
});

test('the table has the mean M + E[W]·A, and none where it does not exist', () => {
  const component = (nu: number) => ({
    class: 'a',
    weight: 0.5,
    M: [[1, 2]],
    A: [[3, -1]],
    Sigma: [[1]],
    Psi: [
      [1, 0],
      [0, 1],
    ],
    tail: { nu },
  });
  const rows = parameterRows({ family: 'skew-t', components: [component(4), component(1.5)] });
  const means = rows.filter(({ parameter }) => parameter === 'mean');
  expect(means.map(({ component, row, column, estimate }) => [component, row, column, estimate])).toEqual([
    [1, 1, 1, 7],
    [1, 1, 2, 0],
    [2, 1, 1, null],
    [2, 1, 2, null],
  ]);
  expect(rows.at(-1)).toMatchObject({ parameter: 'nu', row: null, estimate: 1.5, se: null });
});
