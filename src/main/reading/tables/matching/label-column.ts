// Finds where a table keeps its classes. Failures are clauses, to follow the table's name.
import type { Role } from '../../../../api/labels';
import { range } from '../../../../model/numeric/arrays';
import { isSplitName } from '../../classes/folder-names';
import { hasImageName } from '../../file-names';
import {
  alternatives,
  columnCalled,
  columnName,
  isCounter,
  isNumber,
  namesAsides,
  namesCircumstances,
  namesClasses,
  namesFiles,
  namesIdentifiers,
  namesLabels,
  namesRowNumbers,
} from '../headings';
import { classesIn } from '../lists';
import { isKeyColumn, type MatchedTable, noSuchColumn } from './matched-table';
import { exportColumnFor, isOwnExport } from './own-export';

/** One column, or several of ones and zeros that are each headed by a class. */
export interface LabelColumn {
  name: string;
  columns: number[];
  /** The classes that a row gives. */
  read(cells: string[]): string[];
}

/** With this many rows, a column that never repeats a value, or has only one, holds no classes. */
const ENOUGH_ROWS = 20;
/** Columns of ones and zeros are one-hot when this share of the rows has exactly one 1. */
const ONE_HOT_SHARE = 0.5;

/** So many are compared in pairs. A table that has more is in doubt anyway. */
const MOST_CLASS_COLUMNS = 20;

/** A fraction or a date. */
const MEASUREMENT =
  /^([+-]?\d{0,3}([ ,.]?\d{3}){0,4}[.,]0*[1-9]\d*(e[+-]?\d+)?|\d{4}-\d\d-\d\d\b.*|\d\d?[./]\d\d?[./]\d{4}\b.*)$/i;

const isOn = (cell = ''): boolean => /^(1(\.0+)?|true)$/i.test(cell);
const isOff = (cell = ''): boolean => /^(0(\.0+)?|false|)$/i.test(cell);

const single = (header: string[], column: number): LabelColumn => ({
  name: columnName(header, column),
  columns: [column],
  read: (cells) => classesIn(cells[column]),
});

/** The table's one-hot columns, if it has them. */
export function oneHotColumns(table: MatchedTable): LabelColumn | null {
  const { header, rows } = table;
  const columns = range(header.length).filter(
    (column) =>
      !isKeyColumn(table, column) &&
      header[column] &&
      !/^(unnamed|index)/i.test(header[column]) &&
      rows.some(({ cells }) => cells[column]) &&
      rows.every(({ cells, match }) => !match || isOn(cells[column]) || isOff(cells[column])),
  );
  const onIn = (cells: string[]): number[] => columns.filter((column) => isOn(cells[column]));
  const singles = rows.filter(({ cells }) => onIn(cells).length === 1);
  const used = new Set(singles.map(({ cells }) => onIn(cells)[0]));
  // Two columns of yes and no are two questions, unless one is always the other's opposite.
  if (used.size < 2 || singles.length < (columns.length === 2 ? 1 : ONE_HOT_SHARE) * rows.length) return null;
  // As pandas' get_dummies writes them.
  const [prefix = ''] = /^[^_]+_/.exec(header[columns[0]]) ?? [];
  const start = columns.every(
    (column) => header[column].startsWith(prefix) && /\D/.test(header[column].slice(prefix.length)),
  )
    ? prefix.length
    : 0;
  return {
    name: columns.map((column) => header[column]).join(', '),
    columns,
    read: (cells) => onIn(cells).map((column) => header[column].slice(start)),
  };
}

function couldServe(table: MatchedTable, column: number): boolean {
  const { header, width, path, rows } = table;
  const heading = header[column] ?? '';
  const cells = rows.map((row) => row.cells[column] ?? '').filter(Boolean);
  if (isKeyColumn(table, column) || cells.length === 0) return false;
  if (
    cells.every((cell) => isSplitName(cell) && !/[_ -]/.test(cell)) &&
    (!namesClasses(heading) || /^(type|group)$/i.test(heading))
  )
    return false;
  if (/^y$/i.test(heading) && header.some((other) => /^x$/i.test(other))) return false;
  if (namesClasses(heading)) return true;
  if (namesAsides(heading) || namesFiles(heading) || cells.every(hasImageName)) return false;
  // In a table of two columns, grades such as 0.5 are the classes. Unlike measurements, they repeat.
  const distinct = new Set(cells).size;
  const isGraded = width === 2 && cells.every(isNumber) && (distinct < cells.length || !heading);
  if (!isGraded && cells.filter((cell) => MEASUREMENT.test(cell)).length > cells.length / 2) return false;
  if (
    distinct === cells.length &&
    (cells.length >= ENOUGH_ROWS || (namesIdentifiers(heading) && !/name$/i.test(heading)))
  )
    return false;
  if (header.length > 0)
    return !(namesRowNumbers(heading) && (heading !== '' || column < path || isCounter(cells)));
  return !(isCounter(cells) && column < path);
}

