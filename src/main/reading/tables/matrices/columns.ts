// What each column of a table is: a key, a measurement, a field of the units, or nothing of use.
import { keysOf, type TableLayout } from '../../../../api/matrix-tables';
import type { Warning } from '../../../../api/warnings';
import { isSpellingOf } from '../../spellings';
import { isCounter, namesRowNumbers } from '../headings';
import { spellingOfDates } from '../tidy-values';
import { knownAs } from './names';
import { holdsNumbers } from './numbers';
import { cellsOf, isGap, type Line, placeOf, requireColumn, type Sheet } from './sheet';
import { splitHeadings } from './split-headings';

/** A column of values, and how each line spells the row and the measurement of its value. */
export interface ValueColumn {
  column: number;
  rowOf(line: Line): string;
  measurementOf(line: Line): string;
}

export interface Columns {
  /** The unit's is the first. */
  keys: number[];
  values: ValueColumn[];
  /** Those that are constant within each unit. */
  fields: number[];
  /** By each of the others, why it is no field, as a clause. */
  unused: Map<number, string>;
}

/** The first two lines that agree in `key` and differ in `column`. A gap differs from nothing. */
function firstDifference({ lines }: Sheet, key: number, column: number): [Line, Line] | undefined {
  const firsts = new Map<string, Line>();
  for (const line of lines) {
    const cell = line.cells[column];
    if (isGap(cell)) continue;
    const first = firsts.get(line.cells[key]);
    if (!first) firsts.set(line.cells[key], line);
    else if (!isSpellingOf(first.cells[column], cell)) return [first, line];
  }
}

/** R and pandas put the lines' numbers first, and again when such a file is read and saved. */
function numbersLines(sheet: Sheet, column: number): boolean {
  if (column > 1) return false;
  const heading = sheet.headings[column];
  const isUnnamed = namesRowNumbers(heading) || /^(column \d+|\.{3}1)$/.test(heading);
  const cells = cellsOf(sheet, column);
  // Rows keep their numbers when others are dropped, or when they are sorted.
  const areOwnNumbers = column === 0 && cells.every((cell) => /^\d+$/.test(cell));
  return isUnnamed && (isCounter(cells) || (areOwnNumbers && new Set(cells).size === cells.length));
}

function valueColumns(sheet: Sheet, layout: TableLayout, keys: number[], known: string[]): ValueColumn[] {
  const [unit, row, measurement, value] = keys;
  if (layout.shape === 'headings')
    return splitHeadings(sheet, unit, known).map((split) => ({
      column: split.column,
      rowOf: () => split.time,
      measurementOf: () => split.measurement,
    }));
  const spellingIn = (column: number): ValueColumn['rowOf'] => {
    const spelled = spellingOfDates(sheet.headings[column]);
    return ({ cells }) => spelled(cells[column]);
  };
  const rowOf = spellingIn(row);
  if (layout.shape === 'long') return [{ column: value, rowOf, measurementOf: spellingIn(measurement) }];
  // One that follows from the time alone, as days do from weeks, measures nothing of a unit.
  const isMeasured = (column: number): boolean =>
    holdsNumbers(cellsOf(sheet, column)) &&
    !numbersLines(sheet, column) &&
    [unit, row].every((key) => firstDifference(sheet, key, column));
  return sheet.headings.flatMap((heading, column) =>
    !keys.includes(column) && (knownAs(heading, known) || isMeasured(column))
      ? { column, rowOf, measurementOf: () => heading }
      : [],
  );
}

/** `known` are names that are sure to be measurements, however few units the table has. */
export function sortColumns(sheet: Sheet, layout: TableLayout, known: string[] = []): Columns {
  const keys = keysOf(layout).map((name) => requireColumn(sheet, name));
  const twice = keys.find((key, i) => keys.indexOf(key) < i);
  if (twice !== undefined) throw new Error(`the column "${sheet.headings[twice]}" is chosen twice`);
  const values = valueColumns(sheet, layout, keys, known);
  const taken = new Set([...keys, ...values.map(({ column }) => column)]);
  const fields: number[] = [];
  const unused = new Map<number, string>();
  for (const column of sheet.headings.keys()) {
    if (taken.has(column) || numbersLines(sheet, column)) continue;
    const difference = firstDifference(sheet, keys[0], column);
    if (difference) {
      const [first, second] = difference.map((line) => `"${line.cells[column]}" in ${placeOf(sheet, line)}`);
      unused.set(column, `${difference[0].cells[keys[0]]} has ${first} and ${second}`);
    } else if (cellsOf(sheet, column).every(isGap)) unused.set(column, 'it is empty');
    else fields.push(column);
  }
  return { keys, values, fields, unused };
}

export const unusedWarnings = ({ headings }: Sheet, { unused }: Columns): Warning[] =>
  [...unused].map(([column, why]) => ({
    code: 'unused-column',
    message: `The column “${headings[column]}” is left out, as it is neither a measurement nor one value for each unit: ${why}.`,
  }));

/** As the table spells them. */
export const measurementsIn = ({ lines }: Sheet, { values }: Columns): string[] => [
  ...new Set(values.flatMap(({ measurementOf }) => [...new Set(lines.map(measurementOf))])),
];
