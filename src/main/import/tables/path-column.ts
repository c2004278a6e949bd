import type { Role } from '../../../api/labels';
import { argMax, range } from '../../../model/numeric/arrays';
import type { PathIndex } from './path-index';

export interface Columns {
  path: number;
  label: number;
  /** Our own export's `label_source`, or −1. */
  source: number;
  firstRow: number;
}

const PATH_HEADING = /^((image|img|photo|picture|file)s?(path|file|name|filename|id)?|(relative|full)?path|name|id|fname)$/;
const LABEL_HEADINGS = [
  /^labels?$/,
  /^(class|label|category)name$/,
  /^(class(es|ification|label)?|category)$/,
  /^(truth|groundtruth|truelabel|target|tags?|type|group|choice|annotation|y)$/,
];
const ASIDE_HEADING = /^(notes?|comments?|remarks?|index|row|date|unnamed\d*)$/;
const MAX_COLUMNS = 50;

const headingOf = (cell = ''): string => cell.toLowerCase().replace(/[\s_.:#-]/g, '');
const isKnownHeading = (cell: string): boolean =>
  [PATH_HEADING, ...LABEL_HEADINGS].some((pattern) => pattern.test(headingOf(cell)));
const filledCells = (row: string[]): number => row.filter(Boolean).length;
const widthOf = (rows: string[][]): number =>
  Math.min(
    MAX_COLUMNS,
    rows.reduce((widest, row) => Math.max(widest, row.length), 0),
  );

/** For each column, how many distinct items it names in rows that say something more. */
export function matchesByColumn(rows: string[][], index: PathIndex): number[] {
  const usable = rows.filter((row) => filledCells(row) > 1);
  return range(widthOf(rows)).map((column) => new Set(usable.flatMap((row) => index.find(row[column] ?? '').slice(0, 1))).size);
}

function findPathColumn(rows: string[][], index: PathIndex): number {
  const matches = matchesByColumn(rows, index);
  const header = rows.find((row) => filledCells(row) > 1) ?? [];
  // Row numbers and digit labels can match names such as 7.png by chance, so what looks like a path comes first.
  const evidence = (column: number): number =>
    (rows.some((row) => /[/\\]|\.[a-z]\w{1,3}(#\d+)?$/i.test(row[column] ?? '') && index.find(row[column]).length > 0) ? 2 : 0) +
    (PATH_HEADING.test(headingOf(header[column])) ? 1 : 0);
  return argMax(matches.map((count, column) => count && count + evidence(column) * rows.length));
}

function findHeaderRow(rows: string[][], path: number, firstMatch: number): number {
  const above = range(firstMatch).filter((row) => filledCells(rows[row]) > 1);
  const named = above.filter((row) => rows[row].some(isKnownHeading) && !/[/\\]|\.\w+$/.test(rows[row][path] ?? '')).pop();
  if (named !== undefined) return named;
  // With unfamiliar names, a header is a row that names no file and shares no value with the rows below.
  const below = new Set(rows.slice(firstMatch).flat());
  return (
    above
      .filter((row) => !/[/\\\d]|\.\w+$/.test(rows[row][path] ?? '') && rows[row].every((cell) => !cell || !below.has(cell)))
      .pop() ?? -1
  );
}

function findLabelColumn(header: string[], body: string[][], path: number, role: Role): number {
  const others = range(widthOf([header, ...body])).filter((column) => column !== path);
  const isFilled = (column: number): boolean => body.some((row) => row[column]);
  const headed = (pattern: RegExp): number[] => others.filter((column) => pattern.test(headingOf(header[column])));
  const truthColumns = role === 'truth' ? headed(/^truth$/).filter(isFilled) : [];
  const isCounter = (column: number): boolean =>
    body.length > 1 && body.every((row, i) => Number(row[column]) - i === Number(body[0][column]));
  const filled = others.filter((column) => isFilled(column) && !ASIDE_HEADING.test(headingOf(header[column])));
  const unnamed = filled.length > 1 ? filled.filter((column) => !isCounter(column)) : filled;
  const candidates = [truthColumns, ...LABEL_HEADINGS.map(headed), unnamed].find((columns) => columns.length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  const names = candidates.map((column) => (header[column] ? `"${header[column]}"` : `column ${column + 1}`));
  throw new Error(
    names.length > 0
      ? `the labels could be in ${names.join(' or ')}; head just one of them "label"`
      : 'it has no column of labels',
  );
}

const SAMPLED_ROWS = 2000;

/** Paths are found by what they match, and labels by their heading or by being all that is left. */
export function findColumns(rows: string[][], index: PathIndex, role: Role): Columns | null {
  const sample = rows.slice(0, SAMPLED_ROWS);
  const path = findPathColumn(matchesByColumn(sample, index).some(Boolean) ? sample : rows, index);
  const firstMatch = rows.findIndex((row) => filledCells(row) > 1 && index.find(row[path] ?? '').length > 0);
  if (firstMatch < 0) return null;
  const headerRow = findHeaderRow(rows, path, firstMatch);
  const header = rows[headerRow] ?? [];
  const firstRow = headerRow >= 0 ? headerRow + 1 : rows.findIndex((row) => filledCells(row) > 1);
  const body = rows.slice(firstRow).filter((row) => row[path]);
  return { path, label: findLabelColumn(header, body, path, role), source: header.indexOf('label_source'), firstRow };
}
