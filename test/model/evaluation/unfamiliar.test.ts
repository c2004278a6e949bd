import { expect, test } from 'vitest';
import { markUnfamiliar, unfamiliarLimit, unlabelledRegion } from '../../../src/model/evaluation/unfamiliar';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

test('the limit is what all but 7% of the labels stay within, by distance or by density', () => {
  const ofLabels = range(99).map((i) => i + 1);
  const scores = { distance: Float32Array.of(93, 94), typicality: Float32Array.of(-94, -93) };
  expect([...markUnfamiliar(scores, unfamiliarLimit(ofLabels, true))]).toEqual([0, 1]);
  expect([...markUnfamiliar(scores, unfamiliarLimit(ofLabels, false))]).toEqual([1, 0]);
  expect([...markUnfamiliar(scores, unfamiliarLimit([1, 2, 3], true))]).toEqual([0, 0]);
});

test('a fifth of the items is a missing class only if they lie together, and there are labels enough to have met it', () => {
  const random = createRandom(1);
  const points = denseFrom(500, 5, (i, col) => 8 * Number(col === Math.floor(i / 100)) + random.normal());
  // Each cluster of 100 is predicted to be of the class that `classOf` gives it.
  const region = (isMarked: (i: number) => boolean, classOf: number[], labelCounts: number[]) =>
    unlabelledRegion(createEngine(), points, {
      marks: Uint8Array.from(range(500), (i) => Number(isMarked(i))),
      predicted: Int32Array.from(range(500), (i) => classOf[Math.floor(i / 100)]),
      labelCounts,
    });
  const even = [0, 0, 1, 2, 3];
  const oneLarge = [0, 0, 0, 0, 1];
  expect(region((i) => i < 100, even, [10, 10, 10, 10])).toBe(0.2);
  expect(region((i) => i % 5 === 0, even, [10, 10, 10, 10])).toBe(0);
  expect(region((i) => i < 100, even, [3, 3, 3, 3])).toBe(0);
  // Ten labels miss a quarter of their class in one draw of eighteen, however many labels the other classes have.
  expect(region((i) => i < 100, oneLarge, [10, 30])).toBe(0);
  expect(region((i) => i < 100, oneLarge, [30, 10])).toBe(0.2);
});
