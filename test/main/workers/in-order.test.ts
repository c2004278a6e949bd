import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapInOrder } from '../../../src/main/workers/in-order';

test('results come in order however the calls finish, with as many ahead as asked and no more', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.nat(4)),
    fc.integer({ min: 1, max: 5 }),
    async (delays, ahead) => {
      const results: number[] = [];
      let begun = 0;
      let furthest = 0;
      const map = async (index: number) => {
        furthest = Math.max(furthest, ++begun - results.length);
        for (let i = 0; i < delays[index]; i++) await tick();
        return index;
      };
      for await (const result of mapInOrder(delays.keys(), ahead, map)) results.push(result);
      expect(results).toEqual([...delays.keys()]);
      expect(furthest).toBe(Math.min(ahead, delays.length));
    },
  );
  await fc.assert(property);
});

test('a failure is raised in its turn, after the results before it, and the source is closed', async () => {
  let closed = false;
  async function* endless() {
    try {
      for (let i = 0; ; i++) yield i;
    } finally {
      closed = true;
    }
  }
  const results: number[] = [];
  const map = (i: number) => (i >= 2 ? Promise.reject(new Error(`failed at ${i}`)) : tick(i));
  const consume = async () => {
    for await (const result of mapInOrder(endless(), 4, map)) results.push(result);
  };
  await expect(consume()).rejects.toThrow('failed at 2');
  expect([results, closed]).toEqual([[0, 1], true]);
});
