// Any table, as rows matched to items. Failures are clauses, to follow the table's name.

import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { causeOf } from '../../../../api/errors';
import type { TablePreview } from '../../../../api/imports';
import { LIMITS } from '../../../../api/limits';
import type { Warning } from '../../../../api/warnings';
import { counted } from '../../../../api/wording';
import { bestBy, range } from '../../../../model/numeric/arrays';
import { UserError } from '../../../../model/user-error';
import type { KnownItems, LocatedItem } from '../../../formats/known-items';
import { seemsModel } from '../../../formats/model-file/sniff';
import { realPath } from '../../../home/real-path';
import { Assumptions } from '../../assumptions';
import { hasImageName } from '../../file-names';
import { assumedEncoding } from '../../text';
import { readingsOf } from '../formats';
import { checkWidth, LIST_SEPARATOR, type Reading } from '../formats/format';
import { folderReading } from '../formats/keywords';
import { alternatives, columnName, namesField, namesFiles } from '../headings';
import type { FieldColumn } from './field-column';
import {
  assumeJoin,
  chosenField,
  columnOfField,
  columnsAmong,
  type Join,
  joinRows,
  likelyColumns,
  offerFields,
} from './field-join';
import { fieldsOfExport, isOwnExport, withExportHeadings } from './own-export';
import {
  chosenPathColumn,
  filledCells,
  findPathColumn,
  isTypeRow,
  type Layout,
  looksLikePath,
  matchesByColumn,
  quotedRow,
  widthOf,
} from './path-column';
import { type Match, PathIndex } from './path-index';
import { type TableRow, useFolderColumns, useOwnFolder } from './row-folders';

export interface MatchedTable {
  /** Empty where there is none. */
  header: string[];
  width: number;
  path: number;
  rows: TableRow[];
  /** Set where the cells of `path` are the values of a field. */
  join?: Join;
  guessedEncoding?: string;
  warnings: Warning[];
}

/** Whether it says which items a row is about. */
export const isKeyColumn = ({ path, join }: MatchedTable, column: number): boolean =>
  column === path || (join?.within.includes(column) ?? false);

/** Enough rows to tell the columns by. */
const SAMPLED_ROWS = 500;
/** A table of patients may begin with many who have no images here. */
const JOIN_SAMPLED_ROWS = 5000;
/** When the first rows match nothing, this many readings are searched to their ends. */
const SEARCHED_READINGS = 5;
/** No sheet's name may hold a star. */
const ALL_SHEETS = '*';
const PREVIEWED_ROWS = 5;

/** Null for a folder. */
export async function readTableFile(
  known: KnownItems,
  file: string,
  limit: number = LIMITS.tableBytes,
): Promise<Buffer | null> {
  const stats = await stat(file);
  if (!stats.isFile() && !stats.isDirectory()) throw new Error('it is not a file');
  if (stats.size > limit) throw new Error(`it is larger than the limit of ${limit / 1e6} MB`);
  if (known.firstPath() === undefined) throw new Error('the project has no items yet; import them first');
  const bytes = stats.isFile() ? await readFile(file) : null;
  if (bytes && seemsModel(bytes))
    throw new Error('it is a saved model, and no table; apply it to the project');
  return bytes;
}

/** What was assumed may be the cause, and so is told too. */
export function refusal(file: string, error: unknown, assumptions?: Assumptions): UserError {
  if (error instanceof UserError) return error;
  const assumed = assumptions?.warnings.map(({ message }) => ` ${message}`).join('') ?? '';
  return new UserError(`Nothing was changed by ${basename(file)}: ${causeOf(error)}.${assumed}`);
}

export interface TableSource {
  file: string;
  bytes: Buffer | null;
  pathColumn?: string;
  assumptions: Assumptions;
}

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
    const scoreOf = (rows: string[][]): number =>
      Math.max(0, ...matchesByColumn(rows, index)) + regularity(rows) / 2;
    return bestBy(
      samples.map((sample) => ({ ...sample, score: scoreOf(sample.rows) })),
      ({ score }) => score,
    );
  };
  if (readings.length === 0) throw new Error('it is empty');
  for (const reading of readings) checkWidth(widthOf(reading.rows(2)));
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

  return new Error(
    `no row matches an item: row ${row} reads "${quotedRow(rows[shown])}", and paths here look like "${example}"`,
  );
}

const firstWideRow = (rows: string[][]): string[] =>
  rows.find((row) => filledCells(row) > 1) ?? rows[0] ?? [];

