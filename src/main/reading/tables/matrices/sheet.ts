// A table of measurements as headings and lines, whatever its format.
import { readFile, stat } from 'node:fs/promises';
import { LIMITS } from '../../../../api/limits';
import type { Assumptions } from '../../assumptions';
import { fileStamp } from '../../stamps';
import { readingsOf } from '../formats';
import { checkWidth, type Reading } from '../formats/format';
import { alternatives, columnCalled, columnName } from '../headings';
import { isMissingMarker } from '../missing-labels';

export interface Line {
  /** As an editor or a spreadsheet numbers it. */
  number: number;
  /** One for each heading. */
  cells: string[];
}

export interface Sheet {
  headings: string[];
  lines: Line[];
  /** What messages call a line. */
  lineWord: 'line' | 'row' | 'record';
  stamp: string;
}

/** The headings are among this many rows from the top. */
const SEARCHED_ROWS = 50;

/** SAS and Stata write a full stop. */
export const isGap = (cell: string): boolean => cell === '' || cell === '.' || isMissingMarker(cell);

export const placeOf = ({ lineWord }: Sheet, { number }: Line): string => `${lineWord} ${number}`;

export const cellsOf = ({ lines }: Sheet, column: number): string[] =>
  lines.map(({ cells }) => cells[column]);

export const findColumn = ({ headings }: Sheet, name: string): number =>
  columnCalled(name, headings, headings.length);

export function requireColumn(sheet: Sheet, name: string): number {
  const column = findColumn(sheet, name);
  if (column < 0) throw new Error(`it has no column "${name}"; choose ${alternatives(sheet.headings)}`);
  return column;
}

const filledCount = (cells: string[]): number => cells.filter(Boolean).length;

function chooseReading(readings: Reading[], assumptions: Assumptions): Reading {
  const isTable = (reading: Reading): boolean =>
    reading.rows(SEARCHED_ROWS).filter((cells) => filledCount(cells) > 2).length > 1;
  const tables = readings.filter((reading) => !reading.sheet?.isHidden && isTable(reading));
  const names = tables.flatMap(({ sheet }) => sheet?.name ?? []);
  if (names.length < 2) return tables[0] ?? readings[0];
  const name = assumptions.decide(
    'sheet',
    'The workbook has several sheets.',
    names.map((each): [string, string] => [each, `read the sheet “${each}”`]),
  );
  return tables[names.indexOf(name)];
}

function numberedLines({ rows, isRecords, sheet }: Reading): Line[] {
  const isText = !isRecords && !sheet;
  let next = isRecords ? 0 : 1;
  return rows().map((cells) => {
    const line = { number: next++, cells };
    if (isText) for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return line;
  });
}

/** A title is narrower than the table. R and pandas give the rows' own names no heading. */
function placeOfHeadings(lines: Line[]): number {
  const counts = lines.slice(0, SEARCHED_ROWS).map(({ cells }) => filledCount(cells));
  const widest = Math.max(...counts);
  return counts.findIndex((count) => count >= widest - 1 && count > widest / 2);
}

function headingsOf(header: string[], body: Line[]): string[] {
  // R's write.table leaves out even the separator before its first heading.
  const lacksFirst =
    header.at(-1) !== '' &&
    body.every(({ cells }) => cells.length === header.length + 1) &&
    body.some(({ cells }) => cells.at(-1));
  const given = lacksFirst ? ['', ...header] : header;
  const headings = given.slice(0, given.map(Boolean).lastIndexOf(true) + 1);
  checkWidth(headings.length);
  const repeated = headings.find((heading, column) => heading && headings.indexOf(heading) < column);
  if (repeated) throw new Error(`two columns are headed "${repeated}"; give each its own heading`);
  return headings.map((_, column) => columnName(headings, column).replace(/\s+/g, ' '));
}

const SUMMARY = /^((grand |sub)?total|sum|mean|average)s?:?$/i;

/** Without a spreadsheet's line of totals at the foot, if the user agrees. */
function withoutSummary(lines: Line[], assumptions: Assumptions): Line[] {
  const others = lines.slice(0, -1);
  const last = lines[others.length].cells;
  const column = last.findIndex(Boolean);
  const name = last[column];
  if (!SUMMARY.test(name) || others.length === 0 || others.some(({ cells }) => cells[column] === name))
    return lines;
  const choice = assumptions.decide('last-line', `The last line, “${name}”, seems to sum up the others.`, {
    skip: 'leave it out',
    read: 'read it as a unit',
  });
  return choice === 'skip' ? others : lines;
}

/** Failures are clauses. */
export async function readSheet(file: string, assumptions: Assumptions): Promise<Sheet> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.tableBytes)
    throw new Error(`it is larger than the limit of ${LIMITS.tableBytes / 1e6} MB`);
  const reading = chooseReading(await readingsOf(await readFile(file), file, assumptions), assumptions);
  const filled = numberedLines(reading).filter(({ cells }) => cells.some(Boolean));
  const [header, ...below] = filled.slice(reading.isRecords ? 0 : placeOfHeadings(filled));
  // Files that were joined end to end repeat their headings.
  const lines = below.filter(({ cells }) =>
    header.cells.some((heading, column) => heading !== cells[column]),
  );
  if (lines.length === 0) throw new Error('it has no rows below its headings');
  const headings = headingsOf(header.cells, lines);
  const lineWord = reading.isRecords ? 'record' : reading.sheet ? 'row' : 'line';
  for (const { number, cells } of lines) {
    if (cells.slice(headings.length).some(Boolean)) {
      reading.doubt?.();
      throw new Error(`${lineWord} ${number} has more cells than there are headings`);
    }
    while (cells.length < headings.length) cells.push('');
  }
  return { headings, lines: withoutSummary(lines, assumptions), lineWord, stamp: fileStamp(stats) };
}
