// Dates as people write them.

import { parse } from 'date-fns/parse';
import { type DateParts, twoDigits } from '../../api/periods';

export type DayOrder = 'day-first' | 'month-first';

/** Any other four digits are more likely a count or a code. */
const YEARS = { first: 1800, last: 2199 };

/** By the kinds of a date's words: four digits, eight, a short number or a name. The second is for the month first. */
const FORMATS: Record<string, [string, string?]> = {
  '4': ['yyyy'],
  '8': ['yyyyMMdd'],
  '4 n': ['yyyy M'],
  '4 name': ['yyyy MMMM'],
  'name 4': ['MMMM yyyy'],
  '4 n n': ['yyyy M d'],
  'n n 4': ['d M yyyy', 'M d yyyy'],
  'n name 4': ['d MMMM yyyy'],
  'name n 4': ['MMMM d yyyy'],
};
/** A time of day that follows a date. Its zone is passed over. */
const CLOCK =
  /(?<=\d)(?:[T_ ]+|, )(\d{1,2})[:.h-]?(\d\d)(?:[:.-]?(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const MAY_BE_DAY = /^(?=.*(?:1[89]|2[01])\d\d)[a-z\d][a-z\d/.:_, -]*(?<=[a-z\d])$/i;

function kindOf(word: string): string {
  if (/\d/.test(word)) return word.length <= 2 ? 'n' : String(word.length);
  return word.length >= 3 ? 'name' : 'letters';
}

function parseDay(text: string, order: DayOrder): DateParts | null {
  const plain = text.replace(/(?<=\d)(st|nd|rd|th)|(?<=sep)t(?!e)/gi, '');
  const words = plain.match(/\d+|[a-z]+/gi) ?? [];
  const [usual, monthFirst = usual] = FORMATS[words.map(kindOf).join(' ')] ?? [];
  const isListOrRatio = /\d,\d\d?(?!\d)/.test(text) || (words.length === 2 && /[,:]/.test(text));
  if (!usual || !monthFirst || isListOrRatio) return null;
  const date = parse(words.join(' '), order === 'day-first' ? usual : monthFirst, 0);
  const year = date.getFullYear();
  if (!(year >= YEARS.first && year <= YEARS.last)) return null;
  return {
    year,
    month: usual.includes('M') ? date.getMonth() + 1 : undefined,
    day: usual.includes('d') ? date.getDate() : undefined,
  };
}

/** A million times fall on few days, and the library is slow, so days are remembered. */
const MOST_REMEMBERED = 50_000;
const remembered: Record<DayOrder, Map<string, DateParts | null>> = {
  'day-first': new Map(),
  'month-first': new Map(),
};

function readDay(text: string, order: DayOrder): DateParts | null {
  const days = remembered[order];
  const known = days.get(text);
  if (known !== undefined) return known;
  if (!MAY_BE_DAY.test(text)) return null;
  if (days.size === MOST_REMEMBERED) days.clear();
  const day = parseDay(text, order);
  days.set(text, day);
  return day;
}

/** As it is written, with no change of time zone. `order` is for a date such as 04/03/2025. */
export function readDate(value: string, order: DayOrder): DateParts | null {
  const text = value.trim();
  const clock = CLOCK.exec(text);
  const date = clock && readDay(text.slice(0, clock.index), order);
  if (!clock || !date?.day) return readDay(text, order);
  const [, hours, minutes, seconds = 0, half] = clock;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const { year, month, day } = date;
  return hour < 24 ? { year, month, day, hour, minute: Number(minutes), second: Number(seconds) } : null;
}

/** The one order in which all of a field's dates can be read. Null where both would do and differ, or neither does. */
export function dayOrderOf(values: string[]): DayOrder | null {
  const needed = new Set<DayOrder>();
  let differs = false;
  for (const value of values) {
    // A date that begins with its year has only one order.
    if (!/^\s*\d\d?\D/.test(value)) continue;
    const dayFirst = readDate(value, 'day-first');
    const monthFirst = readDate(value, 'month-first');
    if (dayFirst?.day === monthFirst?.day) continue;
    differs = true;
    if (!monthFirst) needed.add('day-first');
    if (!dayFirst) needed.add('month-first');
  }
  if (!differs) return 'day-first';
  return needed.size === 1 ? [...needed][0] : null;
}

/** A whole date as 2025-03-04, with its time if it has one. Any time zone is dropped, because the local time is what is counted. */
export function isoDate(value: string, order: DayOrder): string | null {
  const { year, month, day, hour = 0, minute = 0, second = 0 } = readDate(value, order) ?? {};
  if (!month || !day) return null;
  const date = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  return hour + minute + second === 0
    ? date
    : `${date} ${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}`;
}

/** Seconds since 1970 by the same clock, whatever its zone. Null unless it has a day. */
export function secondsOf(date: DateParts | null): number | null {
  if (!date?.month || !date.day) return null;
  const { year, month, day, hour = 0, minute = 0, second = 0 } = date;
  return Date.UTC(year, month - 1, day, hour, minute, second) / 1000;
}

/** The reverse of `secondsOf`, as in 2025-03-04 07:30:15. */
export const timeText = (seconds: number): string =>
  new Date(1000 * seconds).toISOString().slice(0, 19).replace('T', ' ');