export function noSuchColumn(name: string, header: string[], width: number): Error {
  const names = range(width).map((column) => columnName(header, column));
  return new Error(`it has no column "${name}"; choose ${alternatives(names)}`);
}

/** By the sample, or where that leaves it in doubt by every row: a table may begin with files that were not imported. */
function layoutOf(
  known: KnownItems,
  sample: Sample,
  all: string[][],
  index: PathIndex,
  pathColumn?: string,
): Layout {
  const isRecords = sample.reading.isRecords ?? false;
  if (pathColumn !== undefined) {
    const chosen = chosenPathColumn(sample.rows, pathColumn, index, isRecords);
    if (!chosen) throw noSuchColumn(pathColumn, firstWideRow(sample.rows), widthOf(sample.rows));
    return chosen;
  }
  try {
    const layout = findPathColumn(sample.rows, index, isRecords);
    if (!layout) throw whyNothingMatches(sample, index, known.firstPath());
    return layout;
  } catch (error) {
    if (sample.rows.length >= all.length) throw error;
    index.load(all.flat());
    return layoutOf(known, { ...sample, rows: all }, all, index);
  }
}

/** A loose match gives way where the rest of the table shows that it means another file. */
function dropDoubtfulMatches(rows: TableRow[], path: number): void {
  const strict = rows.filter(({ match }) => match && !match.isLoose);
  if (strict.length === rows.length) return;
  const claimed = new Set(strict.map(({ match }) => match?.items[0]));
  const knowsOurFolders = rows.some(
    ({ match, cells }) => match && !match.isLoose && /[/\\]/.test(cells[path]),
  );
  for (const row of rows) {
    if (row.match?.isLoose && (claimed.has(row.match.items[0]) || (row.match.isElsewhere && knowsOurFolders)))
      row.match = null;
  }
}

/** With no row matched yet. */
function tableOf({ isRecords }: Reading, all: string[][], { path, headerRow }: Layout): MatchedTable {
  const header = withExportHeadings(all[headerRow] ?? []);
  const firstRow =
    headerRow >= 0
      ? headerRow + 1
      : Math.max(
          0,
          all.findIndex((row) => filledCells(row) > 1),
        );
  const rows = all.flatMap((cells, i) =>
    i < firstRow || !cells.some(Boolean) || cells[path] === header[path] || isTypeRow(cells)
      ? []
      : { row: i + (isRecords ? 0 : 1), cells, match: null },
  );
  return {
    header,
    width: header.length || widthOf(rows.map(({ cells }) => cells)),
    path,
    rows,
    warnings: [],
  };
}

function matchFiles(
  known: KnownItems,
  sample: Sample,
  all: string[][],
  index: PathIndex,
  { file, pathColumn, assumptions }: TableSource,
): MatchedTable {
  const table = tableOf(sample.reading, all, layoutOf(known, sample, all, index, pathColumn));
  const { header, path, rows } = table;
  index.load(all.map((cells) => cells[path] ?? ''));
  for (const row of rows) row.match = index.find(row.cells[path]);
  if (!isOwnExport(header)) useFolderColumns({ header, path, rows }, index, assumptions);
  useOwnFolder({ header, path, rows }, file, assumptions);
  dropDoubtfulMatches(rows, path);
  const loose = rows.filter(({ match }) => match?.isLoose);
  if (loose.length > 0) {
    const reason = `${counted(loose.length, 'row names', 'rows name')} no path exactly, but one file fits: "${loose[0].cells[path]}" is ${loose[0].match?.items[0].path}.`;
    if (
      assumptions.decide('loose-paths', reason, {
        match: 'take the file that fits',
        skip: 'leave those rows out',
      }) === 'skip'
    )
      for (const row of loose) row.match = null;
  }
  if (!rows.some(({ match }) => match))
    throw assumptions.made.length > 0
      ? new Error('no row matches an item')
      : whyNothingMatches(sample, index, known.firstPath());
  return table;
}

const idsIn = (row?: TableRow): string => String(row?.match?.items.map(({ id, members }) => members ?? id));
const countMatched = ({ rows }: MatchedTable): number => rows.filter(({ match }) => match).length;

/** Patient 7 is not `7.png`, so bare names go by the field that heads them. Paths do only where that finds more. */
function isBetterJoined(byFiles: MatchedTable, byField: MatchedTable): boolean {
  if (byFiles.rows.some(({ cells, match }) => match && looksLikePath(cells[byFiles.path])))
    return countMatched(byField) > countMatched(byFiles);
  return byField.rows.some((row, i) => row.match && idsIn(row) !== idsIn(byFiles.rows[i]));
}

