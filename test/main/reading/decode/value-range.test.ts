import fc from 'fast-check';
import { expect, test } from 'vitest';
import { valueRange } from '../../../../src/main/reading/decode/value-range';
import { rangeFor } from '../../../../src/main/reading/levels';

const SIDE = 64;
const ramp = () =>
  Float32Array.from({ length: SIDE * SIDE }, (_, e) => 1000 + 5 * (e % SIDE) + 3 * Math.floor(e / SIDE));
const rangeOf = (data: Float32Array, noData?: number) =>
  valueRange({ rows: SIDE, cols: SIDE, channels: 1, data, noData });

test('hot pixels of any brightness cost at most half of the contrast', () => {
  const hot = fc.array(fc.tuple(fc.nat(SIDE ** 2 / 4 - 1), fc.integer({ min: 1500, max: 65_535 })), {
    maxLength: 100,
  });
  fc.assert(
    fc.property(hot, (pixels) => {
      const data = ramp();
      for (const [place, value] of pixels) data[2 * SIDE * Math.floor(place / 32) + 2 * (place % 32)] = value;
      expect(rangeOf(data)?.high).toBeLessThan(1000 + 2 * 504);
    }),
    { numRuns: 30 },
  );
});

test('no-data values are left out, whether or not the file declares them', () => {
  for (const filler of [-9999, -32_768, -3.4e38, 65_535, Number.NaN])
    expect(rangeOf(ramp().fill(filler, 20 * SIDE, 50 * SIDE))).toEqual({ low: 1000, high: 1504 });
  expect(rangeOf(ramp().fill(900, SIDE, 9 * SIDE), 900)).toEqual({ low: 1000, high: 1504 });
  expect(rangeOf(ramp().fill(Number.NaN))).toBeNull();
});

test('a small bright spot is signal, and keeps its peak', () => {
  const data = ramp().map(
    (value, e) => value + 20_000 * Math.exp(-(((e % SIDE) - 30) ** 2 + (Math.floor(e / SIDE) - 30) ** 2) / 6),
  );
  expect(rangeOf(data)?.high).toBe(Math.max(...data));
});

test('one wild image among many does not set the range, and a range that serves is kept', () => {
  const usual = Array.from({ length: 99 }, (_, i) => ({ low: 10, high: 3000 + i }));
  expect(rangeFor('integer', [...usual, { low: 0, high: 60_000 }])).toEqual({ low: 0, high: 4095 });
  expect(rangeFor('integer', usual, { low: 0, high: 3050 })).toEqual({ low: 0, high: 3050 });
  expect(rangeFor('integer', usual, { low: 0, high: 1023 })).toEqual({ low: 0, high: 4095 });
});
