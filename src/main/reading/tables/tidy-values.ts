// Makes a table's values read the same, however a person or a spreadsheet wrote them.

import { range } from '../../../model/numeric/arrays';
import { type DayOrder, dayOrderOf, isoDate } from '../../formats/dates';
import type { Assumptions } from '../assumptions';
import { JOIN_OR_KEEP, spellingsText, usualSpellings } from '../spellings';
import { alternatives, isNumber, namesDates } from './headings';
import { isMissingMarker } from './missing-labels';

/** Returns what each value of the column becomes. */
type Tidier = (
  heading: string,
  values: string[],
  assumptions: Assumptions,
) => ((value: string) => string) | undefined;

const gaps: Tidier = (heading, values, assumptions) => {
  const markers = new Set(values.filter(isMissingMarker));
  if (markers.size === 0) return;
  const reason = `In “${heading}”, ${alternatives([...markers])} seems to mean that there is no value.`;
  if (
    assumptions.decide('missing-values', reason, { none: 'leave it empty', keep: 'keep it as a value' }) ===
    'none'
  )
    return (value) => (markers.has(value) ? '' : value);
};

/** Excel counts days from here, and shows the count where a cell has lost its format. */
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
const fromSerial = (value: string): string =>
  /^[2-6]\d{4}([.,]\d+)?$/.test(value)
    ? new Date(EXCEL_EPOCH + Math.round(Number(value.replace(',', '.')) * 86_400) * 1000)
        .toISOString()
        .replace(/(T00:00:00)?\.000Z/, '')
    : value;
const withCentury = (value: string): string =>
  value.replace(
    /^(\d\d?([/.-])\d\d?\2|\d\d?[ -][a-z]{3}[ -])(\d\d)(?= |$)/i,
    (_, start, __, year) => `${start}${year < '70' ? 20 : 19}${year}`,
  );

/** Bare numbers and short years are dates only under a heading that says so. */
export const spellingOfDates = (heading: string): ((value: string) => string) =>
  namesDates(heading) ? (value) => withCentury(fromSerial(value)) : (value) => value;

const dates: Tidier = (heading, values, assumptions) => {
  const isHeaded = namesDates(heading);
  const spelled = spellingOfDates(heading);
  const distinct = [...new Set(values)].map(spelled);
  const isDate = (value: string): boolean =>
    (isHeaded || !isNumber(value)) && (isoDate(value, 'day-first') ?? isoDate(value, 'month-first')) !== null;
  if (distinct.filter(isDate).length <= distinct.length / 2) return;
  const order =
    dayOrderOf(distinct) ??
    assumptions.ask<DayOrder>(
      'day-order',
      `The dates in “${heading}” do not show whether the day or the month comes first. They stay as text until you say which.`,
      { 'day-first': 'read the day first', 'month-first': 'read the month first' },
    );
  if (order) return (value) => isoDate(spelled(value), order) ?? value;
};

const spellings: Tidier = (heading, values, assumptions) => {
  // Single letters and measurements mean what they say.
  const usual = usualSpellings(values.filter((value) => value.length > 2 && !isNumber(value)));
  if (
    usual.size > 0 &&
    assumptions.decide('similar-values', `In “${heading}”, ${spellingsText(usual)}`, JOIN_OR_KEEP) === 'join'
  )
    return (value) => usual.get(value) ?? value;
};

export function tidyValues(headings: string[], rows: { cells: string[] }[], assumptions: Assumptions): void {
  for (const column of range(headings.length))
    for (const tidier of [gaps, dates, spellings]) {
      const change = tidier(
        headings[column],
        rows.map(({ cells }) => cells[column]).filter(Boolean),
        assumptions,
      );
      if (change) for (const { cells } of rows) cells[column] &&= change(cells[column]);
    }
}
