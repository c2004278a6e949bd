import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adjustedRandIndex } from '../../../src/model';
import { range, squaredDistance } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { groupMeans, kMeans } from '../../../src/model/numeric/k-means';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';
import { spectralEmbedding, spectralGroups } from '../../../src/model/numeric/spectral';

test('it finds clusters that lie apart, and each centre is the mean of its points', () => {
  const property = fc.property(fc.integer({ min: 2, max: 6 }), fc.nat(1000), (clusters, seed) => {
    const random = createRandom(seed);
    const { values } = denseFrom(
      20 * clusters,
      2,
      (i, j) => (j === 0 ? 50 * (i % clusters) : 0) + random.normal(),
    );
    const { groups, centres, distances } = kMeans(
      { count: 20 * clusters, size: 2, values },
      clusters,
      random,
    );
    expect(
      adjustedRandIndex(
        [...groups],
        range(20 * clusters).map((i) => i % clusters),
      ),
    ).toBe(1);
    const members = range(groups.length).filter((i) => groups[i] === 0);
    expect(centres[1]).toBeCloseTo(members.reduce((total, i) => total + values[2 * i + 1], 0) / 20, 9);
    expect(distances[3]).toBeCloseTo(squaredDistance(values, 3, centres, groups[3], 2), 9);
  });
  fc.assert(property, { numRuns: 25 });
});

test('where clusters overlap and points repeat, each round puts every point with the nearest of the last means', () => {
  const sides = fc.integer({ min: 1, max: 9 });
  const property = fc.property(sides, sides, sides, fc.nat(1000), (size, clusters, rounds, seed) => {
    const random = createRandom(seed);
    const points = { count: 80, size, values: denseFrom(80, size, () => random.below(5)).values };
    const after = (most: number) => kMeans(points, clusters, createRandom(seed), undefined, most);
    const last = after(rounds);
    const means = groupMeans(points, last.groups, clusters);
    expect(last.centres).toEqual(means);
    const { groups, distances } = after(rounds + 1);
    for (const i of range(80)) {
      const toEach = range(clusters).map((group) => squaredDistance(points.values, i, means, group, size));
      expect(toEach[groups[i]]).toBeCloseTo(Math.min(...toEach), 9);
      expect(distances[i]).toBeCloseTo(Math.min(...toEach), 9);
    }
  });
  fc.assert(property, { numRuns: 60, seed: 1 });
});

test('a pinned point stays in its cluster, however far it lies', () => {
  const points = { count: 6, size: 1, values: Float64Array.of(0, 1, 2, 20, 21, 22) };
  expect([...kMeans(points, 2, createRandom(1), Int32Array.of(1, -1, -1, 0, -1, 1)).groups]).toEqual([
    1, 1, 1, 0, 0, 1,
  ]);
});

test('the neighbour graph parts two rings, one inside the other', () => {
  const rings = denseFrom(
    200,
    2,
    (i, j) => (1 + 2 * (i % 2)) * Math.cos((2 * Math.PI * i) / 200 + (j * Math.PI) / 2),
  );
  const found = spectralGroups(
    spectralEmbedding(createEngine(), rings, 2, createRandom(1)),
    2,
    createRandom(2),
  );
  expect(
    adjustedRandIndex(
      [...found],
      range(200).map((i) => i % 2),
    ),
  ).toBe(1);
});
