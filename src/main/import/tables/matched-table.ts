// Any table, as rows matched to items. Failures are clauses, to follow the table's name.

import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { causeOf } from '../../../api/errors';
import type { TablePreview } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { bestBy, range } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { firstPath, type LocatedItem } from '../../store/items/located-items';
import type { Project } from '../../store/project/project';
import { readingsOf } from './formats';
import { LIST_SEPARATOR, type Reading } from './formats/format';
import { alternatives, columnName } from './headings';
import { otherFileTest } from './other-folders';
import { fieldsOfExport, withExportHeadings } from './own-export';
import { chosenPathColumn, filledCells, findPathColumn, isTypeRow, type Layout, matchesByColumn, widthOf } from './path-column';
import { type Match, PathIndex } from './path-index';

export interface TableRow {
  /** As the user would count it. */
  row: number;
  cells: string[];
  match: Match | null;
}

export interface MatchedTable {
  /** Empty where there is none. */
  header: string[];
  width: number;
  path: number;
  rows: TableRow[];
  guessedEncoding?: string;
  warnings: Warning[];
}

/** Enough rows to tell the separator, the encoding and the columns by. */
const SAMPLED_ROWS = 500;
/** When the first rows match nothing, this many readings are searched to their ends. */
const SEARCHED_READINGS = 5;
const PREVIEWED_ROWS = 5;
const LONGEST_QUOTE = 80;

export async function readTableFile(project: Project, file: string): Promise<Buffer> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.tableBytes) throw new Error(`it is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`);
  if (firstPath(project) === undefined) throw new Error('the project has no items yet; import them first');
  return readFile(file);
}

export const refusal = (file: string, error: unknown): UserError =>
  error instanceof UserError ? error : new UserError(`Nothing was changed by ${basename(file)}: ${causeOf(error)}.`);

interface Sample {
  reading: Reading;
  rows: string[][];
}

/** The share of rows that are as wide as the middle one, which a wrong separator seldom achieves. */
function regularity(rows: string[][]): number {
  const widths = rows.filter((row) => row.some(Boolean)).map((row) => row.length);
  const usual = widths[widths.length >> 1];
  return usual > 1 ? widths.filter((width) => width === usual).length / widths.length : 0;
}

/** The reading that names most items, with rows that show it. */
function bestSample(readings: Reading[], index: PathIndex): Sample {
  const best = (among: Reading[], count: number): Sample & { score: number } => {
    const samples = among.map((reading) => ({ reading, rows: reading.rows(count) }));
    index.load(samples.flatMap(({ rows }) => rows.flat()));
    const scoreOf = (rows: string[][]): number => Math.max(0, ...matchesByColumn(rows, index)) + regularity(rows) / 2;
    return bestBy(
      samples.map((sample) => ({ ...sample, score: scoreOf(sample.rows) })),
      ({ score }) => score,
    );
  };
  if (readings.length === 0) throw new Error('it is empty');
  const early = best(readings, SAMPLED_ROWS);
  return early.score >= 1 || early.rows.length < SAMPLED_ROWS
    ? early
    : best(readings.slice(0, SEARCHED_READINGS), Number.MAX_SAFE_INTEGER);
}

function whyNothingMatches({ reading, rows }: Sample, index: PathIndex, example?: string): Error {
  const filled = rows.flatMap((row, i) => (row.some(Boolean) ? [i] : []));
  const shown = filled[1] ?? filled[0];
  if (shown === undefined) return new Error('it is empty');
  const row = shown + (reading.isRecords ? 0 : 1);
  if (filledCells(rows[shown]) === 1 && rows[shown].some((cell) => index.find(cell)))
    return new Error(`it names items, as in row ${row}, but gives them no labels`);
  if (filled.length === 1 && reading.isRecords) return new Error('it has no rows');
  const cells = rows[shown]
    .join(', ')
    .replace(/\p{Cc}/gu, '')
    .slice(0, LONGEST_QUOTE);
  return new Error(`no row matches an item: row ${row} reads "${cells}", and paths here look like "${example}"`);
}

const firstWideRow = (rows: string[][]): string[] => rows.find((row) => filledCells(row) > 1) ?? rows[0] ?? [];

export function noSuchColumn(name: string, header: string[], width: number): Error {
  const names = range(width).map((column) => columnName(header, column));
  return new Error(`it has no column "${name}"; choose ${alternatives(names)}`);
}

/** By the sample, or where that leaves it in doubt by every row: a table may begin with files that were not imported. */
function layoutOf(project: Project, sample: Sample, all: string[][], index: PathIndex, pathColumn?: string): Layout {
  const isRecords = sample.reading.isRecords ?? false;
  if (pathColumn !== undefined) {
    const chosen = chosenPathColumn(sample.rows, pathColumn, index, isRecords);
    if (!chosen) throw noSuchColumn(pathColumn, firstWideRow(sample.rows), widthOf(sample.rows));
    return chosen;
  }
  try {
    const layout = findPathColumn(sample.rows, index, isRecords);
    if (!layout) throw whyNothingMatches(sample, index, firstPath(project));
    return layout;
  } catch (error) {
    if (sample.rows.length >= all.length) throw error;
    index.load(all.flat());
    return layoutOf(project, { ...sample, rows: all }, all, index);
  }
}

