// Work on more images than one piece holds, so that a piece put back in the wrong place shows.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IMAGES_AT_ONCE } from '../../../src/main/features/project-features';
import { range } from '../../../src/model/numeric/arrays';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { nearestNeighbours } from '../../../src/model/numeric/neighbours';
import { createRandom } from '../../../src/model/numeric/random';
import { openOnAllCores } from '../../support/backend';
import { npy, write } from '../../support/files';

const COUNT = IMAGES_AT_ONCE + 105;
const SIDE = 12;
const BUILT_IN = { pretrained: 'none' };
const kindOf = (i: number) => (i % 3 === 0 ? 'upright' : 'level');

test('every image keeps its own score, place and prediction', async () => {
  const { call, fit, folder, rows } = await openOnAllCores();
  const random = createRandom(1);
  const pixels = Uint8Array.from(range(COUNT * SIDE ** 2), (at) => {
    const across =
      kindOf(Math.floor(at / SIDE ** 2)) === 'upright' ? at % SIDE : Math.floor(at / SIDE) % SIDE;
    return random.below(50) + (across === 5 || across === 6 ? 200 : 0);
  });
  const stack = write(join(folder, 'bars.npy'), npy('|u1', [COUNT, SIDE, SIDE], pixels));
  await call('import.run', { sources: [stack], folders: 'ignore' });
  const label = (places: number[]) =>
    call('labels.fix', { fixes: places.map((i) => ({ id: i + 1, name: kindOf(i) })) });

  const asked = (await call('items.list', { filter: { kind: 'next' } })).ids.map((id) => kindOf(id - 1));
  expect(new Set(asked).size).toBe(2);

  await label(range(150).filter((i) => kindOf(i) === 'level'));
  await fit(BUILT_IN);
  const scores = (await rows()).map(({ anomaly }) => Number(anomaly));
  const [good, faulty] = ['level', 'upright'].map((kind) => scores.filter((_, i) => kindOf(i) === kind));
  expect(Math.min(...faulty)).toBeGreaterThan(Math.max(...good));

  await label([0, 3, 6, 9, 12]);
  await fit({ ...BUILT_IN, folds: 0 });
  expect((await rows()).filter(({ predicted }, i) => predicted !== kindOf(i))).toEqual([]);
  const { ids } = await call('items.list', { filter: { kind: 'similar', ids: [COUNT] }, limit: 200 });
  expect(new Set(ids.map((id) => kindOf(id - 1)))).toEqual(new Set([kindOf(COUNT - 1)]));

  const { positions } = await call('map.layout', {});
  const map = { rows: COUNT, cols: 2, values: Float32Array.from(positions) };
  const { indices } = nearestNeighbours(createEngine(), map, map, 1);
  expect(range(COUNT).filter((i) => kindOf(indices[i]) !== kindOf(i))).toEqual([]);
});