/** By the field that the user has chosen; or by the files; or where no column names them, by a field that one holds. */
function matchRows(known: KnownItems, sample: Sample, index: PathIndex, source: TableSource): MatchedTable {
  const { fields } = known;
  const { pathColumn, assumptions } = source;
  const { reading } = sample;
  const all = reading.rows();
  if (!fields) return matchFiles(known, sample, all, index, source);
  const some = { rows: all.slice(0, JOIN_SAMPLED_ROWS), isRecords: reading.isRecords ?? false, pathColumn };
  const joinOn = (column: FieldColumn, made = assumptions): MatchedTable => {
    const table = tableOf(reading, all, column);
    return { ...table, join: joinRows(fields, column.field, table, made) };
  };
  const chosen = chosenField(fields, assumptions);
  if (chosen !== undefined) {
    if (pathColumn !== undefined) layoutOf(known, sample, all, index, pathColumn);
    return joinOn(columnOfField(fields, chosen, some));
  }
  // What is assumed about files must not be told of a table that turns out to name none.
  const ofFiles = new Assumptions(assumptions.chosen);
  let byFiles: MatchedTable;
  try {
    byFiles = matchFiles(known, sample, all, index, { ...source, assumptions: ofFiles });
  } catch (error) {
    const columns = likelyColumns(fields, some);
    if (assumeJoin(columns, some, assumptions)) return joinOn(columns[0]);
    assumptions.adopt(ofFiles);
    const hasRows = some.rows.filter((row) => filledCells(row) > 1).length > 1;
    if (hasRows && !some.rows.some((row) => row.some(hasImageName))) offerFields(fields, assumptions);
    throw error;
  }
  const heading = byFiles.header[byFiles.path];
  const named = namesFiles(heading) ? [] : fields.names.filter((field) => namesField(heading, field));
  const rivals = columnsAmong(fields, some, named);
  const isRivalled = rivals.length > 0 && isBetterJoined(byFiles, joinOn(rivals[0], new Assumptions()));
  if (isRivalled && assumeJoin(rivals, some, assumptions)) return joinOn(rivals[0]);
  assumptions.adopt(ofFiles);
  return byFiles;
}

const matchSample = (
  known: KnownItems,
  sample: Sample,
  index: PathIndex,
  source: TableSource,
): MatchedTable => ({
  ...matchRows(known, sample, index, source),
  guessedEncoding: assumedEncoding(source.assumptions),
});

/** Sheets as one table, with their columns matched by heading. */
function joinSheets([first, ...others]: MatchedTable[]): MatchedTable {
  const rows = others.flatMap(({ header, rows: own }) => {
    const places = first.header.map((heading) => header.indexOf(heading));
    return places.length === 0
      ? own
      : own.map((row) => ({ ...row, cells: places.map((column) => row.cells[column] ?? '') }));
  });
  return { ...first, rows: [...first.rows, ...rows] };
}

/** Sheets that have the same headings and name different items are parts of one table. Otherwise the fullest that can be seen is meant. */
function chooseSheets(
  known: KnownItems,
  readings: Reading[],
  index: PathIndex,
  source: TableSource,
): Reading[] {
  const sheets = readings
    .flatMap((reading) => {
      try {
        const trial = { ...source, assumptions: new Assumptions(source.assumptions.chosen) };
        const { header, rows } = matchSample(known, bestSample([reading], index), index, trial);
        const items = new Set(rows.flatMap(({ match }) => match?.items[0].id ?? []));
        return {
          reading,
          ...(reading.sheet as NonNullable<Reading['sheet']>),
          items,
          headings: [...header].sort().join(),
        };
      } catch {
        return [];
      }
    })
    .sort((a, b) => Number(a.isHidden) - Number(b.isHidden) || b.items.size - a.items.size);
  if (sheets.length === 0) return [bestSample(readings, index).reading];
  if (sheets.length === 1 && !sheets[0].isHidden) return [sheets[0].reading];
  const alike = sheets.filter(({ isHidden, headings }) => !isHidden && headings === sheets[0].headings);
  const named = alike.flatMap(({ items }) => [...items]);
  const options = sheets.map(({ name, isHidden }): [string, string] => [
    name,
    `read the ${isHidden ? 'hidden ' : ''}sheet “${name}”`,
  ]);
  if (alike.length > 1)
    options.splice(new Set(named).size === named.length ? 0 : 1, 0, [
      ALL_SHEETS,
      `read the ${alike.length} sheets that are alike`,
    ]);
  const chosen = source.assumptions.decide(
    'sheet',
    `Images are named in ${counted(sheets.length, 'sheet')} of the workbook.`,
    options,
  );
  return (chosen === ALL_SHEETS ? alike : sheets.filter(({ name }) => name === chosen)).map(
    ({ reading }) => reading,
  );
}

