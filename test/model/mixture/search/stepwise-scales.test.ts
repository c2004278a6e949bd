import { expect, test } from 'vitest';
import { type Family, fit, sample } from '../../../../src/model';
import { structuredModel } from '../../../support/structured-models';

const AUTO = { rowScale: 'auto', columnScale: 'auto' };

test.each<[Family, string, string]>([
  ['normal', 'EVE', 'EI'],
  ['skew-t', 'VEV', 'factors:2'],
  ['nig', 'lags:1', 'EE'],
])('auto finds %s with %s and %s, and tries far from every pair', (family, rowScale, columnScale) => {
  const { matrices, labels } = sample(structuredModel(family, rowScale, columnScale, 4, 6, 1), 400);
  const model = fit(matrices, { family, labels, ...AUTO });
  expect(model.bic).toBeGreaterThan(fit(matrices, { family, labels, rowScale, columnScale }).bic - 0.1);
  expect(model.columnScale).toBe(columnScale);
  expect(model.structures?.length).toBeLessThan(60);
  expect(Math.max(...(model.structures ?? []).map(({ bic }) => bic))).toBe(model.bic);
});

test('a side that is named stays as it is, and ICL can choose', () => {
  const { matrices } = sample(structuredModel('normal', 'EII', 'VI', 2, 3, 2), 300);
  const model = fit(matrices, {
    family: 'normal',
    groups: 2,
    rowScale: 'VVV',
    columnScale: 'auto',
    criterion: 'icl',
  });
  expect(new Set(model.structures?.map(({ rowScale }) => rowScale))).toEqual(new Set(['VVV']));
  expect(model.columnScale).toBe('VI');
  expect(Math.max(...(model.structures ?? []).map(({ icl }) => icl))).toBe(model.icl);
});

test('structures that coincide are fitted once', () => {
  const { matrices } = sample(structuredModel('normal', 'VVV', 'VV', 1, 2, 1, 1), 100);
  const { structures = [] } = fit(matrices, { family: 'normal', groups: 1, ...AUTO });
  expect(structures.map(({ parameters }) => parameters).sort()).toEqual([3, 4, 5]);
});
