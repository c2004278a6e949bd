import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as library from '../../src/model';
import {
  accuracy,
  adjustedRandIndex,
  balancedAccuracy,
  confusionMatrix,
  fit,
  logDensity,
  type Matrix,
  predict,
  sample,
} from '../../src/model';
import { FAMILY_NAMES } from '../../src/model/mixture/families/family';
import { toModel } from '../../src/model/mixture/plain-model';
import { SKEWED_FAMILIES, type SkewedFamily, trueMixture } from '../../src/model/mixture/simulations';
import { mean, range, sum } from '../../src/model/numeric/arrays';
import { createRandom } from '../../src/model/numeric/random';
import { UserError } from '../../src/model/user-error';
import { exampleImage, fixture, readJson } from '../support/files';
import { COLUMN_SCALES, ROW_SCALES } from '../support/structured-models';

const simulation = (name: 'sim1' | 'sim2', family: SkewedFamily) =>
  toModel(trueMixture(name, family), ['a', 'b', 'c']);
const largestGap = (a: Matrix, b: Matrix) =>
  Math.max(...a.flat().map((value, e) => Math.abs(value - b.flat()[e])));

function expectRising(trace: number[]) {
  for (let i = 1; i < trace.length; i++)
    expect(trace[i] - trace[i - 1]).toBeGreaterThan(-1e-8 * (1 + Math.abs(trace[i])));
}

test('the surface is what the docs promise', () => {
  expect(Object.keys(library).sort()).toEqual([
    'accuracy',
    'adjustedRandIndex',
    'balancedAccuracy',
    'confusionMatrix',
    'fill',
    'fit',
    'logDensity',
    'predict',
    'prepareImage',
    'sample',
  ]);
});

test('log densities match 40-digit quadrature', () => {
  for (const { family, X, logDensity: expected, ...component } of readJson(fixture('densities.json'))) {
    const [found] = logDensity({ family, components: [{ ...component, class: 'a', weight: 1 }] }, [X]);
    expect(Math.abs(found / expected - 1), family).toBeLessThan(1e-9);
  }
});

describe.each(SKEWED_FAMILIES)('%s', (family) => {
  test('recovers its parameters from a large sample', () => {
    const truth = { ...simulation('sim2', family).components[0], weight: 1 };
    const { matrices } = sample({ family, components: [truth] }, 30_000);
    const { components, converged, trace } = fit(matrices, { family, groups: 1 });
    const [found] = components;
    expect(converged).toBe(true);
    expectRising(trace);
    expect(found.Sigma[0][0]).toBe(1);
    expect(largestGap(found.M, truth.M)).toBeLessThan(0.2);
    expect(largestGap(found.Sigma, truth.Sigma)).toBeLessThan(0.03);
    // λ, ω and the scale of W trade off against each other, so only the density is pinned down in that family.
    const fresh = sample({ family, components: [truth] }, 5000, { seed: 2 }).matrices;
    expect(
      Math.abs(
        mean(logDensity({ family, components: [truth] }, fresh)) -
          mean(logDensity({ family, components }, fresh)),
      ),
    ).toBeLessThan(0.005);
    if (family === 'gh') return;
    expect(largestGap(found.A, truth.A)).toBeLessThan(0.15);
    expect(largestGap(found.Psi, truth.Psi)).toBeLessThan(0.06);
    expect(Math.abs(Object.values(found.tail)[0] / Object.values(truth.tail)[0] - 1)).toBeLessThan(0.12);
  });

  test('BIC finds the three groups of Simulation 2, nearly as well as the true parameters', () => {
    const truth = simulation('sim2', family);
    const { matrices, labels } = sample(truth, 600);
    const model = fit(matrices, { family, groups: [2, 3, 4], starts: 2 });
    expect(model.groups).toBe(3);
    expectRising(model.trace);
    expect(adjustedRandIndex(labels, predict(model, matrices).predicted)).toBeGreaterThan(
      adjustedRandIndex(labels, predict(truth, matrices).predicted) - 0.03,
    );
    expect(sum(logDensity(JSON.parse(JSON.stringify(model)), matrices))).toBeCloseTo(model.logLikelihood, 6);
    const free = 2 + 3 * (24 + 10 + 6 - 1 + (family === 'gh' ? 2 : 1));
    expect(model.bic).toBeCloseTo(2 * model.logLikelihood - free * Math.log(600), 6);
    expect(model.icl).toBeCloseTo(
      model.bic + 2 * sum(predict(model, matrices).probabilities.map((row) => Math.log(Math.max(...row)))),
      6,
    );
  });
});

describe('with labels', () => {
  const { matrices, labels } = sample(simulation('sim2', 'skew-t'), 600);

  test('an extra component finds the class that has none', () => {
    const model = fit(matrices, {
      labels: labels.map((label, i) => (label !== 'c' && i < 100 ? label : null)),
      groups: [2, 3, 4],
    });
    expect(model.components.map((component) => component.class)).toEqual(['a', 'b', 'new class 1']);
    expect(
      accuracy(
        labels,
        predict(model, matrices).predicted.map((name) => name.replace('new class 1', 'c')),
      ),
    ).toBeGreaterThan(0.97);
  });

  test('full supervision is the fit to the labelled matrices alone', () => {
    const options = { tolerance: 1e-6 };
    const weighted = fit(matrices, {
      ...options,
      labels: labels.map((label, i) => (i < 200 ? label : null)),
      supervision: 1,
    });
    const alone = fit(matrices.slice(0, 200), { ...options, labels: labels.slice(0, 200) });
    expect(weighted.trace.at(-1)).toBeCloseTo(alone.logLikelihood, 2);
    expect(largestGap(weighted.components[0].M, alone.components[0].M)).toBeLessThan(0.01);
  });

  test('a fit that reaches its limit says so', () => {
    expect(fit(matrices, { labels, maxIterations: 3 })).toMatchObject({
      converged: false,
      iterations: 3,
      notes: [expect.stringContaining('did not converge')],
    });
  });

  test('the matrix normal of 1×d matrices is the sample mean and covariance', () => {
    const rows = matrices.map(([row]) => [row]);
    const [{ M, Psi }] = fit(rows, { family: 'normal', groups: 1 }).components;
    const centre = range(3).map((j) => mean(rows.map(([row]) => row[j])));
    expect(largestGap(M, [centre])).toBeLessThan(1e-10);
    expect(
      largestGap(
        Psi,
        range(3).map((i) =>
          range(3).map((j) => mean(rows.map(([row]) => (row[i] - centre[i]) * (row[j] - centre[j])))),
        ),
      ),
    ).toBeLessThan(1e-9);
  });
});

