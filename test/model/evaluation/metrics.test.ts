import { expect, test } from 'vitest';
import {
  ariOf,
  crossTable,
  matchColumns,
  scoreTable,
  wilsonInterval,
} from '../../../src/model/evaluation/metrics';

test('the scores of a small table are those worked out by hand', () => {
  const table = crossTable([0, 0, 0, 0, 1, 1, 2, 2], [0, 0, 0, 1, 1, 0, 0, 1], 3, 3);
  expect(scoreTable(table)).toMatchObject({
    count: 8,
    accuracy: 0.5,
    balancedAccuracy: (0.75 + 0.5) / 3,
    precision: [0.6, 1 / 3, null],
    recall: [0.75, 0.5, 0],
  });
});

test('the adjusted Rand index ignores the names of clusters, and matches a known value', () => {
  expect(ariOf(crossTable([0, 0, 1, 1], [1, 1, 0, 0], 2, 2))).toBe(1);
  expect(ariOf(crossTable([0, 0, 1, 1], [0, 0, 1, 2], 2, 3))).toBeCloseTo(4 / 7, 12);
});

test('clusters are matched to classes one to one, where taking the largest cell first would do worse', () => {
  expect(matchColumns(crossTable([0, 0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 0, 0], 2, 2))).toEqual([1, 0]);
});

test("Wilson's interval matches its textbook value", () => {
  expect(wilsonInterval(0.5, 100).map((bound) => bound.toFixed(4))).toEqual(['0.4038', '0.5962']);
});
