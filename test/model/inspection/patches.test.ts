import { expect, test } from 'vitest';
import { absorb, openPatchSearch } from '../../../src/main/features/network/patch-search';
import { loadRuntime } from '../../../src/main/features/network/runtime';
import {
  directionsOf,
  heatMapOf,
  strangestOf,
  turnedByQuarters,
} from '../../../src/model/inspection/patches';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom, rowOf, unitRows } from '../../../src/model/numeric/dense';
import { createRandom } from '../../../src/model/numeric/random';

const random = createRandom(1);
const patches = (count) => unitRows(denseFrom(count, 384, () => random.below(2001) - 1000));

test('the search in eight bits finds the distances of a plain loop, and passes over an owner', async () => {
  const bank = patches(50);
  const queries = patches(150);
  queries.values.set(bank.values);
  const owners = Float32Array.from(range(50), (patch) => patch % 2);
  const search = await openPatchSearch(await loadRuntime(), { directions: directionsOf(bank), owners });
  const found = await search.distances(directionsOf(queries), 1);
  for (const [q, distance] of found.entries()) {
    const cosines = range(25).map((half) =>
      rowOf(bank, 2 * half).reduce((total, value, j) => total + value * rowOf(queries, q)[j], 0),
    );
    expect(distance).toBeCloseTo(1 - Math.max(...cosines), 2);
  }
});

test('thinning keeps one of each kind of patch before a second of any', async () => {
  const kinds = patches(6);
  const part = (some) => directionsOf(denseFrom(some.length, 384, (i, j) => rowOf(kinds, some[i])[j]));
  let kept = { directions: new Int8Array(), owners: new Float32Array(), novelties: new Float32Array() };
  for (const [owner, some] of [
    [0, 0, 0, 0, 0, 1, 1],
    [0, 1, 2, 2, 3],
    [4, 4, 0, 5],
  ].entries())
    kept = await absorb(await loadRuntime(), kept, { directions: part(some), owner }, 6);
  expect([...kept.owners].sort()).toEqual([0, 0, 1, 1, 2, 2]);
});

test('a spot counts for less at the edge of the frame, and a wrong part for more than other light', () => {
  const scoreOf = (usual, spots = {}) =>
    strangestOf(heatMapOf(Float32Array.from(range(64), (patch) => spots[patch] ?? usual)));
  const good = scoreOf(0.05, { 27: 0.15 });
  const inside = scoreOf(0.05, { 27: 0.4 });
  for (const edge of [3, 24, 31, 60]) {
    expect(scoreOf(0.05, { [edge]: 0.4 })).toBeLessThan(inside);
    expect(scoreOf(0.05, { [edge]: 0.4 })).toBeGreaterThan(2 * good);
  }
  expect(scoreOf(0.1, { 27: 0.3 })).toBeLessThan(inside);
  expect(scoreOf(0.6)).toBeGreaterThan(2 * good);
});

test('a quarter turn is clockwise', () => {
  const rgb = (values) => Uint8Array.from(values.flatMap((value) => [value, 0, 0]));
  expect(turnedByQuarters(rgb([1, 2, 3, 4]), 1)).toEqual(rgb([3, 1, 4, 2]));
});
