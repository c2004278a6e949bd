// Dates in fields, and the periods by which they are counted.

export const PERIODS = ['year', 'month', 'week', 'day', 'hour'] as const;
export type Period = (typeof PERIODS)[number];

/** A date may stop after its year or its month. */
export interface DateParts {
  year: number;
  month?: number;
  day?: number;
  hour?: number;
}

export type DayOrder = 'day-first' | 'month-first';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const DAY_MILLISECONDS = 86_400_000;

const YEAR = '((?:1[89]|2[01])\\d\\d)';
const TIME =
  /(?:[T_ ]+|, )(\d{1,2})[:.h-]?\d\d(?:[:.-]?\d\d(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?/
    .source;
const CLOCK =
  /(?<=\d)(?:[T_ ]+|, )\d{1,2}[:.h-]?(\d\d)(?:[:.-]?(\d\d)(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const whole = (date: string): RegExp => new RegExp(`^${date}(?:${TIME})?$`, 'i');
const FORMS = {
  yearFirst: whole(`${YEAR}[-/.:_ ](\\d{1,2})[-/.:_ ](\\d{1,2})`),
  packed: whole(`${YEAR}(\\d\\d)(\\d\\d)`),
  yearLast: whole(`(\\d{1,2})[-/._ ](\\d{1,2})[-/._ ]${YEAR}`),
  dayAndName: whole(`(\\d{1,2})(?:st|nd|rd|th)?[-. _]*([a-z]{3,9})[-., _]*${YEAR}`),
  nameAndDay: whole(`([a-z]{3,9})[-. _]*(\\d{1,2})(?:st|nd|rd|th)?[-, _]+${YEAR}`),
  month: new RegExp(`^${YEAR}(?:[-/._ ](\\d{1,2}|[a-z]{3,9}))?$`, 'i'),
  namedMonth: new RegExp(`^([a-z]{3,9})[-. _]*${YEAR}$`, 'i'),
};

/** Zero for a word that is no month. */
const monthOf = (text: string): number =>
  /\d/.test(text) ? Number(text) : 1 + MONTHS.findIndex((name) => name.startsWith(text.toLowerCase()));

function partsOf(year: string, month?: string, day?: string, hour?: string, half?: string): DateParts | null {
  const given = (text: string | undefined, read: (text: string) => number = Number): number | undefined =>
    text === undefined ? undefined : read(text);
  const parts = { year: Number(year), month: given(month, monthOf), day: given(day), hour: given(hour) };
  if (half && parts.hour !== undefined)
    parts.hour = (parts.hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  const date = new Date(Date.UTC(parts.year, (parts.month ?? 1) - 1, parts.day ?? 1));
  return date.getUTCMonth() + 1 === (parts.month ?? 1) && (parts.hour ?? 0) < 24 ? parts : null;
}

/** As it is written, with no change of time zone. `order` is for a date such as 04/03/2025. */
export function readDate(value: string, order: DayOrder): DateParts | null {
  const text = value.trim();
  const match = (form: keyof typeof FORMS): string[] | undefined => FORMS[form].exec(text)?.slice(1);
  const yearFirst = match('yearFirst') ?? match('packed') ?? match('month');
  if (yearFirst) return partsOf(yearFirst[0], ...yearFirst.slice(1));
  const namedMonth = match('namedMonth');
  if (namedMonth) return partsOf(namedMonth[1], namedMonth[0]);
  const monthFirst = match('nameAndDay') ?? (order === 'month-first' ? match('yearLast') : undefined);
  const [first, second, year, ...time] = monthFirst ?? match('dayAndName') ?? match('yearLast') ?? [];
  if (!year) return null;
  return monthFirst ? partsOf(year, first, second, ...time) : partsOf(year, second, first, ...time);
}

/** The one order in which all of a field's dates can be read. Null where both would do and differ, or neither does. */
export function dayOrderOf(values: string[]): DayOrder | null {
  const pairs = values.flatMap((value) => {
    const found = FORMS.yearLast.exec(value.trim());
    return found && Number(found[1]) !== Number(found[2]) ? [[Number(found[1]), Number(found[2])]] : [];
  });
  if (pairs.length === 0) return 'day-first';
  const [isDayFirst, isMonthFirst] = [0, 1].map((place) => pairs.some((pair) => pair[place] > 12));
  return isDayFirst === isMonthFirst ? null : isDayFirst ? 'day-first' : 'month-first';
}

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** A whole date as 2025-03-04, with its time if it has one. Any time zone is dropped, because the local time is what is counted. */
export function isoDate(value: string, order: DayOrder): string | null {
  const { year, month, day, hour } = readDate(value, order) ?? {};
  if (!month || !day) return null;
  const date = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  const [, minute, second = '00'] = CLOCK.exec(value.trim()) ?? [];
  return hour === undefined || `${hour}${minute}${second}` === '00000'
    ? date
    : `${date} ${twoDigits(hour)}:${minute}:${second}`;
}

const dayNumber = (year: number, month: number, day: number): number =>
  Date.UTC(year, month - 1, day) / DAY_MILLISECONDS;
/** Day 0 was a Thursday, and an ISO week starts on a Monday. */
const weekNumber = (day: number): number => Math.floor((day + 3) / 7);

/** An ISO week belongs to the year of its Thursday. */
function weekName(week: number): string {
  const year = new Date(7 * week * DAY_MILLISECONDS).getUTCFullYear();
  return `${year}-W${twoDigits(1 + week - weekNumber(dayNumber(year, 1, 4)))}`;
}

/** Periods of one kind are numbered in a row, so that a chart can space them truly. */
interface Numbering {
  /** Undefined where the date is too vague. */
  of(date: DateParts): number | undefined;
  name(place: number): string;
  /** From the numbers in a name. */
  place(...numbers: number[]): number;
}

const dayOf = ({ year, month, day }: DateParts): number | undefined =>
  month && day ? dayNumber(year, month, day) : undefined;

const NUMBERINGS: Record<Period, Numbering> = {
  year: { of: ({ year }) => year, name: String, place: (year) => year },
  month: {
    of: ({ year, month }) => month && 12 * year + month - 1,
    name: (place) => `${Math.floor(place / 12)}-${twoDigits(1 + (place % 12))}`,
    place: (year, month) => 12 * year + month - 1,
  },
  week: {
    of: (date) => (dayOf(date) === undefined ? undefined : weekNumber(dayOf(date) as number)),
    name: weekName,
    place: (year, week) => weekNumber(dayNumber(year, 1, 4)) + week - 1,
  },
  day: {
    of: dayOf,
    name: (place) => new Date(place * DAY_MILLISECONDS).toISOString().slice(0, 10),
    place: dayNumber,
  },
  hour: { of: ({ hour }) => hour, name: twoDigits, place: (hour) => hour },
};

/** Such as 2025, 2025-03, 2025-W09, 2025-03-04 or 07. */
export function periodOf(date: DateParts | null, period: Period): string | null {
  const place = date ? NUMBERINGS[period].of(date) : undefined;
  return place === undefined ? null : NUMBERINGS[period].name(place);
}

export const placeOfPeriod = (name: string, period: Period): number =>
  NUMBERINGS[period].place(...name.split(/\D+/).map(Number));

export const periodAt = (place: number, period: Period): string => NUMBERINGS[period].name(place);
