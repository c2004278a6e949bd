import { expect, test } from 'vitest';
import { startFromGraph, startFromGuesses, startFromKMeans } from '../../../src/model/classify/partitions';
import { adjustedRandIndex } from '../../../src/model/index';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const random = createRandom(1);
const plan = (groups, more = {}) => ({ groups, mostGroups: groups, seed: 1, start: 0, ...more });
const blobs = (count, kinds) => denseFrom(count, 8, (i, j) => 12 * Number(j === i % kinds) + random.normal());
const ari = (groups, kinds) =>
  adjustedRandIndex(
    range(groups.length).map((i) => i % kinds),
    [...groups],
  );

test('k-means starts from the clusters that are there', () => {
  expect(ari(startFromKMeans(blobs(240, 6), plan(6)).groups, 6)).toBe(1);
});

test('the graph parts two rings, which no centre can', () => {
  const rings = denseFrom(
    400,
    2,
    (i, j) => (1 + 3 * (i % 2)) * Math.sin((Math.PI * i) / 200 + (j * Math.PI) / 2) + 0.02 * random.normal(),
  );
  expect(ari(startFromGraph(createEngine(), rings, { data: rings, key: '' }, plan(2)).groups, 2)).toBe(1);
});

test('a class starts from its labels and guesses, and is cut where it has two parts', () => {
  const labels = Int32Array.from(range(80), (i) => (i < 4 ? i % 2 : -1));
  const guesses = {
    classes: 2,
    values: Float32Array.from(range(2 * 76), (e) => Number((e >> 1) % 2 === e % 2)),
  };
  const { groups, classIndices } = startFromGuesses(blobs(80, 4), labels, guesses, plan(2, { perClass: 2 }));
  expect(ari(groups, 4)).toBe(1);
  expect([...groups].map((group) => classIndices[group])).toEqual(range(80).map((i) => i % 2));
});

test('an extra group starts from the items that fit no class', () => {
  const labels = Int32Array.from(range(102), (i) => (i < 2 ? i : -1));
  const guesses = {
    classes: 2,
    values: Float32Array.from(range(200), (e) => Number((e >> 1) % 2 === e % 2) * (e < 20 ? 0.1 : 1)),
  };
  const { groups, classIndices } = startFromGuesses(blobs(102, 2), labels, guesses, plan(3));
  expect(range(102).filter((i) => classIndices[groups[i]] === 2)).toEqual(range(10).map((i) => i + 2));
});
