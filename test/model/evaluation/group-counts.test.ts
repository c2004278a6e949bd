import { expect, test } from 'vitest';
import { simulate } from '../../../bench/counts/simulation';
import { estimateTable } from '../../../src/model/evaluation/estimates';
import { estimateGroups } from '../../../src/model/evaluation/group-counts';
import { columnTotals } from '../../../src/model/evaluation/metrics';
import { wholeTable } from '../../../src/model/evaluation/whole-table';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

/** Each class has one bin, so a group's unseen items are its assigned counts. */
function estimated(chosen: number[][], assigned: number[][]) {
  const random = createRandom(6);
  const none = chosen.map((row) => row.map(() => 0));
  const unseen = columnTotals(assigned);
  const binClasses = range(chosen.length);
  const table = estimateTable({ binClasses, unseen, chosen, checked: none, expected: none }, random);
  const groupOf = (counts: number[]) => ({ unseen: counts, assigned: counts, checked: none[0] });
  const { figures, addsUp } = estimateGroups(table, assigned.map(groupOf), random);
  const [whole] = estimateGroups(table, [groupOf(unseen)], random).figures;
  const values = figures.map((row) => row.map(({ value }) => value));
  return { figures, values, addsUp, whole: whole.map(({ value }) => value) };
}

const ONE_IN_TEN_WRONG = [
  [900, 100],
  [100, 900],
];

test('each large group has its own class shares, and they add up to the whole beside a small one', () => {
  // Of 1,000 items each, 100 and 700 are of the first class.
  const { figures, values, addsUp, whole } = estimated(ONE_IN_TEN_WRONG, [
    [180, 820],
    [660, 340],
    [3, 0],
  ]);
  expect(Math.abs(values[0][0] - 100)).toBeLessThan(15);
  expect(Math.abs(values[1][0] - 700)).toBeLessThan(15);
  expect(values[2]).toEqual([3, 0]);
  const [low, high] = figures[0][0].interval;
  expect([low <= 100, high >= 100, high < 180]).toEqual([true, true, true]);
  expect(columnTotals(values)).toEqual(whole);
  expect(addsUp).toBe(true);
});

test('mistakes that are sure to be somewhere are not put into small groups where each is unlikely', () => {
  const assigned = [...range(60).map((g) => (g % 6 ? [0, 3] : [3, 0])), [0, 50]];
  const { values, addsUp, whole } = estimated(ONE_IN_TEN_WRONG, assigned);
  expect(values).toEqual(assigned);
  expect(whole[0]).toBeLessThan(25);
  expect(addsUp).toBe(false);
});

test('a small group is corrected where a mistake is very likely', () => {
  const fourInTenMissed = [
    [600, 400],
    [0, 1000],
  ];
  // Twelve that are surely of the first class mean about eight more that were missed.
  const { values } = estimated(fourInTenMissed, [
    [12, 10],
    [0, 25],
    [0, 25],
  ]);
  expect(values[0][0]).toBeGreaterThan(12);
  expect(values[0][0]).toBeLessThanOrEqual(20);
  expect(values[1]).toEqual([0, 25]);
});

test.each([
  { groupSize: 3, gap: 4, likeness: 0.5 },
  { groupSize: 8, gap: 2.8, likeness: 100 },
  { groupSize: 20, gap: 1.8, likeness: 0.5 },
])('small groups are no further from the truth than as assigned, and their ranges hold: %o', (scenario) => {
  const cells = range(3).flatMap((draw) => {
    const random = createRandom(draw);
    const { table, groups, truth } = simulate({ ...scenario, groups: 25, checks: 15 * draw }, random);
    return estimateGroups(estimateTable(table, random), groups, random).figures.flatMap((row, g) =>
      row.map((figure, c) => ({ ...figure, assigned: groups[g].assigned[c], truth: truth[g][c] })),
    );
  });
  const errorOf = (name: 'value' | 'assigned') => sum(cells.map((cell) => Math.abs(cell[name] - cell.truth)));
  expect(errorOf('value')).toBeLessThanOrEqual(errorOf('assigned'));
  const held = cells.map(({ interval: [low, high], truth }) => Number(low <= truth && truth <= high));
  expect(mean(held)).toBeGreaterThan(0.9);
});

test('a table of whole numbers meets both sets of totals, even where it has zeros', () => {
  const random = createRandom(2);
  for (const _ of range(50)) {
    const wanted = range(5).map(() => range(4).map(() => random.below(3) * random.below(20)));
    const rough = wanted.map((row) =>
      row.map((count, c) => (c === 0 ? 1 : random.below(2)) * (count + random.uniform())),
    );
    const ofRows = wanted.map((row) => sum(row));
    const table = wholeTable(rough, ofRows, columnTotals(wanted));
    expect(table.map((row) => sum(row))).toEqual(ofRows);
    expect(columnTotals(table)).toEqual(columnTotals(wanted));
    expect(table.flat().every((count) => Number.isInteger(count) && count >= 0)).toBe(true);
  }
});