async function samplesOf(known: KnownItems, index: PathIndex, source: TableSource): Promise<Sample[]> {
  const readings = source.bytes
    ? await readingsOf(source.bytes, source.file, source.assumptions)
    : [await folderReading(realPath(source.file))];
  if (readings.length < 2 || !readings[0].sheet) return [bestSample(readings, index)];
  return chooseSheets(known, readings, index, source).map((reading) => bestSample([reading], index));
}

export async function matchTable(known: KnownItems, source: TableSource): Promise<MatchedTable> {
  const index = new PathIndex(known);
  const samples = await samplesOf(known, index, source);
  try {
    return joinSheets(samples.map((sample) => matchSample(known, sample, index, source)));
  } catch (error) {
    samples[0].reading.doubt?.();
    throw error;
  }
}

/** The table's first rows, and the table as matched where its paths can be told. */
export async function previewTable(
  known: KnownItems,
  source: TableSource,
): Promise<Pick<TablePreview, 'columns' | 'rows'> & { table?: MatchedTable }> {
  const index = new PathIndex(known);
  const [sample] = await samplesOf(known, index, source);
  const shown = (
    header: string[],
    width: number,
    rows: string[][],
  ): Pick<TablePreview, 'columns' | 'rows'> => ({
    columns: range(width).map((column) => columnName(header, column)),
    rows: rows.slice(0, PREVIEWED_ROWS).map((cells) => range(width).map((column) => cellText(cells[column]))),
  });
  try {
    const table = matchSample(known, sample, index, source);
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
    sample.reading.doubt?.();
    const rows = sample.rows.slice(sample.rows.indexOf(firstWideRow(sample.rows)));
    const hasHeader = rows.length > 0 && !rows[0].some((cell) => index.find(cell));
    return shown(hasHeader ? rows[0] : [], widthOf(rows), rows.slice(hasHeader ? 1 : 0));
  }
}

const cellText = (cell = ''): string => cell.replaceAll(LIST_SEPARATOR, ', ');

/** The one item that a row names. A row that could mean two, or that has spilled out of its columns, stops the table. */
export function itemOf(
  { header, path, join }: MatchedTable,
  { row, cells }: TableRow,
  { items: [item, rival] }: Match,
): LocatedItem {
  if (rival)
    throw new Error(
      `row ${row}: "${cells[path]}" matches both ${item.path} and ${rival.path}; ${join ? `spell it as the field "${join.field}" does` : 'give more of its path'}`,
    );
  if (header.length > 1 && cells.slice(header.length).some(Boolean))
    throw new Error(
      `row ${row} has more cells than the header; put quotes around a cell that holds the separator`,
    );
  return item;
}

export interface TableColumns {
  pathColumn: string;
  /** Of every column but the path's. From one of our own exports, only the fields. */
  headings: string[];
  /** In the table's order, with a cell for each heading. An item may have several rows. */
  rows: { item: LocatedItem; cells: string[] }[];
  unmatched: { row: number; cell: string }[];
  joinedOn?: string;
  isOwnExport: boolean;
  warnings: Warning[];
}

/** Reads any table as columns matched to items. */
export async function readTableColumns(
  known: KnownItems,
  file: string,
  pathColumn?: string,
  assumptions = new Assumptions(),
): Promise<TableColumns> {
  try {
    const table = await matchTable(known, {
      file,
      bytes: await readTableFile(known, file),
      pathColumn,
      assumptions,
    });
    const { header, width, path, join, warnings } = table;
    const columns =
      fieldsOfExport(header) ??
      range(width).flatMap((column) =>
        isKeyColumn(table, column) || (header.length > 0 && !header[column])
          ? []
          : { column, name: columnName(header, column) },
      );
    const rows = table.rows.flatMap((row) =>
      row.match
        ? {
            item: itemOf(table, row, row.match),
            cells: columns.map(({ column }) => cellText(row.cells[column])),
          }
        : [],
    );
    const headings = columns.map(({ name }) => name);
    return {
      pathColumn: columnName(header, path),
      headings,
      rows,
      unmatched: table.rows.flatMap(({ row, cells, match }) =>
        match ? [] : { row, cell: cells[path] ?? '' },
      ),
      joinedOn: join?.field,
      isOwnExport: isOwnExport(header),
      warnings,
    };
  } catch (error) {
    throw refusal(file, error, assumptions);
  }
}
