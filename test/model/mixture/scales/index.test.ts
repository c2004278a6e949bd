import fc from 'fast-check';
import { determinant, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { fit, logDensity, sample } from '../../../../src/model';
import { FAMILY_NAMES } from '../../../../src/model/mixture/families/family';
import type { Component } from '../../../../src/model/mixture/model-types';
import { nameOf, sideScales } from '../../../../src/model/mixture/scales/names';
import { range, sum } from '../../../../src/model/numeric/arrays';
import {
  COLUMN_SCALES,
  parameterError,
  ROW_SCALES,
  structuredModel,
} from '../../../support/structured-models';

const gap = (a: Matrix, b: Matrix) => Matrix.sub(a, b).norm();
const eigenvalues = (matrix: Matrix) =>
  new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;

/** How far one side of the components is from having the structure. */
function violation(name: string, components: Component[], side: 'Sigma' | 'Psi') {
  const [code, rank] = name.split(':');
  const shapes = components
    .map((each) => new Matrix(each[side]))
    .map((m) => Matrix.div(m, determinant(m) ** (1 / m.rows)));
  const [first] = shapes;
  const outsideBand = (m: Matrix, band: number) =>
    Math.hypot(...m.to2DArray().flatMap((row, i) => row.slice(i + band + 1)));
  const faults = shapes.flatMap((shape, k) => {
    if (code === 'lags') return outsideBand(inverse(shape), Number(rank));
    if (code === 'factors') {
      const { loadings = [], uniquenesses = [] } = components[k][`${side}Parts`] ?? {};
      expect([loadings[0].length, uniquenesses.every((value) => value > 0)]).toEqual([Number(rank), true]);
      const rebuilt = new Matrix(loadings)
        .mmul(new Matrix(loadings).transpose())
        .add(Matrix.diag(uniquenesses));
      return gap(rebuilt, new Matrix(components[k][side])) / rebuilt.norm();
    }
    return [
      code === 'II' ? gap(shape, Matrix.eye(shape.rows)) : 0,
      code[1] === 'I' ? outsideBand(shape, 0) : 0,
      code === 'EI' || code === 'EE' ? gap(shape, first) : 0,
      code === 'EV' ? gap(Matrix.diag(eigenvalues(shape)), Matrix.diag(eigenvalues(first))) : 0,
      code === 'VE' ? gap(shape.mmul(first), first.mmul(shape)) : 0,
    ];
  });
  return Math.max(...faults);
}

/** The literature's table, for Σ with its volume. */
function scaleCount(name: string, n: number, G: number) {
  const o = (n * (n - 1)) / 2;
  const table: Record<string, number> = {
    EII: 1,
    VII: G,
    EEI: n,
    VVI: G * n,
    EEE: n + o,
    VVV: G * (n + o),
    VEI: G + n - 1,
    VEE: G + n - 1 + o,
    EVI: 1 + G * (n - 1),
    EVV: 1 + G * (n - 1 + o),
    EEV: n + G * o,
    VEV: G + n - 1 + G * o,
    EVE: 1 + G * (n - 1) + o,
    VVE: G * n + o,
    'factors:1': G * 2 * n,
    'lags:1': G * (2 * n - 1),
  };
  return table[name];
}

test('these tests cover every structure in the list', () => {
  expect(sideScales('rowScale', [1]).map((scale) => nameOf('rowScale', scale))).toEqual(ROW_SCALES);
  expect(sideScales('columnScale', [1]).map((scale) => nameOf('columnScale', scale))).toEqual(COLUMN_SCALES);
});

describe.each(FAMILY_NAMES)('%s', (family) => {
  // As the rows take each of their structures, the columns pass through all of theirs.
  test.each(ROW_SCALES)(
    'rows %s: the likelihood never falls, the constraints hold, and the model is the one reported',
    (rowScale) => {
      const columnScale =
        COLUMN_SCALES[
          (ROW_SCALES.indexOf(rowScale) + 2 * FAMILY_NAMES.indexOf(family)) % COLUMN_SCALES.length
        ];
      const cases = fc.record({
        rows: fc.integer({ min: 2, max: 4 }),
        cols: fc.integer({ min: 2, max: 4 }),
        groups: fc.integer({ min: 2, max: 3 }),
        labelled: fc.constantFrom(0, 30, 120),
        seed: fc.nat(1000),
      });
      const property = fc.property(cases, ({ rows, cols, groups, labelled, seed }) => {
        // The data have no structure, so every constraint binds.
        const drawn = sample(structuredModel(family, 'VVV', 'VV', rows, cols, seed, groups), 120, { seed });
        const labels = drawn.labels.map((label, i) => (i < labelled ? label : null));
        const model = fit(drawn.matrices, {
          family,
          groups,
          labels,
          rowScale,
          columnScale,
          starts: 1,
          maxIterations: 15,
        });
        const { trace, components } = model;
        for (let i = 1; i < trace.length; i++)
          expect(trace[i] - trace[i - 1]).toBeGreaterThan(-1e-8 * Math.abs(trace[i]));

        expect(violation(rowScale.replace(/^[EV]/, ''), components, 'Sigma')).toBeLessThan(1e-6);
        expect(violation(columnScale, components, 'Psi')).toBeLessThan(1e-6);
        expect(components.map(({ Sigma }) => Sigma[0][0])).toEqual(range(groups).map(() => 1));
        const volumes = components.map(
          ({ Sigma, Psi }) => Math.log(determinant(Sigma)) / rows + Math.log(determinant(Psi)) / cols,
        );
        const columnsHaveVolume = columnScale.includes(':');
        if (rowScale[0] === 'E' && !columnsHaveVolume)
          for (const volume of volumes) expect(volume).toBeCloseTo(volumes[0], 7);

        const exported = JSON.parse(JSON.stringify(model));
        const density = (matrix: number[][], label: string | null) => {
          const own = components.find((each) => each.class === label);
          if (!own) return logDensity(exported, [matrix])[0];
          return (
            Math.log(own.weight) +
            logDensity({ ...exported, components: [{ ...own, weight: 1 }] }, [matrix])[0]
          );
        };
        const total = sum([
          ...drawn.matrices.slice(0, labelled).map((matrix, i) => density(matrix, labels[i])),
          ...logDensity(exported, drawn.matrices.slice(labelled)),
        ]);
        expect(total).toBeCloseTo(model.logLikelihood, 5);

        const forColumns = columnsHaveVolume
          ? scaleCount(columnScale, cols, groups) - (rowScale[0] === 'E' ? 1 : groups)
          : scaleCount(`E${columnScale}`, cols, groups) - 1;
        const each = family === 'normal' ? rows * cols : 2 * rows * cols + (family === 'gh' ? 2 : 1);
        expect(model.parameters).toBe(
          groups - 1 + groups * each + scaleCount(rowScale, rows, groups) + forColumns,
        );
      });
      fc.assert(property, {
        numRuns: 2,
        seed: ROW_SCALES.indexOf(rowScale) + 100 * FAMILY_NAMES.indexOf(family),
      });
    },
  );
});

test.each(ROW_SCALES)(
  'rows %s are recovered from a large sample, with a likelihood above the truth’s',
  (rowScale) => {
    const at = ROW_SCALES.indexOf(rowScale);
    const family = FAMILY_NAMES[at % 5];
    const columnScale = COLUMN_SCALES[(2 * at + 3) % COLUMN_SCALES.length];
    const truth = structuredModel(family, rowScale, columnScale, 4, 4, at);
    const { matrices, labels } = sample(truth, 2000);
    const model = fit(matrices, {
      family,
      rowScale,
      columnScale,
      labels: labels.map((label, i) => (i < 200 ? label : null)),
    });
    expect(model.converged).toBe(true);
    expect(sum(logDensity(model, matrices))).toBeGreaterThan(sum(logDensity(truth, matrices)));
    expect(parameterError(model, truth)).toBeLessThan(0.15);
  },
);

test('a name that is wrong, or too large for the matrices, says what to ask for', () => {
  const { matrices } = sample(structuredModel('normal', 'VVV', 'VV', 1, 3, 1), 20);
  expect(() => fit(matrices, { columnScale: 'VVV' })).toThrow(
    '"VVV" is not a column scale. Choose from II, EI, VI, EE, VE, EV, VV, factors:Q, lags:M or auto.',
  );
  for (const rowScale of ['VV', 'factors', 'factors:0', 'lags:1.5', 'VVV:2'])
    expect(() => fit(matrices, { rowScale })).toThrow('is not a row scale');
  expect(() => fit(matrices, { columnScale: 'lags:3' })).toThrow(
    'these matrices have 3. Ask for at most lags:2.',
  );
  expect(() => fit(matrices, { rowScale: 'factors:1' })).toThrow('Leave the row scale free');
});

test('a simple structure needs no prior where a free one would', () => {
  const { matrices } = sample(structuredModel('normal', 'VVV', 'VV', 1, 12, 1, 1), 8);
  const notes = (columnScale: string, data = matrices) =>
    fit(data, { family: 'normal', groups: 1, columnScale }).notes.join();
  expect(notes('VV')).toContain('weak prior');
  for (const columnScale of ['VI', 'factors:1', 'lags:2']) expect(notes(columnScale)).toBe('');
  expect(notes('factors:9')).toContain('weak prior');
  const constant = matrices.map(([row]) => [[7, ...row]]);
  expect(notes('II', constant)).toBe('');
  for (const columnScale of COLUMN_SCALES.slice(1))
    expect(notes(columnScale, constant)).toContain('weak prior');
});
