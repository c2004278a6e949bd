import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Cancelled } from '../../../src/api/errors';
import { CouldNotStart, Crashed, Pool } from '../../../src/main/workers/pool';
import { fakeChildren, never, running } from './fake-channel';

const tasks = {
  double: (value: number) => 2 * value,
  count: (to: number, report: (done: number) => void) => [1, 2, 3].slice(0, to).forEach(report),
  hang: never,
  fail: () => Promise.reject(new Error('no good')),
};

function poolOf(size: number, options = {}) {
  const { launch, launched } = fakeChildren(tasks, options);
  return { pool: new Pool<typeof tasks>(launch, size), launched };
}

test('a task gives its result, its progress or its error, and the child is used again', async () => {
  const { pool, launched } = poolOf(4);
  const progress: number[] = [];
  expect(await pool.use(running(), (child) => child.call('double', 21))).toBe(42);
  await pool.use(running(), (child) => child.call('count', 3, (done) => progress.push(done)));
  await expect(pool.use(running(), (child) => child.call('fail', undefined))).rejects.toThrow('no good');
  expect(progress).toEqual([1, 2, 3]);
  expect(launched).toHaveLength(1);
  pool.retireIdle();
  expect(launched[0].killed).toBe(true);
});

test('whatever is cancelled and when, no more than its size work at once, and the rest finish', async () => {
  const job = fc.record({ ticks: fc.nat(3), abortAfter: fc.option(fc.nat(6)) });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 3 }),
    fc.array(job, { maxLength: 12 }),
    async (size, jobs) => {
      const { pool } = poolOf(size);
      const wait = async (ticks: number) => {
        for (let i = 0; i < ticks; i++) await tick();
      };
      let working = 0;
      let most = 0;
      const results = await Promise.allSettled(
        jobs.map(({ ticks, abortAfter }, i) => {
          const controller = new AbortController();
          if (abortAfter !== null) void wait(abortAfter).then(() => controller.abort());
          return pool.use(controller.signal, async (child) => {
            most = Math.max(most, ++working);
            await wait(ticks);
            return child.call('double', i).finally(() => working--);
          });
        }),
      );
      expect(most).toBeLessThanOrEqual(size);
      for (const [i, result] of results.entries()) {
        if (result.status === 'fulfilled') expect(result.value).toBe(2 * i);
        else expect([jobs[i].abortAfter !== null, result.reason]).toEqual([true, new Cancelled()]);
      }
    },
  );
  await fc.assert(property);
});

test('a cancel ends a running task, and one that waits behind other work', async () => {
  const { pool, launched } = poolOf(1);
  const first = new AbortController();
  const second = new AbortController();
  const working = pool.use(first.signal, (child) => child.call('hang', undefined));
  const waiting = pool.use(second.signal, (child) => child.call('double', 1));
  await vi.waitFor(() => expect(launched[0].received).toEqual(['hang']));
  second.abort();
  await expect(waiting).rejects.toThrow(Cancelled);
  expect(launched[0].killed).toBe(false);
  first.abort();
  await expect(working).rejects.toThrow(Cancelled);
  expect(launched[0].killed).toBe(true);
});

test('a cancel between two calls is a cancel, and not a crash', async () => {
  const controller = new AbortController();
  const work = poolOf(1).pool.use(controller.signal, async (child) => {
    await child.call('double', 1);
    controller.abort();
    await tick();
    return child.call('double', 2);
  });
  await expect(work).rejects.toThrow(Cancelled);
});

test('a crash costs its task alone', async () => {
  const { pool, launched } = poolOf(1);
  const crashing = pool.use(running(), (child) => child.call('hang', undefined));
  const next = pool.use(running(), (child) => child.call('double', 4));
  await vi.waitFor(() => expect(launched[0].received).toEqual(['hang']));
  launched[0].die();
  await expect(crashing).rejects.toThrow(Crashed);
  expect([await next, launched.length]).toEqual([8, 2]);
});

test('a child that dies before it is ready was given no task, and names its cause', async () => {
  const { pool, launched } = poolOf(1, { starts: false });
  const failure = pool.use(running(), (child) => child.call('double', 1)).catch((error) => error);
  launched[0].die('a library is missing.');
  expect(await failure).toBeInstanceOf(CouldNotStart);
  expect((await failure).message).toContain('(a library is missing)');
  expect(launched[0].received).toEqual([]);
});

test('a launch that throws leaves nobody waiting', async () => {
  const launch = vi.fn(fakeChildren(tasks).launch);
  const pool = new Pool<typeof tasks>(launch, 1);
  const first = pool.use(running(), async (child) => child.kill());
  launch.mockImplementationOnce(() => {
    throw new Error('too many processes');
  });
  const rest = [1, 2].map((value) =>
    pool.use(running(), (child) => child.call('double', value)).catch(({ message }) => message),
  );
  expect(await Promise.all([first, ...rest])).toEqual([undefined, 'too many processes', 4]);
});

test('it lends the child that holds what is wanted', async () => {
  const { pool } = poolOf(3);
  await Promise.all(
    ['a', 'b', 'c'].map((holds) => pool.use(running(), async (child) => Object.assign(child, { holds }))),
  );
  for (const wanted of ['b', 'a', 'c'])
    expect(await pool.use(running(), async ({ holds }) => holds, wanted)).toBe(wanted);
});
