// Finds a table's header and its column of paths. Failures are clauses, to follow the table's name.
import { range } from '../../../../model/numeric/arrays';
import { hasImageName } from '../../file-names';
import {
  alternatives,
  columnCalled,
  columnName,
  isCounter,
  isKnownHeading,
  isNumber,
  namesAsides,
  namesClasses,
  namesFiles,
  namesIdentifiers,
  namesLabels,
  namesRowNumbers,
} from '../headings';
import type { PathIndex } from './path-index';

export interface Layout {
  path: number;
  /** −1 where there is no header. */
  headerRow: number;
}

export const filledCells = (row: string[]): number => row.reduce((count, cell) => count + (cell ? 1 : 0), 0);
export const widthOf = (rows: string[][]): number =>
  rows.reduce((widest, row) => Math.max(widest, row.length), 0);

export const looksLikePath = (cell = ''): boolean => /[/\\]|\.[a-z]\w{1,3}(#\d+)?$/i.test(cell);

/** For each column, how many distinct items it names in rows that have another cell. */
export function matchesByColumn(rows: string[][], index: PathIndex): number[] {
  const usable = rows.filter((row) => row.length > 1);
  const named = new Map<string, unknown>();
  return range(widthOf(usable)).map((column) => {
    const cells = [...new Set(usable.map((row) => row[column]))];
    for (const cell of cells) if (!named.has(cell)) named.set(cell, index.find(cell)?.items[0]);
    return new Set(cells.flatMap((cell) => named.get(cell) ?? [])).size;
  });
}

/** The header, judged by the rows above the first that names an item in column `path`. */
function findHeaderRow(rows: string[][], path: number, firstMatch: number): number {
  // pandas heads nameless columns 0, 1 and so on.
  const top = rows[0].filter(Boolean);
  if (top[0] === '0' && isCounter(top) && looksLikePath(rows[1]?.[path])) return 0;
  const above = range(firstMatch).filter((row) => {
    const cell = rows[row][path] ?? '';
    const isData = looksLikePath(cell) && !namesFiles(cell);
    return (
      rows[row].length > 1 &&
      (filledCells(rows[row]) > 1 || isKnownHeading(cell) || rows[row].some(namesLabels)) &&
      !isData &&
      !isNumber(cell)
    );
  });
  const named = above.filter((row) => rows[row].some(isKnownHeading)).pop();
  if (named !== undefined) return named;
  // With unfamiliar names, a header is a row that names no file and shares no value with the rows below.
  const below = new Set(rows.slice(firstMatch).flat());
  const isHeader = (row: string[]): boolean =>
    !/\d/.test(row[path] ?? '') && !isTypeRow(row) && row.every((cell) => !cell || !below.has(cell));
  return above.filter((row) => isHeader(rows[row])).pop() ?? -1;
}

/** EcoTaxa gives each column's type, `[t]` or `[f]`, under its heading. */
export const isTypeRow = (row: string[]): boolean =>
  row.some(Boolean) && row.every((cell) => /^(\[[tf]\])?$/.test(cell));

/** How sure it is that a column names files. One that may match only by chance, as a row's number matches `7.png`, is never taken. */
const STANDING = { chance: 0, identifiers: 1, words: 2, headedAsFiles: 3, paths: 4 };

interface Candidate extends Layout {
  heading: string | undefined;
  /** Those of its cells that could match by chance, which is any that do not look like paths. */
  plainCells: string[];
  matchesByPath: boolean;
  /** Only row numbers stand before it. */
  isFirst: boolean;
}

function standingOf(
  { heading, plainCells, matchesByPath, isFirst }: Candidate,
  namesOtherFiles: boolean,
): number {
  if (matchesByPath) return STANDING.paths;
  if (namesFiles(heading)) return STANDING.headedAsFiles;
  if ([namesLabels, namesClasses, namesAsides].some((names) => names(heading))) return STANDING.chance;
  if (plainCells.filter(isNumber).length <= plainCells.length / 2) return STANDING.words;
  if (namesOtherFiles || (heading !== undefined && namesRowNumbers(heading))) return STANDING.chance;
  return namesIdentifiers(heading) || (isFirst && !isCounter(plainCells))
    ? STANDING.identifiers
    : STANDING.chance;
}

/** A column that names far fewer items than another of its standing is not its rival. */
const RIVAL_SHARE = 0.9;
/** Where files are named by numbers, every column of a wide table names some by chance. */
const MOST_CANDIDATES = 20;

/** Says whether a cell names anything. */
interface Finder {
  find(cell?: string): object | null;
}

export function layoutOf(rows: string[][], path: number, index: Finder, isRecords: boolean): Layout {
  if (isRecords) return { path, headerRow: 0 };
  const firstMatch = rows.findIndex((row) => row.length > 1 && index.find(row[path]));
  return { path, headerRow: findHeaderRow(rows, path, Math.max(0, firstMatch)) };
}

/** Paths are found by what they match. Null when no column names an item. */
export function findPathColumn(rows: string[][], index: PathIndex, isRecords: boolean): Layout | null {
  const hasPaths = (path: number): number => Number(rows.some((row) => looksLikePath(row[path])));
  const matching = matchesByColumn(rows, index)
    .flatMap((matches, path) => (matches > 0 ? { matches, path, hasPaths: hasPaths(path) } : []))
    .sort((a, b) => b.hasPaths - a.hasPaths || b.matches - a.matches)
    .slice(0, MOST_CANDIDATES)
    .sort((a, b) => a.path - b.path)
    .map(({ matches, path }) => ({ matches, ...layoutOf(rows, path, index, isRecords) }));
  if (matching.length === 0) return null;
  const headerRow = Math.max(...matching.map((layout) => layout.headerRow));
  const header: string[] | undefined = rows[headerRow];
  const body = rows.slice(headerRow + 1).filter((row) => filledCells(row) > 1 && !isTypeRow(row));
  const cellsOf = (column: number): string[] => body.map((row) => row[column] ?? '').filter(Boolean);
  const columns = range(widthOf(rows));
  const namesOtherFiles = columns.some((column) => cellsOf(column).some(hasImageName));
  const firstColumn = columns.findIndex(
    (column) => !isCounter(cellsOf(column)) && !(header && namesRowNumbers(header[column])),
  );
  const candidates = matching.map((layout) => {
    const cells = cellsOf(layout.path);
    const candidate = {
      ...layout,
      heading: header && (header[layout.path] ?? ''),
      plainCells: cells.filter((cell) => !looksLikePath(cell)),
      matchesByPath: cells.some((cell) => looksLikePath(cell) && index.find(cell)),
      isFirst: layout.path === firstColumn,
    };
    return { ...candidate, standing: standingOf(candidate, namesOtherFiles) };
  });
  const best = Math.max(...candidates.map(({ standing }) => standing));
  const nameOf = ({ path }: Layout): string => columnName(header ?? [], path);
  if (best === STANDING.chance) {
    const numbers = candidates.filter(
      ({ heading, plainCells }) => !namesLabels(heading) && plainCells.every(isNumber),
    );
    if (numbers.length === 0) return null;
    throw new Error(
      `no row matches an item but by the numbers in ${alternatives(numbers.map(nameOf))}, which may be row numbers; if they name the files, choose that column as the path column`,
    );
  }
  const leading = candidates
    .filter(({ standing }) => standing === best)
    .sort((a, b) => b.matches - a.matches);
  const [first] = leading;
  const itemIn = (row: string[], { path }: Layout): unknown => index.find(row[path])?.items[0];
  const rivals = leading.filter(
    (other) =>
      other.matches >= RIVAL_SHARE * first.matches &&
      body.some((row) => (itemIn(row, other) ?? itemIn(row, first)) !== itemIn(row, first)),
  );
  // `image` beside `mask` is no puzzle, and nor is a full path beside a name that several files share.
  const named = [first, ...rivals].filter(({ heading }) => namesFiles(heading));
  if (rivals.length > 0 && named.length === 0)
    throw new Error(
      `the files could be named in ${alternatives([first, ...rivals].map(nameOf))}; choose one as the path column`,
    );
  return named[0] ?? first;
}

/** The layout with the column that the user chose, or null if these rows have none of that name. */
export function chosenPathColumn(
  rows: string[][],
  name: string,
  index: Finder,
  isRecords: boolean,
): Layout | null {
  const headerRow = rows.findIndex(
    (row) => row.length > 1 && !isNumber(name) && columnCalled(name, row, 0) >= 0,
  );
  if (headerRow >= 0) return { path: columnCalled(name, rows[headerRow], 0), headerRow };
  const path = columnCalled(name, [], widthOf(rows));
  return path < 0 ? null : layoutOf(rows, path, index, isRecords);
}

const LONGEST_QUOTE = 80;

/** For a message. */
export const quotedRow = (cells: string[]): string =>
  cells
    .join(', ')
    .replace(/\p{Cc}/gu, '')
    .slice(0, LONGEST_QUOTE);
