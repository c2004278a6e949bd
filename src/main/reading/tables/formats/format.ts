import { isUtf8 } from 'node:buffer';
import { unescapeFormula } from '../../../../api/formulas';
import { LIMITS } from '../../../../api/limits';
import { number } from '../../../../api/wording';
import { sum } from '../../../../model/numeric/arrays';
import type { Assumptions } from '../../assumptions';

/** One way to read a table. Rows keep their places, so that messages can number them. */
export interface Reading {
  /** The first `count` rows, or all of them. */
  rows(count?: number): string[][];
  /** Set when the first row is known to be the header, and the others are numbered from 1. */
  isRecords?: boolean;
  /** For when the table makes no sense: it lists among the assumptions what was taken for granted. */
  doubt?(): void;
  sheet?: { name: string; isHidden: boolean };
}

export interface TableFormat {
  recognises(bytes: Buffer): boolean;
  /** Every plausible reading, likeliest first. The paths in the project decide between them. Failures are clauses. */
  read(bytes: Buffer, file: string, assumptions: Assumptions): Promise<Reading[]>;
}

export const tidy = (cell: string): string => unescapeFormula(cell.trim()).normalize('NFC');

/** Objects inside a record are opened this far, as in `image.path`. */
const DEEPEST_KEY = 3;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Between the values of a list that stands in one cell. No name holds it. */
export const LIST_SEPARATOR = '\u241F';

/** No path is longer, and most image files are. */
const LONGEST_TEXT = 4096;
const isText = (bytes: Uint8Array): boolean =>
  bytes.length <= LONGEST_TEXT && !bytes.includes(0) && isUtf8(bytes);

export function checkWidth(columns: number): void {
  if (columns > LIMITS.tableColumns)
    throw new Error(
      `it has more than the limit of ${number(LIMITS.tableColumns)} columns; keep only those that you need`,
    );
}

/** A workbook keeps a time of day as a time on one of the days from which it counts. */
function timeText(time: Date): string {
  if (Number.isNaN(time.getTime())) return '';
  const [day, clock] = new Date(Math.round(time.getTime() / 1000) * 1000).toISOString().split(/[T.]/);
  return /^(1899-12-3[01]|1904-01-01)$/.test(day) ? clock : clock === '00:00:00' ? day : `${day} ${clock}`;
}

/** A list of objects, such as an image's boxes, is an object of lists. */
function byKey(objects: Record<string, unknown>[]): Record<string, unknown> {
  const keys = new Set(objects.flatMap((each) => Object.keys(each)));
  checkWidth(keys.size);
  return Object.fromEntries(
    [...keys].map((key) => [key, objects.map((each) => each[key]).filter((value) => !isObject(value))]),
  );
}

function cellOf(value: unknown): string {
  if (value instanceof Date) return timeText(value);
  // Impala and older Spark write Parquet's text as plain bytes.
  if (value instanceof Uint8Array) return isText(value) ? cellOf(Buffer.from(value).toString()) : '';
  if (Array.isArray(value)) {
    const cells = value.map((each) => (Array.isArray(each) ? '' : cellOf(each)));
    // A class that is listed twice is one class, but two equal scores are two scores.
    const areScores =
      value.every((each) => typeof each === 'number') && (!value.every(Number.isInteger) || sum(value) === 1);
    return (areScores ? cells : [...new Set(cells)]).join(LIST_SEPARATOR);
  }
  return value === undefined || typeof value === 'object' ? '' : String(value).trim().normalize('NFC');
}

/** A table with a column for each key. */
export function readingOfRecords(records: unknown[]): Reading {
  const columns = new Map<string, number>();
  function fill(row: string[], record: Record<string, unknown>, prefix: string, depth: number): void {
    for (const [key, given] of Object.entries(record)) {
      const value = Array.isArray(given) && given.length > 0 && given.every(isObject) ? byKey(given) : given;
      if (isObject(value) && depth < DEEPEST_KEY) {
        fill(row, value, `${prefix}${key}.`, depth + 1);
        continue;
      }
      if (!columns.has(prefix + key)) columns.set(prefix + key, columns.size);
      checkWidth(columns.size);
      row[columns.get(prefix + key) as number] = cellOf(value);
    }
  }
  const body = records.map((record) => {
    const row: string[] = [];
    if (isObject(record)) fill(row, record, '', 1);
    return Array.from(row, (cell) => cell ?? '');
  });
  const rows = [[...columns.keys()], ...body];
  return { rows: (count) => rows.slice(0, count), isRecords: true };
}

export const readingOfRows = (rows: unknown[][]): Reading => ({
  rows: (count) => rows.slice(0, count).map((row) => row.map((cell) => tidy(cellOf(cell)))),
});
