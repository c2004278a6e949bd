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

test('a mixture alone on many items gives one from its very first fit, unless a search is most of the wait', () => {
  const paper = (more = {}, items = 5000) =>
    wants({ items, labelled: 50, last: null, settings: { recipe: 'paper', ...more } });
  expect([paper(), paper({}, 1e6), paper({ groups: { from: 3, to: 3 } })]).toEqual([true, true, true]);
  const others = [
    paper({}, 500),
    paper({ folds: 0 }),
    paper({ groups: { from: 2, to: 5 } }),
    paper({ rowScale: 'auto' }),
  ];
  expect(others).not.toContain(true);
});
