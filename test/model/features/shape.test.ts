import { expect, test } from 'vitest';
import { shape } from '../../../src/model/features/shape';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { greyImages } from '../../support/images';

test.each([
  ['right', 0, (_y: number, x: number) => 8 * x],
  ['down', 2, (y: number) => 8 * y],
  ['left', 4, (_y: number, x: number) => 255 - 8 * x],
  ['up', 6, (y: number) => 255 - 8 * y],
])('a ramp that brightens to the %s fills only that direction, in every cell', (_name, bin, ramp) => {
  const { cols, values } = shape.describe(
    createEngine(),
    greyImages(1, 28, (_, y, x) => ramp(y, x)),
    {},
  );
  expect(cols).toBe(shape.width({}, 1));
  const histograms = [...values.subarray(0, 49 * 8)];
  expect(histograms.map((value) => value > 0.01)).toEqual(histograms.map((_, at) => at % 8 === bin));
  expect(mean(histograms.map((value) => value ** 2))).toBeCloseTo(1, 4);
});

test('a flat image has no edges, and the root of its brightness', () => {
  const { values } = shape.describe(
    createEngine(),
    greyImages(1, 20, () => 51),
    {},
  );
  expect(sum(values.subarray(0, 49 * 8))).toBe(0);
  expect([...values.subarray(49 * 8)]).toEqual(range(49).map(() => expect.closeTo(Math.sqrt(0.2), 5)));
});