test.each(FAMILY_NAMES)(
  '%s fits 64×64 images whose borders are constant, and says that it took a prior',
  (family) => {
    const labels = range(60).map((i) => (i % 2 ? 7 : 1));
    const matrices = labels.map((digit, i) =>
      range(64).map((y) =>
        range(64).map(
          (x) =>
            exampleImage('digits', digit, i).data[Math.floor((y * 20) / 64) * 20 + Math.floor((x * 20) / 64)],
        ),
      ),
    );
    const model = fit(matrices, { family, labels, maxIterations: 8 });
    expectRising(model.trace);
    expect(model.notes.join()).toContain('weak prior');
    expect(accuracy(labels, predict(model, matrices).predicted)).toBeGreaterThan(0.9);
  },
);

test('duplicates cannot capture a variance-gamma component', () => {
  const { matrices } = sample(simulation('sim1', 'vg'), 60);
  const model = fit([...matrices, ...range(60).map(() => matrices[0])], { family: 'vg', groups: 1 });
  expect(model.notes.join()).toMatch(/starts were replaced.*floor/);
  expect(model.logLikelihood).toBeLessThan(0);
});

test('any small awkward data ends in a finite, rising fit or a clear error', () => {
  const cases = fc.record({
    family: fc.constantFrom(...FAMILY_NAMES),
    rows: fc.integer({ min: 1, max: 5 }),
    cols: fc.integer({ min: 1, max: 5 }),
    count: fc.integer({ min: 1, max: 40 }),
    groups: fc.integer({ min: 1, max: 3 }),
    scale: fc.integer({ min: -6, max: 6 }),
    distinct: fc.constantFrom(1, 2, 5, 1000),
    constantRow: fc.boolean(),
    labelled: fc.boolean(),
    starts: fc.constantFrom(1, 1, 1, 2),
    rowScale: fc.constantFrom(undefined, undefined, undefined, ...ROW_SCALES),
    columnScale: fc.constantFrom(undefined, undefined, ...COLUMN_SCALES),
    seed: fc.nat(1000),
  });
  let fitted = 0;
  fc.assert(
    fc.property(
      cases,
      ({ family, rows, cols, count, groups, scale, distinct, constantRow, labelled, seed, ...options }) => {
        if (rows === 1) options.rowScale = undefined;
        if (cols === 1) options.columnScale = undefined;
        const matrices = range(count).map((item) => {
          const random = createRandom(seed, item % distinct);
          return range(rows).map((row) =>
            range(cols).map(() => 10 ** scale * (constantRow && row === 0 ? 3 : random.normal() + 2)),
          );
        });
        const labels = labelled ? range(count).map((item) => (item < groups ? item : null)) : undefined;
        let model: ReturnType<typeof fit>;
        try {
          model = fit(matrices, { family, groups, labels, maxIterations: 25, ...options });
        } catch (error) {
          if (error instanceof UserError && (!labelled || count < Math.max(2, groups))) return;
          throw error;
        }
        fitted++;
        expectRising(model.trace);
        expect(
          [model.bic, model.icl, ...predict(model, matrices).probabilities.flat()].every(Number.isFinite),
        ).toBe(true);
      },
    ),
    { numRuns: 200 },
  );
  expect(fitted).toBeGreaterThan(130);
});

test('the scale of the data changes the likelihood by its Jacobian alone', () => {
  const { matrices } = sample(simulation('sim1', 'nig'), 200);
  const at = (scale: number) =>
    fit(
      matrices.map((matrix) => matrix.map((row) => row.map((value) => scale * value))),
      { family: 'nig', groups: 2 },
    ).logLikelihood +
    2400 * Math.log(scale);
  for (const scale of [1e-6, 1e6]) expect(at(scale)).toBeCloseTo(at(1), 3);
});

test('bad input names its cause', () => {
  expect(() => fit([[[1, 2]], [[1]]])).toThrow('Matrix 1 is not 1×2');
  expect(() => fit([[[1, 2]], [[1, Infinity]]])).toThrow('Infinity at row 0, column 1');
  expect(() => fit([[[1]], [[2]]], { labels: ['a'] })).toThrow('2 matrices but 1 labels');
  expect(() => logDensity(simulation('sim1', 'vg'), [[[1]]])).toThrow('3×4');
});

test('metrics match values worked by hand', () => {
  const actual = [...'aaabbb'];
  const predicted = [...'aabbcc'];
  expect(confusionMatrix(actual, predicted).counts).toEqual([
    [2, 1, 0],
    [0, 1, 2],
    [0, 0, 0],
  ]);
  expect(adjustedRandIndex(actual, predicted)).toBeCloseTo(8 / 33, 12);
  expect(accuracy([...'aaab'], [...'aaaa'])).toBe(0.75);
  expect(balancedAccuracy([...'aaab'], [...'aaaa'])).toBe(0.5);
});
