// Each test sets a stage of the ONNX file beside the code that Skewmix itself runs, so neither can change alone.
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { patchesOf, standardised } from '../../../../src/main/features/network/pixels';
import { patchRows } from '../../../../src/main/features/portable/networks';
import { jittered } from '../../../../src/main/features/portable/paper-noise';
import { viewsOf } from '../../../../src/main/features/portable/views';
import { workingCopyOf } from '../../../../src/main/features/portable/working-copy';
import { losslessCopy, MAX_COPY_SIDE } from '../../../../src/main/formats/working-copy';
import { picturesOf } from '../../../../src/main/reading/decode/pictures';
import { pixelsOf, render, viewOf } from '../../../../src/main/reading/decode/render';
import { jitterZeros } from '../../../../src/model/features/paper-pixels';
import { mean } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';
import { bytes, floats, largestGap, stage } from '../../../support/graphs';

/** Blotches with grain, which a JPEG changes as it does a photograph. */
async function picture(rows: number, cols: number) {
  const random = createRandom(rows, cols);
  const blotches = Buffer.from(Array.from({ length: 12 * 12 * 3 }, () => random.below(236)));
  const smooth = await sharp(blotches, { raw: { width: 12, height: 12, channels: 3 } })
    .resize(cols, rows, { fit: 'fill' })
    .raw()
    .toBuffer();
  return {
    rows,
    cols,
    channels: 3,
    data: Uint8Array.from(smooth, (level) => Math.min(255, level + random.below(20))),
  };
}

const feed = ({ rows, cols, data }: { rows: number; cols: number; data: Uint8Array }) => ({
  image: bytes(data, rows, cols, 3),
});
const shareDiffering = (found: number[], expected: Uint8Array) =>
  mean(Array.from(expected, (level, i) => Number(level !== found[i])));

test('a network is shown an image of any size as sharp stretches it', async () => {
  const size = { rows: 56, cols: 56 };
  const run = await stage({ image: 'uint8' }, ({ image }) => ({
    view: viewsOf(image, false).forNetwork({ ...size, input: 'sources' }),
  }));
  for (const [rows, cols] of [
    [56, 56],
    [56, 75],
    [83, 61],
    [8, 8],
    [50, 50],
    [48, 90],
    [130, 55],
    [240, 350],
    [700, 101],
    [1, 1],
    [1, 300],
  ]) {
    const pixels = await picture(rows, cols);
    const expected = await viewOf(pixels, size);
    const { view } = await run(feed(pixels));
    expect.soft(largestGap(view, expected), `${rows}×${cols}`).toBeLessThanOrEqual(1);
    expect.soft(shareDiffering(view, expected), `${rows}×${cols}`).toBeLessThan(0.01);
  }
});

test.each(['smooth', 'point'] as const)('an image becomes the matrix of a %s resize', async (resample) => {
  const size = { rows: 10, cols: 12 };
  const run = await stage({ image: 'uint8' }, ({ image }) => ({
    cells: viewsOf(image, false).asMatrix({ name: 'plain', size, resample }),
  }));
  for (const [rows, cols] of [
    [10, 12],
    [28, 28],
    [32, 32],
    [128, 77],
    [7, 40],
    [5, 5],
  ]) {
    const pixels = await picture(rows, cols);
    const expected = await render([losslessCopy(pixels)], { ...size, channels: 1, resample });
    const { cells } = await run(feed(pixels));
    expect.soft(largestGap(cells, expected), `${rows}×${cols}`).toBeLessThanOrEqual(1);
    expect.soft(shareDiffering(cells, expected), `${rows}×${cols}`).toBeLessThan(0.02);
  }
});

test('a large image goes through the JPEG of its working copy', async () => {
  const run = await stage({ image: 'uint8' }, ({ image }) => ({ copy: workingCopyOf(image, MAX_COPY_SIDE) }));
  for (const [rows, cols] of [
    [200, 200],
    [224, 299],
    [301, 130],
    [129, 20],
    [100, 128],
  ]) {
    const pixels = await picture(rows, cols);
    const [stored] = await picturesOf([{ pixels, width: cols, height: rows, bands: 3 }]);
    const expected = (await pixelsOf(stored.copy)).data;
    const { copy } = await run(feed(pixels));
    expect(copy).toHaveLength(expected.length);
    // What is left is the rounding in the decoder. An exact cosine transform in the encoder would already give 1.
    expect
      .soft(mean(copy.map((level, i) => Math.abs(level - expected[i]))), `${rows}×${cols}`)
      .toBeLessThan(0.2);
  }
});

test('the paper’s noise is the same, draw for draw', async () => {
  for (const [cells, jitter] of [
    [100, { noise: 2, offset: 50, seed: 1 }],
    [37, { noise: 25.5, offset: 0, seed: 2 ** 31 - 1 }],
    [1, { noise: 0, offset: 3, seed: 0 }],
  ] as const) {
    const run = await stage({ grey: 'float32' }, ({ grey }) => ({ values: jittered(grey, cells, jitter) }));
    for (const zeros of [0, 0.6, 1]) {
      const random = createRandom(cells);
      const grey = Uint8Array.from({ length: cells }, () =>
        random.uniform() < zeros ? 0 : 1 + random.below(255),
      );
      const { values } = await run({ grey: floats(grey) });
      expect(largestGap(values, jitterZeros(new Float64Array(cells), grey, cells, jitter))).toBeLessThan(
        1e-5,
      );
    }
  }
});

test('a view is cut into the patches that a transformer takes', async () => {
  const { data } = await picture(28, 28);
  const run = await stage({ view: 'float32' }, ({ view }) => ({
    rows: patchRows(view, 28, 14, standardised),
  }));
  expect((await run({ view: floats(data, 28, 28, 3) })).rows).toEqual([...patchesOf(data, 28, 14)]);
});
