import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PERIODS, periodAt, periodOf, placeOfPeriod } from '../../src/api/periods';
import { dayOrderOf, readDate } from '../../src/main/formats/dates';

const periodsOf = (text, order = 'day-first') =>
  PERIODS.map((period) => periodOf(readDate(text, order), period));

test.each([
  ...[
    '2025-03-04',
    '2025/3/4',
    '2025_03_04',
    '20250304',
    '04.03.2025',
    '4 March 2025',
    '04-Mar-2025',
    'March 4th, 2025',
  ].map((text) => [text, null]),
  ...['2025-03-04T19:05:00+02:00', '2025:03:04 19:05:00.25', '20250304_190500', '4/3/2025 7:05 PM'].map(
    (text) => [text, '19'],
  ),
  ['2025-03-04 12:10 am', '00'],
])('%s is the fourth of March', (text, hour) =>
  expect(periodsOf(text)).toEqual(['2025', '2025-03', '2025-W10', '2025-03-04', hour]),
);

test('a vague date has only the longer periods, and what is no date has none', () => {
  for (const text of ['2025-03', 'Mar 2025', '2025 march'])
    expect(periodsOf(text)).toEqual(['2025', '2025-03', null, null, null]);
  for (const text of ['ridge', '2025-02-30', '2025-13', 'site 2025', '12345678', '2025-03-04 25:00', ''])
    expect(readDate(text, 'day-first')).toBeNull();
});

// As Python's date.isocalendar gives them.
test.each([
  ['2024-12-29', '2024-W52'],
  ['2024-12-30', '2025-W01'],
  ['2021-01-03', '2020-W53'],
  ['2027-01-01', '2026-W53'],
  ['1969-12-28', '1969-W52'],
])('%s is in the ISO week %s', (text, week) =>
  expect(periodOf(readDate(text, 'day-first'), 'week')).toBe(week),
);

test('the order of day and month is taken from the whole field, or not at all', () => {
  expect(dayOrderOf(['04/03/2025', '13/03/2025'])).toBe('day-first');
  expect(dayOrderOf(['04/03/2025', '03/13/2025'])).toBe('month-first');
  expect(dayOrderOf(['04/03/2025', '05/03/2025'])).toBeNull();
  expect(dayOrderOf(['13/03/2025', '03/13/2025'])).toBeNull();
  expect(periodsOf('04/03/2025', 'month-first')[3]).toBe('2025-04-03');
});

test('the next day is in the same period or in the next one, and a period’s name gives its place back', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: -20_000, max: 40_000 }),
      fc.constantFrom('year', 'month', 'week', 'day'),
      (day, period) => {
        const names = [day, day + 1].map((each) =>
          periodOf(readDate(new Date(each * 86_400_000).toISOString(), 'day-first'), period),
        );
        const places = names.map((name) => placeOfPeriod(name, period));
        expect([0, 1]).toContain(places[1] - places[0]);
        expect(periodAt(places[0], period)).toBe(names[0]);
      },
    ),
    { seed: 1, numRuns: 500 },
  ));