/** A match gives way where the disk, or the rest of the table, shows that it means another file. */
function dropDoubtfulMatches(rows: TableRow[], path: number, file: string): void {
  const isOtherFile = otherFileTest(file);
  for (const row of rows) if (row.match?.items.length === 1 && isOtherFile(row.cells[path], row.match.items[0])) row.match = null;
  const strict = rows.filter(({ match }) => match && !match.isLoose);
  if (strict.length === rows.length) return;
  const claimed = new Set(strict.map(({ match }) => match?.items[0]));
  const knowsOurFolders = rows.some(({ match, cells }) => match && !match.isLoose && /[/\\]/.test(cells[path]));
  for (const row of rows) {
    if (row.match?.isLoose && (claimed.has(row.match.items[0]) || (row.match.isElsewhere && knowsOurFolders))) row.match = null;
  }
}

function matchSample(project: Project, sample: Sample, index: PathIndex, file: string, pathColumn?: string): MatchedTable {
  const { reading } = sample;
  const all = reading.rows();
  const { path, headerRow } = layoutOf(project, sample, all, index, pathColumn);
  const header = withExportHeadings(all[headerRow] ?? []);
  const firstRow =
    headerRow >= 0
      ? headerRow + 1
      : Math.max(
          0,
          all.findIndex((row) => filledCells(row) > 1),
        );
  index.load(all.map((cells) => cells[path] ?? ''));
  const rows = all.flatMap((cells, i) =>
    i < firstRow || !cells.some(Boolean) || cells[path] === header[path] || isTypeRow(cells)
      ? []
      : { row: i + (reading.isRecords ? 0 : 1), cells, match: index.find(cells[path]) },
  );
  dropDoubtfulMatches(rows, path, file);
  if (!rows.some(({ match }) => match)) throw whyNothingMatches(sample, index, firstPath(project));
  const warnings: Warning[] = [];
  const loose = rows.filter(({ match }) => match?.isLoose);
  if (loose.length > 0) {
    warnings.push({
      code: 'loose-paths',
      message: `${counted(loose.length, 'row names', 'rows name')} no path exactly, and went to the only file that fits: "${loose[0].cells[path]}" is ${loose[0].match?.items[0].path}.`,
    });
  }
  const { guessedEncoding } = reading;
  if (guessedEncoding) {
    warnings.push({
      code: 'guessed-encoding',
      message: `The table is not UTF-8, and was read as ${guessedEncoding}. If its text looks wrong, save it as UTF-8.`,
    });
  }
  return { header, width: header.length || widthOf(rows.map(({ cells }) => cells)), path, rows, guessedEncoding, warnings };
}

export async function matchTable(project: Project, bytes: Buffer, file: string, pathColumn?: string): Promise<MatchedTable> {
  const index = new PathIndex(project);
  return matchSample(project, bestSample(await readingsOf(bytes, file), index), index, file, pathColumn);
}

/** The table's first rows, and the table as matched where its paths can be told. */
export async function previewTable(
  project: Project,
  bytes: Buffer,
  file: string,
  pathColumn?: string,
): Promise<Pick<TablePreview, 'columns' | 'rows'> & { table?: MatchedTable }> {
  const index = new PathIndex(project);
  const sample = bestSample(await readingsOf(bytes, file), index);
  const shown = (header: string[], width: number, rows: string[][]): Pick<TablePreview, 'columns' | 'rows'> => ({
    columns: range(width).map((column) => columnName(header, column)),
    rows: rows.slice(0, PREVIEWED_ROWS).map((cells) => range(width).map((column) => cellText(cells[column]))),
  });
  try {
    const table = matchSample(project, sample, index, file, pathColumn);
    return {
      ...shown(
        table.header,
        table.width,
        table.rows.slice(0, PREVIEWED_ROWS).map(({ cells }) => cells),
      ),
      table,
    };
  } catch {
    // Reading the table gives the reason. The preview is for choosing a column that mends it.
    const rows = sample.rows.slice(sample.rows.indexOf(firstWideRow(sample.rows)));
    const hasHeader = rows.length > 0 && !rows[0].some((cell) => index.find(cell));
    return shown(hasHeader ? rows[0] : [], widthOf(rows), rows.slice(hasHeader ? 1 : 0));
  }
}

const cellText = (cell = ''): string => cell.replaceAll(LIST_SEPARATOR, ', ');

/** The one item that a row names. A row that could mean two, or that has spilled out of its columns, stops the table. */
export function itemOf({ header, path }: MatchedTable, { row, cells }: TableRow, { items: [item, rival] }: Match): LocatedItem {
  if (rival) throw new Error(`row ${row}: "${cells[path]}" matches both ${item.path} and ${rival.path}; give more of its path`);
  if (header.length > 1 && cells.slice(header.length).some(Boolean))
    throw new Error(`row ${row} has more cells than the header; put quotes around a cell that holds the separator`);
  return item;
}

export interface TableColumns {
  pathColumn: string;
  /** Of every column but the path's. From one of our own exports, only the fields. */
  headings: string[];
  /** In the table's order, with a cell for each heading. An item may have several rows. */
  rows: { item: number; cells: string[] }[];
  unmatched: number;
  warnings: Warning[];
}

/** Reads any table as columns matched to items. */
export async function readTableColumns(project: Project, file: string, pathColumn?: string): Promise<TableColumns> {
  try {
    const table = await matchTable(project, await readTableFile(project, file), file, pathColumn);
    const { header, width, path, warnings } = table;
    const columns =
      fieldsOfExport(header) ??
      range(width).flatMap((column) =>
        column === path || (header.length > 0 && !header[column]) ? [] : { column, name: columnName(header, column) },
      );
    const rows = table.rows.flatMap((row) =>
      row.match
        ? { item: itemOf(table, row, row.match).id, cells: columns.map(({ column }) => cellText(row.cells[column])) }
        : [],
    );
    const headings = columns.map(({ name }) => name);
    return { pathColumn: columnName(header, path), headings, rows, unmatched: table.rows.length - rows.length, warnings };
  } catch (error) {
    throw refusal(file, error);
  }
}
