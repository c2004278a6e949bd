import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { pointSample, smoothSample } from '../../../src/model/features/resampling';
import { createRandom } from '../../../src/model/numeric/random';

async function largestGapFromSharp(height: number, width: number, rows: number, cols: number) {
  const random = createRandom(height, width);
  const data = Uint8Array.from({ length: height * width }, () => random.below(2) * random.below(256));
  const theirs = await sharp(data, { raw: { width, height, channels: 1 } })
    .resize(cols, rows, { fit: 'fill' })
    .toColourspace('b-w')
    .raw()
    .toBuffer();
  return Math.max(
    ...Array.from(smoothSample({ rows: height, cols: width, data }, rows, cols), (value, e) =>
      Math.abs(value - theirs[e]),
    ),
  );
}

test('a smooth resize is the one that the app makes with sharp', async () => {
  for (const side of [10, 20, 28, 32, 64, 128]) expect(await largestGapFromSharp(side, side, 10, 10)).toBe(0);
  const from = fc.integer({ min: 2, max: 128 });
  const to = fc.integer({ min: 2, max: 32 });
  const property = fc.asyncProperty(
    from,
    from,
    to,
    to,
    async (...sizes) => (await largestGapFromSharp(...sizes)) === 0,
  );
  await fc.assert(property, { numRuns: 30 });
});

test('point sampling reads between the pixels and smooths nothing', () => {
  expect([
    ...pointSample({ rows: 1, cols: 6, data: Uint8Array.of(255, 10, 255, 255, 20, 255) }, 1, 2),
  ]).toEqual([10, 20]);
  expect([...pointSample({ rows: 2, cols: 2, data: Uint8Array.of(0, 10, 20, 50) }, 1, 1)]).toEqual([20]);
});
