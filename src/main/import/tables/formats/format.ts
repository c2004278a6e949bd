import { isUtf8 } from 'node:buffer';
import { unescapeFormula } from '../../../../api/formulas';

/** One way to read a table. Rows keep their places, so that messages can number them. */
export interface Reading {
  /** The first `count` rows, or all of them. */
  rows(count?: number): string[][];
  /** Set when the first row is known to be the header, and the others are numbered from 1. */
  isRecords?: boolean;
  /** Set when the encoding is a guess. */
  guessedEncoding?: string;
}

export interface TableFormat {
  recognises(bytes: Buffer): boolean;
  /** Every plausible reading, likeliest first. The paths in the project decide between them. Failures are clauses. */
  read(bytes: Buffer, file: string): Promise<Reading[]>;
}

export const tidy = (cell: string): string => unescapeFormula(cell.trim()).normalize('NFC');

/** Objects inside a record are opened this far, as in `image.path`. */
const DEEPEST_KEY = 3;
/** Records that share no keys would otherwise make a table as wide as it is long. */
const MOST_KEYS = 2000;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Between the values of a list that stands in one cell. No name holds it. */
export const LIST_SEPARATOR = '\u241F';

/** No path is longer, and most image files are. */
const LONGEST_TEXT = 4096;
const isText = (bytes: Uint8Array): boolean => bytes.length <= LONGEST_TEXT && !bytes.includes(0) && isUtf8(bytes);

function cellOf(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString().slice(0, 10);
  // Impala and older Spark write Parquet's text as plain bytes.
  if (value instanceof Uint8Array) return isText(value) ? cellOf(Buffer.from(value).toString()) : '';
  if (Array.isArray(value))
    return [...new Set(value.map((each) => (Array.isArray(each) ? '' : cellOf(each))))].join(LIST_SEPARATOR);
  return value === undefined || typeof value === 'object' ? '' : String(value).trim().normalize('NFC');
}

/** A table with a column for each key. */
export function readingOfRecords(records: unknown[]): Reading {
  const columns = new Map<string, number>();
  function fill(row: string[], record: Record<string, unknown>, prefix: string, depth: number): void {
    for (const [key, value] of Object.entries(record)) {
      if (isObject(value) && depth < DEEPEST_KEY) {
        fill(row, value, `${prefix}${key}.`, depth + 1);
        continue;
      }
      if (!columns.has(prefix + key)) columns.set(prefix + key, columns.size);
      if (columns.size > MOST_KEYS) throw new Error(`its records have more than ${MOST_KEYS} different keys`);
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
