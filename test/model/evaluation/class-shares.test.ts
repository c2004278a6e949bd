import { expect, test } from 'vitest';
import { shareOffsets } from '../../../src/model/evaluation/class-shares';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

const random = createRandom(1);

/** Exact probabilities under equal shares, for unit normals at −1 and 1. */
const probabilitiesOf = (classes: number[]) => ({
  classes: 2,
  values: Float64Array.from(
    classes.flatMap((c) => {
      const second = 1 / (1 + Math.exp(-2 * (2 * c - 1 + random.normal())));
      return [1 - second, second];
    }),
  ),
});
const labels = range(400).map((i) => i % 2);
const heldOut = probabilitiesOf(labels);

test('a rare class is moved down, by less than its true log odds', () => {
  const [rare, common] =
    shareOffsets(probabilitiesOf(range(4000).map((i) => Number(i >= 400))), heldOut, labels) ?? [];
  expect(common - rare).toBeGreaterThan(0.9);
  expect(common - rare).toBeLessThan(Math.log(9));
});

test('items that are like the labels, or few, move nothing', () => {
  expect(shareOffsets(heldOut, heldOut, labels)).toBeUndefined();
  expect(shareOffsets(probabilitiesOf(range(20).map(() => 1)), heldOut, labels)).toBeUndefined();
});
