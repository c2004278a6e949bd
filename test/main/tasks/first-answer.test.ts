import { expect, test } from 'vitest';
import { wantsFirstAnswer } from '../../../src/main/tasks/classify/first-answer';

const wants = ({ items = 5000, labelled = 1000, last = { seconds: 5 } as object | null, settings = {} }) =>
  wantsFirstAnswer({ items, labelled } as never, (last ?? undefined) as never, settings);

test('a first answer is fitted only where the folds are most of a slow fit', () => {
  expect(wants({})).toBe(true);
  const others = [
    { last: null },
    { last: { seconds: 1 } },
    { labelled: 50 },
    { items: 1e6 },
    { settings: { folds: 0 } },
  ];
  expect(others.filter(wants)).toEqual([]);
});
