import { expect, test } from 'vitest';
import { runInTurn, type Search, together } from '../../../../src/model/mixture/search/batches';

function* chain(batches: number[][]): Search<number, number, number[][]> {
  const seen: number[][] = [];
  for (const batch of batches) seen.push(yield batch);
  return seen;
}

test('searches of different lengths run side by side, and each gets its own outcomes', () => {
  const order: number[] = [];
  const results = runInTurn(
    together([chain([[1, 2], [], [3]]), chain([]), together([chain([[4], [5, 6]])]) as never]),
    (task) => {
      order.push(task);
      return -task;
    },
  );
  expect(order).toEqual([1, 2, 4, 5, 6, 3]);
  expect(results).toEqual([[[-1, -2], [], [-3]], [], [[[-4], [-5, -6]]]]);
});
