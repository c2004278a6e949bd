import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range, squaredDistance } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { nearestNeighbours } from '../../../src/model/numeric/neighbours';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();

test('the neighbours are those of a full sort, and a point is not its own', () => {
  const size = fc.integer({ min: 1, max: 40 });
  const property = fc.property(size, size, size, fc.boolean(), (rows, cols, wanted, itself) => {
    const random = createRandom(rows, cols);
    const points = denseFrom(rows, cols, random.normal);
    const queries = itself ? points : denseFrom(7, cols, random.normal);
    const { count, indices, distances } = nearestNeighbours(engine, queries, points, wanted);
    expect(count).toBe(Math.min(wanted, rows - Number(itself)));
    for (const i of range(queries.rows)) {
      const distanceTo = (j: number) => squaredDistance(queries.values, i, points.values, j, cols);
      const sorted = range(rows)
        .filter((j) => !itself || j !== i)
        .map(distanceTo)
        .sort((a, b) => a - b);
      for (const k of range(count)) {
        expect(distances[i * count + k]).toBeCloseTo(sorted[k], 3);
        expect(distanceTo(indices[i * count + k])).toBeCloseTo(sorted[k], 3);
      }
    }
  });
  fc.assert(property, { numRuns: 25 });
});
