import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Heap } from '../../../../src/model/numeric/kernels/heap';
import { loadKernels } from '../../../../src/model/numeric/kernels/kernels';
import { createRandom } from '../../../../src/model/numeric/random';
import { type BatchKernels, plainKernels } from './oracle';

const heap = new Heap();
const oracle = plainKernels(heap.memory);
const side = fc.integer({ min: 1, max: 13 });
const ROOM = 10_000;

describe.each([true, false])('kernels with fused = %s', (fused) => {
  const simd = loadKernels(heap.memory, fused);

  /** The whole output area is compared, so a write out of bounds shows too. */
  function agree(type: 'f64' | 'f32', run: (kernels: BatchKernels, out: number, inputs: number[]) => void) {
    const [found, expected] = [simd, oracle].map((kernels) =>
      heap.scope(() => {
        const random = createRandom(1);
        const [out, ...inputs] = [0, 1, 2, 3].map(() => heap[type](ROOM));
        for (const values of [out, ...inputs])
          for (let i = 0; i < ROOM; i++) values[i] = random.uniform() - 0.5;
        run(
          kernels,
          out.byteOffset,
          inputs.map(({ byteOffset }) => byteOffset),
        );
        return Array.from(out);
      }),
    );
    expect(Math.max(...found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(
      type === 'f64' ? 1e-12 : 1e-4,
    );
  }

  test('the double-precision kernels agree with the oracle on any shape', () => {
    const property = fc.property(side, side, fc.constantFrom(8, 16, 40, 56), (rows, cols, lanes) => {
      const size = rows * cols;
      agree('f64', (kernels, out, [data, centre, scales]) => {
        const sources = heap.adopt(
          Int32Array.from({ length: lanes }, (_, lane) => data + 8 * ((lane * 37) % 101)),
        );
        kernels.gather(out, lanes, size, sources.byteOffset, 1 + (rows % 3), centre, scales);
      });
      agree('f64', (kernels, out, [batch]) => {
        const lower = heap.adopt(
          Float64Array.from({ length: rows * rows }, (_, e) => (e % rows > e / rows ? 0 : Math.cos(e))),
        );
        kernels.multiplyTransposing(out, lower.byteOffset, batch, rows, cols, lanes);
      });
      agree('f64', (kernels, out, [batch, direction]) =>
        kernels.mahalanobis(out, out + 800, batch, lanes, size, direction),
      );
      agree('f64', (kernels, out, [batch, first, second]) =>
        kernels.addWeightedSums(out, out + 8000, batch, lanes, size, first, second),
      );
      agree('f64', (kernels, out, [unit]) => kernels.removeOverlap(out, unit, cols * lanes));
      agree('f64', (kernels, out, [batch]) => kernels.addScatter(out, batch, rows, cols * lanes));
      agree('f64', (kernels, out) => {
        const stride = rows + cols;
        const lower = heap.adopt(
          Float64Array.from({ length: rows * stride }, (_, e) => Math.cos(e) + (e % (stride + 1) ? 0 : 3)),
        );
        kernels.substitute(out, lower.byteOffset, rows, stride);
      });
      agree('f64', (kernels, out, [series, points]) => {
        const sources = heap.adopt(
          Int32Array.from({ length: rows }, (_, i) => series + 8 * ((i * 37) % 101)),
        );
        kernels.chebyshev(out, sources.byteOffset, points, rows, 2 * cols);
      });
    });
    fc.assert(property, { numRuns: 40 });
  });

  test('logarithms are right to rounding at any size, and NaN for what is not finite', () => {
    const logs = (kernels: Kernels, values: number[]) =>
      heap.scope(() => {
        const held = heap.adopt(Float64Array.from(values));
        kernels.logarithms(held.byteOffset, values.length);
        return [...held];
      });
    const value = fc.oneof(
      fc.double({ min: 1e-300, max: 1e300, noNaN: true }),
      fc.double({ min: 0.5, max: 2, noNaN: true }),
    );
    const property = fc.property(fc.array(value), (drawn) => {
      const values = [1, Math.SQRT1_2, Math.SQRT2, ...drawn];
      const found = logs(simd, values);
      for (const [i, expected] of logs(oracle, values).entries())
        expect(Math.abs(found[i] - expected)).toBeLessThanOrEqual(1e-15 * Math.abs(expected));
    });
    fc.assert(property, { numRuns: 300 });
    expect(logs(simd, [Infinity, Number.NaN])).toEqual([Number.NaN, Number.NaN]);
  });

  test('a Gaussian keeps its relative precision at any distance, until it is as good as zero', () =>
    heap.scope(() => {
      const squares = heap.adopt(Float32Array.from({ length: 1024 }, (_, i) => 1.03 ** i - 1));
      const values = heap.f32(1024);
      simd.gaussians(values.byteOffset, 1, 1024, heap.f32(1).byteOffset, squares.byteOffset, 1);
      for (const [i, square] of squares.entries())
        expect(Math.abs(values[i] - Math.exp(-square))).toBeLessThan(
          3e-7 * (1 + square) * Math.exp(-square) + 1e-34,
        );
    }));

  test('the single-precision kernels agree with the oracle on any shape', () => {
    const property = fc.property(
      side,
      fc.integer({ min: 1, max: 200 }),
      fc.constantFrom(16, 48),
      fc.boolean(),
      (rows, depth, cols, transposed) => {
        agree('f32', (kernels, out, [left, right]) =>
          kernels.addProduct(
            out,
            left,
            right,
            rows,
            depth,
            cols,
            transposed ? 1 : depth,
            transposed ? rows : 1,
          ),
        );
        agree('f32', (kernels, out, [own, theirs]) =>
          kernels.gaussians(out, rows, cols, own, theirs, depth / 200),
        );
        agree('f32', (kernels, out) => kernels.clear(out, 4 * rows * cols));
        agree('f32', (kernels, out, [values]) => {
          new Float32Array(heap.memory.buffer, out)[0] = kernels.strongest(values + 4 * depth, rows * cols);
        });
      },
    );
    fc.assert(property, { numRuns: 40 });
  });
});
