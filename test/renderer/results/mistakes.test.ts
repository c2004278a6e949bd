import { expect, test } from 'vitest';
import { mistakesOf, mostConfusedPart } from '../../../src/renderer/results/mistakes';

const confusion = [
  [9, 0, 0, 1],
  [0, 5, 4, 0],
  [0, 2, 8, 0],
  [0, 0, 0, 9],
];
const table = { confusion, matches: [0, 1, 2, 3] };

test('mistakes are listed commonest first', () => {
  expect(mistakesOf(table).map(Object.values)).toEqual([
    [1, 2, 4, 9],
    [2, 1, 2, 10],
    [0, 3, 1, 10],
  ]);
});

test('the worst part of a matrix holds both classes of each mistake that it has room for', () => {
  expect(mostConfusedPart(table, 3)).toEqual({ rows: [1, 2], columns: [1, 2] });
});
