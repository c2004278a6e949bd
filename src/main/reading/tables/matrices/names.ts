// The names of units, rows and columns: which spellings are one name, and what their order is.

import type { Sides } from '../../../../api/sides';
import { bytesOf } from '../../../formats/bytes';
import { type DayOrder, dayOrderOf, isoDate } from '../../../formats/dates';
import { exactValues, type WorkingCopy } from '../../../formats/working-copy';
import type { Assumptions } from '../../assumptions';
import { JOIN_OR_KEEP, spellingsText } from '../../spellings';
import { decimalMarkOf, readNumber, seemsNumber } from './numbers';

const MILLISECONDS_A_DAY = 86_400_000;
const ISO_DATE = /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d)?$/;

export const seemsDate = (cell: string): boolean =>
  !seemsNumber(cell) && (isoDate(cell, 'day-first') ?? isoDate(cell, 'month-first')) !== null;

const caseless = (name: string): string => name.toLowerCase().replace(/\s+/g, ' ');

/** The one among `known` that is this name, in any case. */
export const knownAs = (name: string, known: string[]): string | undefined =>
  known.includes(name) ? name : known.find((each) => caseless(each) === caseless(name));

/** By each of the distinct spellings, the first that differs from it only in case. Single letters mean what they say. */
export function joinedSpellings(spellings: string[], assumptions: Assumptions): Map<string, string> {
  const firsts = new Map<string, string>();
  const others = new Map<string, string>();
  for (const spelling of spellings.filter(({ length }) => length > 1)) {
    const first = firsts.get(caseless(spelling));
    if (first) others.set(spelling, first);
    else firsts.set(caseless(spelling), spelling);
  }
  const joins =
    others.size > 0 &&
    assumptions.decide('similar-names', `In the table, ${spellingsText(others)}`, JOIN_OR_KEEP) === 'join';
  return new Map(spellings.map((spelling) => [spelling, (joins && others.get(spelling)) || spelling]));
}

function dayOrder(dates: string[], assumptions: Assumptions): DayOrder {
  const order =
    dayOrderOf(dates) ??
    assumptions.ask<DayOrder>(
      'day-order',
      `Dates such as “${dates[0]}” do not show whether the day or the month comes first.`,
      { 'day-first': 'read the day first', 'month-first': 'read the month first' },
    );
  if (!order) throw new Error(`dates such as "${dates[0]}" have two meanings; choose one`);
  return order;
}

/** By each distinct spelling on one side, its name. So 2 and 2.0 are one row, and so is a date however it is written. */
export function namesOfSide(
  spellings: string[],
  known: string[],
  assumptions: Assumptions,
): Map<string, string> {
  const mapped = (nameOf: (spelling: string) => string): Map<string, string> =>
    new Map(spellings.map((spelling) => [spelling, known.includes(spelling) ? spelling : nameOf(spelling)]));
  if (spellings.every(seemsNumber)) {
    const mark = decimalMarkOf(
      spellings.map((text) => ({ text })),
      assumptions,
    );
    return mapped((spelling) => String(readNumber(spelling, mark) ?? spelling));
  }
  if (spellings.every(seemsDate)) {
    const order = dayOrder(spellings, assumptions);
    return mapped((spelling) => isoDate(spelling, order) ?? spelling);
  }
  const joined = joinedSpellings(spellings, assumptions);
  return mapped((spelling) => knownAs(spelling, known) ?? (joined.get(spelling) as string));
}

export const areDates = (names: string[]): boolean => names.every((name) => ISO_DATE.test(name));

/** Null unless all the names are numbers, or all are dates. */
export function placesOf(names: string[]): number[] | null {
  if (areDates(names))
    return names.map(
      (name) => Date.parse(name.includes(' ') ? `${name.replace(' ', 'T')}Z` : name) / MILLISECONDS_A_DAY,
    );
  const places = names.map((name) => readNumber(name, 'point'));
  return places.every((place) => place !== undefined) ? places : null;
}

function inOrder(given: string[]): string[] {
  const names = [...new Set(given)];
  const places = placesOf(names);
  return places ? [...names.keys()].sort((a, b) => places[a] - places[b]).map((i) => names[i]) : names;
}

/** Numbers and dates go in their order, and other names stay as they first appear. */
export function sidesFrom(rows: string[], columns: string[], side?: 'rows' | 'columns'): Sides {
  const names = { rows: inOrder(rows), columns: inOrder(columns) };
  const time = side && { side, places: placesOf(names[side]) ?? names[side].map((_, i) => i + 1) };
  return { ...names, time: time ?? null };
}

/** Returns a function that puts each value under its own names in `to`. A cell that `from` lacks is missing. */
export function rearranging(from: Sides, to: Sides): (values: Float64Array) => Float64Array {
  const rows = to.rows.map((name) => from.rows.indexOf(name));
  const columns = to.columns.map((name) => from.columns.indexOf(name));
  const cells = rows.flatMap((row) =>
    columns.map((column) => (row < 0 || column < 0 ? -1 : row * from.columns.length + column)),
  );
  return (values) => Float64Array.from(cells, (cell) => (cell < 0 ? Number.NaN : values[cell]));
}

export const copyOf = (values: Float64Array, { rows, columns }: Sides): WorkingCopy => ({
  encoding: 'float64',
  rows: rows.length,
  cols: columns.length,
  channels: 1,
  data: bytesOf(values),
});

/** As `rearranging`, for working copies. The names in `from` may differ in case. */
export function rearrangingCopies(from: Sides, to: Sides): (copy: WorkingCopy) => WorkingCopy {
  const rearranged = rearranging(respelled(from, to), to);
  return (copy) => copyOf(rearranged(exactValues(copy)), to);
}

export const respelled = (sides: Sides, as: Sides): Sides => ({
  ...sides,
  rows: sides.rows.map((name) => knownAs(name, as.rows) ?? name),
  columns: sides.columns.map((name) => knownAs(name, as.columns) ?? name),
});
