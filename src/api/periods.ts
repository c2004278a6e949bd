// The periods by which dates are counted.

export const PERIODS = ['year', 'month', 'week', 'day', 'hour'] as const;
export type Period = (typeof PERIODS)[number];

/** A date may stop after its year or its month. */
export interface DateParts {
  year: number;
  month?: number;
  day?: number;
  hour?: number;
  minute?: number;
  second?: number;
}

const DAY_MILLISECONDS = 86_400_000;

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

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
