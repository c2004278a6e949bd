import { expect, test } from 'vitest';
import { requireRoomForRun } from '../../../src/main/store/runs/runs';
import { scoreSamples } from '../../../src/main/training/scored-items';
import type { JobContext } from '../../../src/main/workers/job';
import { Pool } from '../../../src/main/workers/pool';
import { range } from '../../../src/model/numeric/arrays';
import { fakeChildren, running } from '../workers/fake-channel';

const score = async (_fitter: unknown, items: Int32Array) => ({
  mixture: { classes: 1, values: Float64Array.from(items) },
  component: items.slice(),
  typicality: Float32Array.from(items),
});

test.each([
  [10, 20],
  [5000, 5000],
  [5001, 5000],
  [9096, 5000],
  [15_000, 100],
])('each of %d items is scored once and in its place, with a sample of %d', async (count, sampled) => {
  const { launch } = fakeChildren({ threads: () => {}, load: () => {} });
  const job = {
    fitters: new Pool(launch, 2),
    cores: 2,
    signal: running(),
    report: () => {},
  } as unknown as JobContext;
  const items = Int32Array.from(range(count), (i) => 3 * i + 1);
  const [scored] = await scoreSamples(job, { key: 'none', bytes: 0, load: async () => ({}) as never }, [
    { items, sampled, score },
  ]);
  expect(scored.sample.component).toEqual(items.slice(0, sampled));
  const totals = new Int32Array(count);
  await scored.eachPiece(({ component }, first) => {
    for (const [i, item] of component.entries()) totals[first + i] += item;
  });
  expect(totals).toEqual(items);
});

test('a run with too many probabilities is refused, with the number of items that would fit', () => {
  expect(() => requireRoomForRun(1e6, 100)).not.toThrow();
  expect(() => requireRoomForRun(1e6, 125)).toThrow('Classify 800,000 of them here');
});
