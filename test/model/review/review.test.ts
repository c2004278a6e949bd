import { expect, test } from 'vitest';
import { mean, range } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { nearestNeighbours } from '../../../src/model/numeric/neighbours';
import { createRandom } from '../../../src/model/numeric/random';
import { anchorsOf, layOut } from '../../../src/model/review/layout';
import { outlierScores } from '../../../src/model/review/outliers';
import { mostSimilar } from '../../../src/model/review/similar';
import { suggest } from '../../../src/model/review/suggestions';

const engine = createEngine();
const random = createRandom(1);
/** Item i is in cluster i modulo 5. */
const blobs = (count) => denseFrom(count, 8, (i, j) => 15 * Number(j === i % 5) + random.normal());
const clustersOf = (items) => items.map((item) => item % 5).sort();

test('suggestions cover every cluster, and then those that have no label', () => {
  const points = blobs(200);
  const request = { doubtful: [], classes: 0 };
  const picked = (more) =>
    clustersOf(suggest(points, { ...request, ...more }, random).map(({ item }) => item));
  expect(picked({ count: 5, labelled: [], open: range(200) })).toEqual([0, 1, 2, 3, 4]);
  expect(picked({ count: 2, labelled: [0, 1, 2], open: range(200).slice(3) })).toEqual([3, 4]);
});

test('three strays are the three worst outliers, although they are alike', () => {
  const points = blobs(300);
  for (const i of [7, 8, 9]) points.values.set([0, 0, 0, 0, 0, 0, 0, 20], 8 * i);
  const scores = outlierScores(engine, points, points);
  expect(range(300).filter((i) => scores[i] >= scores.toSorted().at(-3))).toEqual([7, 8, 9]);
});

test('a selection of two kinds finds both, and nothing else', () => {
  expect(clustersOf(mostSimilar(engine, blobs(50), [1, 3], 18))).toEqual([
    ...Array(9).fill(1),
    ...Array(9).fill(3),
  ]);
});

test.each([300, 60_000])('on a map of %i points, neighbours are of one cluster', (count) => {
  const some = {
    rows: 300,
    cols: 2,
    values: layOut(engine, blobs(count), random, () => {}).subarray(0, 600),
  };
  const { indices } = nearestNeighbours(engine, some, some, 1);
  expect(mean(range(300).map((i) => Number(indices[i] % 5 === i % 5)))).toBeGreaterThan(0.99);
});

test.each([20, 200])('many points find their anchors among only %i landmarks', (count) => {
  const anchors = anchorsOf(engine, blobs(50_000), blobs(count));
  expect(anchors.filter((landmark, at) => landmark % 5 !== Math.floor(at / 3) % 5)).toHaveLength(0);
});
