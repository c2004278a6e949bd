import { expect, test } from 'vitest';
import { absenceOf, trustInNames } from '../../../src/model/classify/names';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom, rowOf, unitRows } from '../../../src/model/numeric/dense';
import { createRandom } from '../../../src/model/numeric/random';

/** One label for each of nine classes, of which the names get the first few right. */
const trustWith = (right) =>
  trustInNames(
    range(9).map((c) => Float64Array.from(range(9), (i) => Number(c === (i < right ? i : (i + 1) % 9)))),
    range(9),
  );

test('names that are right far more often than chance are trusted, even where they are often wrong', () => {
  expect(trustWith(0)).toBeLessThan(0.01);
  expect(trustWith(1)).toBeLessThan(0.05);
  expect(trustWith(4)).toBeGreaterThan(0.8);
  expect(trustWith(7)).toBeGreaterThan(0.999);
});

test('over a collection, the absence of a tag matches as well as its name, and hardly varies', () => {
  const random = createRandom(1);
  const images = unitRows(denseFrom(200, 64, (_, j) => 3 * Math.sin(j) + random.normal()));
  const text = denseFrom(1, 64, () => random.normal());
  const [present, absent] = [text, absenceOf(text, images)].map(({ values }) =>
    range(200).map((i) => sum(rowOf(images, i).map((value, j) => value * values[j]))),
  );
  const spread = (matches) => Math.max(...matches) - Math.min(...matches);
  expect(mean(absent)).toBeCloseTo(mean(present), 4);
  expect(spread(absent)).toBeLessThan(spread(present) / 10);
});
