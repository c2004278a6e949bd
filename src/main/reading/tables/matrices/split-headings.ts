// Headings such as weight_3, which name a measurement and a time together.
import { bestBy, groupBy } from '../../../../model/numeric/arrays';
import { knownAs } from './names';
import { holdsNumbers } from './numbers';
import { cellsOf, type Sheet } from './sheet';

export interface SplitHeading {
  column: number;
  measurement: string;
  time: string;
}

/** Of those that account for equally many headings, the first is taken. */
const PATTERNS = [
  /^(?<measurement>.+?)[_. -]?(?<time>\d{4}-\d\d-\d\d)$/,
  /^(?<time>(t|v|w|day|week|month|year|visit|wave)?[_ ]?\d+)[_. ](?<measurement>\D.*)$/i,
  /^(?<measurement>.+)_(?<time>[^_]+)$/,
  /^(?<measurement>.+) (?<time>\S+)$/,
  /^(?<measurement>.+)\.(?<time>[^.]+)$/,
  /^(?<measurement>.+)-(?<time>[^-]+)$/,
  /^(?<measurement>.*?[^\d_. -])[_. -]?(?<time>\d+(\.\d+)?)$/,
];

/** A measurement has at least two of the times of the fullest one. So birth_year and birth_month stay fields. */
function repeatedMeasurements(sheet: Sheet, split: SplitHeading[], known: string[]): SplitHeading[] {
  const all = [...groupBy(split, ({ measurement }) => measurement.toLowerCase()).values()];
  const isKnown = ([{ measurement }]: SplitHeading[]): boolean => knownAs(measurement, known) !== undefined;
  const measured = all.filter(
    (group) => isKnown(group) || holdsNumbers(group.flatMap(({ column }) => cellsOf(sheet, column))),
  );
  if (measured.length === 0) return [];
  const times = new Set(bestBy(measured, ({ length }) => length).map(({ time }) => time));
  return measured
    .filter((group) => isKnown(group) || group.filter(({ time }) => times.has(time)).length > 1)
    .flat()
    .sort((a, b) => a.column - b.column);
}

/** `known` are names that are sure to be measurements. */
export function splitHeadings(sheet: Sheet, unit: number, known: string[] = []): SplitHeading[] {
  const ways = PATTERNS.map((pattern) => {
    const split = sheet.headings.flatMap((heading, column) => {
      const { measurement, time } = pattern.exec(heading)?.groups ?? {};
      return measurement && column !== unit ? { column, measurement, time } : [];
    });
    return repeatedMeasurements(sheet, split, known);
  });
  return bestBy(ways, ({ length }) => length);
}
