import { expect, test } from 'vitest';
import { layoutStrength, parts } from '../../../src/model/features/parts';
import { range, squaredDistance } from '../../../src/model/numeric/arrays';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';
import { greyImages } from '../../support/images';

const engine = createEngine();
const square = (top: number, left: number, y: number, x: number) =>
  y >= top && y < top + 6 && x >= left && x < left + 6 ? 255 : 0;

test('it tells where a part is, and has a layout only when parts keep their places', () => {
  const random = createRandom(1);
  const places = range(60).map(() => [random.below(22), random.below(22)]);
  const scattered = greyImages(60, 28, (i, y, x) => square(places[i][0], places[i][1], y, x));
  const learned = parts.learn(engine, scattered, random);
  const { cols, values } = parts.describe(
    engine,
    greyImages(3, 28, (i, y, x) => square([4, 5, 18][i], 4, y, x)),
    learned,
  );
  expect(cols).toBe(parts.width(learned, 1));
  expect(squaredDistance(values, 0, values, 2, cols)).toBeGreaterThan(
    10 * squaredDistance(values, 0, values, 1, cols),
  );

  const centred = greyImages(60, 28, (i, y, x) =>
    square(10 + (places[i][0] % 3), 10 + (places[i][1] % 3), y, x),
  );
  const stripes = greyImages(
    60,
    28,
    (i, y, x) => 128 + 100 * Math.sin(x * Math.cos(i) + y * Math.sin(i) + i),
  );
  expect(layoutStrength(parts.describe(engine, centred, learned), 16)).toBeGreaterThan(0.3);
  expect(layoutStrength(parts.describe(engine, stripes, learned), 16)).toBeLessThan(0.1);
});
