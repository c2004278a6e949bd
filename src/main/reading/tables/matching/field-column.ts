// Finds the column whose cells are the values of a field, such as each patient's number. Failures are clauses.

import { range } from '../../../../model/numeric/arrays';
import { hasImageName, hasVideoName } from '../../file-names';
import {
  alternatives,
  columnName,
  isCounter,
  isNumber,
  namesAsides,
  namesClasses,
  namesField,
  namesFiles,
  namesIdentifiers,
  namesPlaces,
  namesRowNumbers,
} from '../headings';
import { chosenPathColumn, type Layout, layoutOf, widthOf } from './path-column';
import type { ValueIndex } from './value-index';

export interface FieldColumn extends Layout {
  field: string;
  /** How many of its different cells are values of the field, and how many it has. */
  matches: number;
  distinct: number;
  /** It is headed as the field is named. */
  isNamed: boolean;
}

export interface SomeRows {
  rows: string[][];
  isRecords: boolean;
  /** The column that the user chose. */
  pathColumn?: string;
}

/** Titles and notes above the header take fewer rows than this. */
const LOWEST_HEADER = 30;
/** The column that says whom a row is about stands near the left, however wide the table. */
const MOST_COLUMNS = 50;

const cellsBelow = (rows: string[][], headerRow: number, column: number): string[] =>
  rows.slice(headerRow + 1).flatMap((row) => (row.length > 1 && row[column]) || []);

/** The header in which a heading names the field, or −1. A title may name it too, and the header is below that. */
export const namingRow = ({ rows, isRecords }: SomeRows, field: string): number =>
  rows
    .slice(0, isRecords ? 1 : LOWEST_HEADER)
    .map((row) => row.length > 1 && row.some((cell) => namesField(cell, field)))
    .lastIndexOf(true);

function layoutsFor({ rows, isRecords, pathColumn }: SomeRows, field: string, index: ValueIndex): Layout[] {
  if (pathColumn !== undefined) return [chosenPathColumn(rows, pathColumn, index, isRecords) ?? []].flat();
  const headerRow = namingRow({ rows, isRecords }, field);
  const isNamed = (column: number): boolean => namesField(rows[headerRow]?.[column], field);
  return range(widthOf(rows)).flatMap((path) => {
    if (isNamed(path)) return { path, headerRow };
    if (path >= MOST_COLUMNS || !rows.some((row) => row.length > 1 && index.find(row[path]))) return [];
    return layoutOf(rows, path, index, isRecords);
  });
}

/** Those that could hold the field's values, the likeliest first. */
export function columnsOf(some: SomeRows, field: string, index: ValueIndex): FieldColumn[] {
  return layoutsFor(some, field, index)
    .map(({ path, headerRow }) => {
      const cells = [...new Set(cellsBelow(some.rows, headerRow, path))];
      const matches = cells.filter((cell) => index.find(cell)).length;
      const isNamed = namesField(some.rows[headerRow]?.[path], field);
      return { field, path, headerRow, matches, distinct: cells.length, isNamed };
    })
    .sort(byLikelihood);
}

export const byLikelihood = (a: FieldColumn, b: FieldColumn): number =>
  Number(b.isNamed) - Number(a.isNamed) || b.matches - a.matches;

const namesThings = (heading: string | undefined): boolean =>
  namesIdentifiers(heading) || namesPlaces(heading);

/** For a field that the user has named. Numbers match by chance, so a tie is theirs to settle. */
export function chosenColumn({ rows }: SomeRows, columns: FieldColumn[]): FieldColumn | undefined {
  const headingOf = ({ headerRow, path }: FieldColumn): string | undefined => rows[headerRow]?.[path];
  const isOfNoThing = (column: FieldColumn): boolean =>
    !column.isNamed &&
    column.headerRow >= 0 &&
    [namesRowNumbers, namesClasses].some((is) => is(headingOf(column)));
  const [first, second] = columns.length > 1 ? columns.filter((column) => !isOfNoThing(column)) : columns;
  if (!second || byLikelihood(first, second) < 0) return first;
  const names = [first, second].map(({ headerRow, path }) => columnName(rows[headerRow] ?? [], path));
  throw new Error(
    `the values of "${first.field}" could be in ${alternatives(names)}; choose one as the path column`,
  );
}

/** Whether the rows are about something finer than this column, as those of missing files are, though they have a site. */
function hasFinerColumn(
  rows: string[][],
  { path, headerRow, distinct }: FieldColumn,
  fields: string[],
): boolean {
  return range(Math.min(widthOf(rows), MOST_COLUMNS)).some((column) => {
    const heading = rows[headerRow]?.[column];
    if (column === path || fields.some((field) => namesField(heading, field))) return false;
    const cells = cellsBelow(rows, headerRow, column);
    if (namesFiles(heading) || cells.some((cell) => hasImageName(cell) || hasVideoName(cell))) return true;
    const isRowNumber = isCounter(cells) && !namesThings(heading);
    return new Set(cells).size > distinct && !isRowNumber && (column < path || namesThings(heading));
  });
}

/** Whether a table may be joined on it unasked. */
export function isConvincing({ rows }: SomeRows, column: FieldColumn, fields: string[]): boolean {
  const { field, path, headerRow, matches, distinct, isNamed } = column;
  if (matches === 0 || hasFinerColumn(rows, column, fields)) return false;
  if (isNamed) return true;
  const heading = rows[headerRow]?.[path];
  if (matches < 2 || matches < distinct / 2 || namesClasses(heading) || namesAsides(heading)) return false;
  const areWords = !cellsBelow(rows, headerRow, path).some(isNumber);
  return areWords || (namesIdentifiers(heading) && namesThings(field));
}