/** Whether two columns divide the rows alike, as a class's number and its name do. */
function agree({ rows }: MatchedTable, a: number, b: number): boolean {
  const count = (keyOf: (cells: string[]) => string): number =>
    new Set(rows.map(({ cells }) => keyOf(cells))).size;
  const pairs = count((cells) => `${cells[a]}\0${cells[b]}`);
  return pairs === count((cells) => cells[a]) && pairs === count((cells) => cells[b]);
}

/** The columns that could hold the classes, less those that plainly yield to another. */
function candidatesOf(table: MatchedTable, oneHot: LabelColumn | null): number[] {
  const { header, rows } = table;
  const isNumeric = (column: number): boolean =>
    rows.every(({ cells }) => !cells[column] || isNumber(cells[column]));
  const valuesOf = (column: number): string[] => rows.map(({ cells }) => cells[column] ?? '');
  const lesserKinds = [
    (column: number): boolean =>
      namesCircumstances(header[column]) ||
      (namesIdentifiers(header[column]) && !namesClasses(header[column]) && !/name$/i.test(header[column])),
    (column: number): boolean => isCounter(valuesOf(column)) && !namesClasses(header[column]),
    (column: number): boolean => rows.length >= ENOUGH_ROWS && new Set(valuesOf(column)).size === 1,
  ];
  const taken = new Set(oneHot?.columns);
  let columns = range(table.width).filter((column) => !taken.has(column) && couldServe(table, column));
  for (const isLesser of lesserKinds) {
    const rest = columns.filter((column) => !isLesser(column));
    if (rest.length > 0 || oneHot) columns = rest;
  }
  const ofClasses = columns.filter((column) => namesClasses(header[column])).slice(0, MOST_CLASS_COLUMNS);
  const codes = ofClasses.filter(isNumeric);
  const names = ofClasses.filter((column) => !isNumeric(column));
  return columns.filter(
    (column) => !(codes.includes(column) && names.some((name) => agree(table, column, name))),
  );
}

/** The column that the user chose; or the one headed `label`; or the only one that could serve. */
export function findLabelColumn(table: MatchedTable, role: Role, chosen?: string): LabelColumn {
  const { header, width, path, rows } = table;
  const cells = rows.map((row) => row.cells);
  const name = chosen ?? (isOwnExport(header) ? exportColumnFor(role, header, cells) : undefined);
  if (name !== undefined) {
    const column = columnCalled(name, header, width);
    if (column === path)
      throw new Error(
        `"${columnName(header, path)}" cannot hold both the paths and the labels; choose another column`,
      );
    if (column >= 0) return single(header, column);
    const oneHot = oneHotColumns(table);
    if (oneHot?.name.replaceAll(' ', '') === name.replaceAll(' ', '')) return oneHot;
    throw noSuchColumn(name, header, width);
  }
  const others = range(width).filter((column) => column !== path);
  const truths = others.filter(
    (column) => role !== 'label' && /^truth$/i.test(header[column]) && cells.some((row) => row[column]),
  );
  const headed = [truths, others.filter((column) => namesLabels(header[column]))].find(
    (columns) => columns.length > 0,
  );
  const oneHot = headed ? null : oneHotColumns(table);
  const candidates = [
    ...(headed ?? candidatesOf(table, oneHot)).map((column) => single(header, column)),
    ...(oneHot ? [oneHot] : []),
  ];
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0)
    throw new Error('it has no column of labels; if it does have one, choose it as the label column');
  throw new Error(
    `the labels could be in ${alternatives(candidates.map((each) => each.name))}; choose one as the label column, or head just one of them "label"`,
  );
}
