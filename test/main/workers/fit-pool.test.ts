import { setImmediate as tick } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { parallelMap } from '../../../src/main/workers/fit-pool';
import type { JobContext } from '../../../src/main/workers/job';
import { Pool } from '../../../src/main/workers/pool';
import { range } from '../../../src/model/numeric/arrays';
import { fakeChildren, running } from './fake-channel';

function setUp(cores: number) {
  const threads: number[] = [];
  const { launch, launched } = fakeChildren({
    threads: (count: number) => void threads.push(count),
    load: () => {},
  });
  const job = { fitters: new Pool(launch, 8), cores, signal: running() } as unknown as JobContext;
  const loads = () => launched.map(({ received }) => received.filter((task) => task === 'load').length);
  return { job, threads, loads };
}

const datasetOf = (key: string, bytes = 1) => ({ key, bytes, load: vi.fn(async () => ({}) as never) });

test('results keep their order, and a dataset is read once and sent only to a process that lacks it', async () => {
  const { job, loads } = setUp(3);
  const dataset = datasetOf('first');
  const square = async (_fitter: unknown, value: number) => {
    for (const _ of range(7 - value)) await tick();
    return value ** 2;
  };
  expect(await parallelMap(job, dataset, range(7), square)).toEqual([0, 1, 4, 9, 16, 25, 36]);
  await parallelMap(job, dataset, range(7), square);
  expect([dataset.load.mock.calls.length, loads()]).toEqual([1, [1, 1, 1]]);
  await parallelMap(job, datasetOf('second'), range(7), square);
  expect(loads()).toEqual([2, 2, 2]);
});

test.each([
  { tasks: 9, bytes: 1, expected: [1, 1, 1, 1] },
  { tasks: 2, bytes: 1, expected: [2, 2] },
  { tasks: 9, bytes: 1e9, expected: [4] },
  { tasks: 0, bytes: 1, expected: [] },
])(
  '$tasks tasks on $bytes bytes share four cores as $expected threads',
  async ({ tasks, bytes, expected }) => {
    const { job, threads } = setUp(4);
    await parallelMap(job, datasetOf('data', bytes), range(tasks), async () => {});
    expect(threads).toEqual(expected);
  },
);

test('after a failure no further task is begun', async () => {
  const begun: number[] = [];
  const task = async (_fitter: unknown, value: number) => {
    begun.push(value);
    await tick();
    if (value === 2) throw new Error('no good');
  };
  await expect(parallelMap(setUp(2).job, datasetOf('data'), range(100), task)).rejects.toThrow('no good');
  const atFailure = begun.length;
  for (const _ of range(5)) await tick();
  expect(begun).toHaveLength(atFailure);
  expect(atFailure).toBeLessThanOrEqual(4);
});
