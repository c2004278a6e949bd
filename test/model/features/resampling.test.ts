import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { RESAMPLERS } from '../../../src/model/features/resampling';
import { createRandom } from '../../../src/model/numeric/random';

const { area, point: pointSample, smooth: smoothSample } = RESAMPLERS;

async function largestGapFromSharp(height: number, width: number, rows: number, cols: number) {
  const random = createRandom(height, width);
  const data = Uint8Array.from({ length: height * width }, () => random.below(2) * random.below(256));
  const theirs = await sharp(data, { raw: { width, height, channels: 1 } })
    .resize(cols, rows, { fit: 'fill' })
    .toColourspace('b-w')
    .raw()
    .toBuffer();
  return Math.max(
    ...Array.from(smoothSample({ rows: height, cols: width, data }, rows, cols), (value, e) => Math.abs(value - theirs[e])),
  );
}

test('a smooth resize is the one that the app makes with sharp', async () => {
  for (const side of [10, 20, 28, 32, 64, 128]) expect(await largestGapFromSharp(side, side, 10, 10)).toBe(0);
  const [from, to] = [fc.integer({ min: 2, max: 128 }), fc.integer({ min: 2, max: 32 })];
  const property = fc.asyncProperty(from, from, to, to, async (...sizes) => (await largestGapFromSharp(...sizes)) === 0);
  await fc.assert(property, { numRuns: 30 });
});

test('point sampling reads between the pixels and smooths nothing', () => {
  expect([...pointSample({ rows: 1, cols: 6, data: Uint8Array.of(255, 10, 255, 255, 20, 255) }, 1, 2)]).toEqual([10, 20]);
  expect([...pointSample({ rows: 2, cols: 2, data: Uint8Array.of(0, 10, 20, 50) }, 1, 1)]).toEqual([20]);
});

test('an area resize keeps the mean, and lights no pixel that a stroke does not touch', () => {
  expect([...area({ rows: 1, cols: 5, data: Uint8Array.of(0, 0, 250, 0, 100) }, 1, 2)]).toEqual([50, 90]);
  const side = fc.integer({ min: 1, max: 40 });
  fc.assert(
    fc.property(side, side, fc.nat(), (from, to, place) => {
      const stroke = place % from;
      const resized = [
        ...area(
          { rows: 2, cols: from, data: Uint8Array.from({ length: 2 * from }, (_, e) => 240 * Number(e % from === stroke)) },
          1,
          to,
        ),
      ];
      const touches = (i: number) => i * from < (stroke + 1) * to && (i + 1) * from > stroke * to;
      expect(resized.filter((value, i) => value > 0 && !touches(i))).toEqual([]);
      expect(Math.abs(resized.reduce((a, b) => a + b) / to - 240 / from)).toBeLessThanOrEqual(0.5);
    }),
    { seed: 1 },
  );
});
