import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { fit, type Matrix } from '../../../../src/model';
import { FAMILY_NAMES } from '../../../../src/model/mixture/families/family';
import { copyCoordinates, createDrift, measureDrift } from '../../../../src/model/mixture/fast/drift';
import * as pruning from '../../../../src/model/mixture/fast/pruning';
import { createWhitening, type Whitening } from '../../../../src/model/mixture/whitening';
import { range } from '../../../../src/model/numeric/arrays';
import { Heap } from '../../../../src/model/numeric/kernels/heap';
import { createRandom } from '../../../../src/model/numeric/random';
import {
  dot,
  invertLower,
  multiplyTransposing,
  squaredNorm,
} from '../../../../src/model/numeric/small-matrices';
import { exampleImage } from '../../../support/files';

vi.mock('../../../../src/model/mixture/fast/pruning', { spy: true });
const actual = await vi.importActual<typeof pruning>('../../../../src/model/mixture/fast/pruning');

test('the drift bounds the new length and product of any item', () => {
  const heap = new Heap();
  const side = fc.integer({ min: 1, max: 7 });
  const property = fc.property(
    side,
    side,
    fc.constantFrom(0, 0.001, 0.03, 0.5),
    fc.nat(),
    (rows, cols, step, seed) => {
      heap.clear();
      const random = createRandom(seed);
      const noise = () => random.uniform() - 0.5;
      const [old, now] = range(2).map(() => createWhitening(heap, rows, cols));
      const draw = (name: 'M' | 'whiteA' | 'rowFactor' | 'colFactor', e: number, base: number) => {
        old[name][e] = base + noise();
        now[name][e] = old[name][e] + step * noise();
      };
      for (const e of range(rows * cols)) for (const name of ['M', 'whiteA'] as const) draw(name, e, 0);
      for (const [name, order] of [
        ['row', rows],
        ['col', cols],
      ] as const) {
        for (const i of range(order))
          for (const j of range(i + 1)) draw(`${name}Factor`, i * order + j, i === j ? 1.5 : 0);
        for (const each of [old, now]) invertLower(each[`${name}Inverse`], each[`${name}Factor`], order);
      }
      const drift = createDrift();
      measureDrift(drift, copyCoordinates(old), now, rows, cols);

      const place = (item: Float64Array, { M, rowInverse, colInverse, whiteA }: Whitening) => {
        const half = new Float64Array(item.length);
        const white = item.map((value, e) => value - M[e]);
        multiplyTransposing(half, rowInverse, white, rows, cols);
        multiplyTransposing(white, colInverse, half, cols, rows);
        return { length: Math.sqrt(squaredNorm(white)), product: dot(white, 0, whiteA, 0, item.length) };
      };
      for (const reach of [0.01, 1, 1, 100, 100]) {
        const item = old.M.map((value) => value + reach * noise());
        const was = place(item, old);
        const is = place(item, now);
        expect(is.length).toBeGreaterThan(drift.least * was.length - drift.shift - 1e-9);
        expect(is.length).toBeLessThan(drift.most * was.length + drift.shift + 1e-9);
        expect(is.product).toBeLessThan(was.product + drift.turn * was.length + drift.offset + 1e-9);
      }
      if (step === 0)
        expect([drift.least, drift.most, drift.shift, drift.turn]).toEqual(
          [1, 1, 0, 0].map((value) => expect.closeTo(value, 9)),
        );
    },
  );
  fc.assert(property, { numRuns: 500 });
});

test.each(FAMILY_NAMES)('pruning leaves a %s fit as it was', (family) => {
  const random = createRandom(1);
  const digits = range(450).map((i) => [1, 0, 7][i % 3]);
  const matrices: Matrix[] = digits.map((digit, i) => {
    const { data, side } = exampleImage('digits', digit, Math.floor(i / 3));
    return range(9).map((row) =>
      range(8).map((col) => data[(2 * row + 1) * side + 2 * col + 2] + 20 * random.uniform()),
    );
  });
  const labels = digits.map((digit, i) => (i < 30 ? String(digit) : null));
  const run = () => fit(matrices, { family, labels, groups: 4, starts: 1, maxIterations: 40, tolerance: 0 });
  const prune = vi.mocked(pruning.prune).mockClear();
  const skipping = run();
  const { calls, results } = prune.mock;
  expect(results.filter(({ value }, call) => value < calls[call][6] / 2).length).toBeGreaterThan(20);
  vi.mocked(pruning.createPruningBounds).withImplementation(
    () => null,
    () => expect(skipping).toEqual(run()),
  );
  // As if every item's best log joint had just fallen a long way, so that too much is dropped at first.
  prune.withImplementation(
    (kernels, evaluation, bounds, ...rest) =>
      actual.prune(
        kernels,
        evaluation,
        { ...bounds, largestLogJoints: bounds.largestLogJoints.map((top) => top + 50) },
        ...rest,
      ),
    () => expect(skipping).toEqual(run()),
  );
});
