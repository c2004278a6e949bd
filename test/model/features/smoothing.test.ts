import { expect, test } from 'vitest';
import { smootherOf } from '../../../src/model/features/smoothing';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom, rowOf, rowSpan, selectRows } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();
const random = createRandom(1);
/** Two clusters, about (4, 0, …) and (−4, 0, …). */
const sample = denseFrom(300, 12, (i, j) => (j === 0 ? 8 * (i % 2) - 4 : 0) + random.normal());

test('one round is the weighted mean of the ten nearest others, worked out directly', () => {
  const [smoothed] = smootherOf(engine, sample, [{ pull: 0.25, rounds: 1, cols: 2 }]).smooth(sample);
  const cosine = (i: number, j: number) =>
    sum(rowOf(sample, i).map((value, e) => value * rowOf(sample, j)[e])) /
    Math.hypot(...rowOf(sample, i)) /
    Math.hypot(...rowOf(sample, j));
  for (const i of [0, 7, 299]) {
    const nearest = range(300)
      .filter((j) => j !== i)
      .sort((a, b) => cosine(i, b) - cosine(i, a))
      .slice(0, 10);
    const pulled =
      sum(nearest.map((j) => cosine(i, j) ** 3 * rowOf(sample, j)[1])) /
      sum(nearest.map((j) => cosine(i, j) ** 3));
    expect(rowOf(smoothed, i)[1]).toBeCloseTo(0.75 * rowOf(sample, i)[1] + 0.25 * pulled, 4);
  }
});

test('it tightens clusters, and an image gets the same result in any batch', () => {
  const { smooth } = smootherOf(engine, sample, [{ pull: 0.8, rounds: 6, cols: 12 }]);
  const [all] = smooth(sample);
  const noise = ({ values }) => mean(values.filter((_, at) => at % 12 > 0).map((value) => value ** 2));
  expect(noise(all)).toBeLessThan(0.4 * noise(sample));
  expect(mean(range(300).map((i) => Math.abs(rowOf(all, i)[0])))).toBeGreaterThan(3.8);
  expect(smooth(selectRows(sample, [41]))[0].values).toEqual(rowOf(all, 41));
});

test('a collection too small to have neighbours is left as it is', () => {
  const few = rowSpan(sample, 0, 5);
  expect(smootherOf(engine, few, [{ pull: 0.5, rounds: 3, cols: 12 }]).smooth(few)[0].values).toEqual(
    few.values,
  );
});
