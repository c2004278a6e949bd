import fc from 'fast-check';
import { expect, test } from 'vitest';
import { onHeap } from '../../../src/model/features/extractor';
import { type Images, poolingWeights } from '../../../src/model/features/images';
import { describePatches } from '../../../src/model/features/patch-responses';
import type { Dictionary } from '../../../src/model/features/patches';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom, rowOf } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { loadKernels } from '../../../src/model/numeric/kernels/kernels';
import { createRandom } from '../../../src/model/numeric/random';

/** The definition, a patch at a time and in double precision. These are the squares of the features. */
function byDefinition(
  { rows, cols, channels, data }: Images,
  image: number,
  dictionary: Dictionary,
): number[] {
  const { atoms, cells, stride, filters, bias } = dictionary;
  const [height, width] = [rows, cols].map((side) => Math.floor((side - 6) / stride) + 1);
  const [down, across] = [height, width].map((side) => poolingWeights(side, cells));
  const line = 6 * channels;
  const pooled = range(cells * cells * 2 * atoms).fill(0);
  for (const y of range(height))
    for (const x of range(width)) {
      const corner = ((image * rows + y * stride) * cols + x * stride) * channels;
      const patch = range(6 * line).map(
        (e) => data[corner + Math.floor(e / line) * cols * channels + (e % line)],
      );
      const centre = mean(patch);
      const spread = Math.sqrt(mean(patch.map((value) => (value - centre) ** 2)) + 10);
      for (const atom of range(atoms)) {
        const response =
          bias[atom] +
          sum(patch.map((value, e) => ((value - centre) / spread) * filters.values[e * atoms + atom]));
        for (const cell of range(cells * cells)) {
          const weight = down[Math.floor(cell / cells) * height + y] * across[(cell % cells) * width + x];
          pooled[2 * cell * atoms + atom] += weight * Math.max(0, response - 0.25);
          pooled[(2 * cell + 1) * atoms + atom] += weight * Math.max(0, -response - 0.25);
        }
      }
    }
  const typical = mean(pooled);
  return pooled.map((value) => value / typical);
}

const shapes = fc.record({
  rows: fc.integer({ min: 6, max: 19 }),
  cols: fc.integer({ min: 6, max: 15 }),
  channels: fc.constantFrom(1, 3),
  atoms: fc.constantFrom(16, 32),
  cells: fc.integer({ min: 1, max: 4 }),
  stride: fc.integer({ min: 1, max: 4 }),
});

test.each([true, false])(
  'the features are those of the definition, on any shape, with fused = %s',
  (fused) => {
    const { heap } = createEngine();
    const kernels = loadKernels(heap.memory, fused);
    const engine = { heap, kernels, threads: 1, run: (loop, input) => loop.run(kernels, input, 0, 0) };
    const property = fc.property(shapes, ({ rows, cols, channels, ...layout }) => {
      const random = createRandom(rows, cols);
      const size = rows * cols * channels;
      // Noise, and then a bright image that is nearly flat, where rounding does most harm.
      const data = Uint8Array.from(range(2 * size), (at) =>
        at < size ? random.below(256) : 255 - random.below(4),
      );
      const images = { count: 2, rows, cols, channels, data };
      const filters = denseFrom(36 * channels, layout.atoms, () => 0.2 * random.normal());
      const dictionary = { ...layout, filters, bias: denseFrom(1, layout.atoms, random.normal).values };
      const found = describePatches(engine, onHeap(engine, images), dictionary);
      for (const image of range(2)) {
        const errors = byDefinition(images, image, dictionary).map((square, j) =>
          Math.abs(rowOf(found, image)[j] ** 2 - square),
        );
        expect(Math.max(...errors)).toBeLessThan(2e-4);
      }
    });
    fc.assert(property, { numRuns: 25, seed: 1 });
  },
);

test('an image has the same features whatever lies beside it', () => {
  const engine = createEngine();
  const random = createRandom(1);
  const shape = { rows: 13, cols: 13, channels: 1 };
  const data = Uint8Array.from(range(3 * 169), () => random.below(256));
  const filters = denseFrom(36, 16, random.normal);
  const dictionary = { atoms: 16, cells: 2, stride: 1, filters, bias: new Float32Array(16) };
  const describe = (count: number, from: number) =>
    describePatches(
      engine,
      onHeap(engine, { ...shape, count, data: data.slice(169 * from, 169 * (from + count)) }),
      dictionary,
    );
  expect([...describe(1, 1).values]).toEqual([...rowOf(describe(3, 0), 1)]);
});
