import { expect, test } from 'vitest';
import { texture } from '../../../src/model/features/texture';
import { squaredDistance } from '../../../src/model/numeric/arrays';
import { rowOf } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';
import { greyImages } from '../../support/images';

test('it tells the direction of stripes, whatever their place and brightness, and each image alone', () => {
  const engine = createEngine();
  const stripes = (i: number, y: number, x: number) =>
    100 + 10 * i + 60 * Math.sin(0.9 * (i % 2 ? y : x) + i);
  const images = greyImages(6, 48, stripes);
  const learned = texture.learn(engine, images, createRandom(1));
  const described = texture.describe(engine, images, learned);
  const { cols, values } = described;
  expect(cols).toBe(texture.width(learned, 1));
  for (const alike of [2, 4])
    expect(squaredDistance(values, 0, values, 1, cols)).toBeGreaterThan(
      20 * squaredDistance(values, 0, values, alike, cols),
    );
  expect(
    texture.describe(
      engine,
      greyImages(1, 48, (_, y, x) => stripes(3, y, x)),
      learned,
    ).values,
  ).toEqual(rowOf(described, 3));
});
