import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { fitKernelRidge, leaveOneOut, ridgeScores } from '../../../src/model/classify/kernel-ridge';
import { range, squaredDistance, sum } from '../../../src/model/numeric/arrays';
import { denseFrom, selectRows } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();
const CLASSES = 3;
const target = (label: number, c: number) => Number(label === c) - 1 / CLASSES;

const problems = fc
  .tuple(fc.integer({ min: 2, max: 50 }), fc.integer({ min: 1, max: 20 }))
  .map(([count, cols]) => ({
    points: denseFrom(count, cols, createRandom(count, cols).normal),
    labels: range(count).map((i) => i % CLASSES),
  }));

test('the scores are those of kernel ridge regression, solved directly', () => {
  const property = fc.property(problems, ({ points, labels }) => {
    const { rows, cols, values } = points;
    const gram = new Matrix(
      range(rows).map((i) =>
        range(rows).map((j) => Math.exp(-squaredDistance(values, i, values, j, cols) / (2 * cols))),
      ),
    );
    const targets = new Matrix(labels.map((label) => range(CLASSES).map((c) => target(label, c))));
    const expected = gram.mmul(solve(Matrix.eye(rows, rows, 0.05).add(gram), targets)).to1DArray();
    const found = ridgeScores(engine, fitKernelRidge(engine, points, labels, CLASSES), points).values;
    for (const [at, value] of expected.entries()) expect(found[at]).toBeCloseTo(value, 3);
  });
  fc.assert(property, { numRuns: 30 });
});

test('the closed form for leaving one out agrees with fitting again without it', () => {
  const property = fc.property(problems, ({ points, labels }) => {
    for (const [item, error] of leaveOneOut(engine, points, labels, CLASSES).errors.entries()) {
      const rest = range(points.rows).filter((i) => i !== item);
      const without = fitKernelRidge(engine, selectRows(points, rest), labels.toSpliced(item, 1), CLASSES);
      const { values } = ridgeScores(engine, without, selectRows(points, [item]));
      expect(error).toBeCloseTo(sum(values.map((score, c) => (score - target(labels[item], c)) ** 2)), 3);
    }
  });
  fc.assert(property, { numRuns: 15 });
});
