import fc from 'fast-check';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { mean, range } from '../../../src/model/numeric/arrays';
import { denseFrom, multiply } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { principalComponents, project, whiteningFactors } from '../../../src/model/numeric/pca';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();

test('the variances are those of a singular value decomposition, and the scores are centred and uncorrelated', () => {
  const property = fc.property(
    fc.integer({ min: 30, max: 80 }),
    fc.integer({ min: 4, max: 40 }),
    (rows, cols) => {
      const random = createRandom(rows, cols);
      const data = denseFrom(rows, cols, (_, j) => 5 + random.normal() * 0.7 ** j);
      const centred = Matrix.from1DArray(rows, cols, [...data.values]).center('column');
      const expected = new SingularValueDecomposition(centred, { autoTranspose: true }).diagonal.map(
        (value) => value ** 2 / rows,
      );
      const projection = principalComponents(engine, data, 4, random);
      const scores = project(engine, data, projection);
      const products = multiply(engine, scores, scores, true).values;
      for (const i of range(4)) {
        expect(projection.variances[i]).toBeCloseTo(expected[i], 4);
        for (const j of range(4))
          expect(products[4 * i + j] / rows).toBeCloseTo(i === j ? expected[i] : 0, 4);
      }
    },
  );
  fc.assert(property, { numRuns: 15 });
});

test('components past the rank are zero, and whitening leaves a mean variance of 1', () => {
  const line = denseFrom(20, 5, (i, j) => i * (j + 1));
  const { variances } = principalComponents(engine, line, 3, createRandom(1));
  expect([...variances]).toEqual([expect.closeTo((55 * 399) / 12, 1), 0, 0]);
  const given = Float32Array.of(16, 4, 1, 0);
  expect(mean(whiteningFactors(given, 4, 0.25).map((factor, j) => factor ** 2 * given[j]))).toBeCloseTo(1, 6);
  expect(whiteningFactors(given, 3, 0.5)).toEqual([0.25, 0.5, 1]);
});
