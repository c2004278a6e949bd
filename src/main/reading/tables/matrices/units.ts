// Gathers a table's values into a matrix for each unit.
import { LIMITS } from '../../../../api/limits';
import type { Sides } from '../../../../api/sides';
import { number } from '../../../../api/wording';
import { gapsProblem } from '../../../../model/mixture/gaps/gap-items';
import type { Assumptions } from '../../assumptions';
import { type Columns, measurementsIn } from './columns';
import { joinedSpellings, knownAs, namesOfSide, seemsDate, sidesFrom } from './names';
import { decimalMarkOf, readNumber, seemsNumber } from './numbers';
import { isGap, type Line, placeOf, type Sheet } from './sheet';

export interface Unit {
  name: string;
  /** Row by row. A missing cell is NaN. */
  values: Float64Array;
  /** A cell for each of the columns that are fields. */
  fields: string[];
}

export interface Units {
  sides: Sides;
  units: Unit[];
}

interface Gathering {
  assumptions: Assumptions;
  /** The names by which earlier tables were read. */
  known?: Sides;
  /** Measurements that are not wanted. */
  leftOut?: string[];
}

export const unitPath = (table: string, unit: string): string => `${table}#${unit}`;

export const countGaps = (values: Float64Array): number =>
  values.reduce((gaps, value) => gaps + Number(Number.isNaN(value)), 0);

/** Why no model can take this matrix, as a clause. */
export function unitProblem(values: Float64Array): string | null {
  const problem = gapsProblem(countGaps(values), values.length);
  return problem && `it ${problem}`;
}

export function checkSize({ rows, columns }: Sides, units: number): void {
  const cells = rows.length * columns.length;
  if (Math.max(rows.length, columns.length) > LIMITS.matrixSide || cells > LIMITS.matrixValues)
    throw new Error(
      `its matrices would be ${rows.length}×${columns.length}, over the limit of ${number(LIMITS.matrixSide)} a side and ${number(LIMITS.matrixValues)} values; the units must share their times, so number the visits if each has its own dates`,
    );
  if (units > LIMITS.items || units * cells > LIMITS.fitValues)
    throw new Error(
      `it makes ${number(units)} matrices of ${number(cells)} cells, over the limit of ${number(LIMITS.items)} items and ${number(LIMITS.fitValues)} cells`,
    );
}

/** NA may be a country or an element, but not among numbers or dates. */
function requireKeys(sheet: Sheet, { keys, values }: Columns): void {
  for (const key of keys.filter((each) => each !== values[0].column)) {
    const names = [...new Set(sheet.lines.map(({ cells }) => cells[key]))].filter((name) => !isGap(name));
    const isOrdered = names.every(seemsNumber) || names.every(seemsDate);
    const line = sheet.lines.find(({ cells }) => (isOrdered ? isGap(cells[key]) : cells[key] === ''));
    if (line) throw new Error(`${placeOf(sheet, line)} has no value for "${sheet.headings[key]}"`);
  }
}

/** Failures are clauses. */
export function gatherUnits(sheet: Sheet, columns: Columns, gathering: Gathering): Units {
  const { assumptions, known, leftOut = [] } = gathering;
  const { lines } = sheet;
  const [unitColumn] = columns.keys;
  const measurements = measurementsIn(sheet, columns).filter((name) => !knownAs(name, leftOut));
  if (measurements.length === 0)
    throw new Error('none of its columns is a measurement, with numbers that change within a unit');
  requireKeys(sheet, columns);

  const times = new Set(columns.values.flatMap(({ rowOf }) => [...new Set(lines.map(rowOf))]));
  const rowNames = namesOfSide([...times], known?.rows ?? [], assumptions);
  const columnNames = namesOfSide(measurements, known?.columns ?? [], assumptions);
  const unitNames = joinedSpellings([...new Set(lines.map(({ cells }) => cells[unitColumn]))], assumptions);
  const sides = sidesFrom([...rowNames.values()], [...columnNames.values()]);
  checkSize(sides, unitNames.size);
  const placesIn = (names: Map<string, string>, side: string[]): Map<string, number> =>
    new Map([...names].map(([spelling, name]) => [spelling, side.indexOf(name)]));
  const rowPlaces = placesIn(rowNames, sides.rows);
  const columnPlaces = placesIn(columnNames, sides.columns);

  function* givenValues(): Generator<{ line: Line; column: number; cell: number; text: string }> {
    for (const line of lines)
      for (const { column, rowOf, measurementOf } of columns.values) {
        const across = columnPlaces.get(measurementOf(line));
        const text = line.cells[column];
        if (across === undefined || isGap(text)) continue;
        const cell = (rowPlaces.get(rowOf(line)) as number) * sides.columns.length + across;
        yield { line, column, cell, text };
      }
  }

  const units = new Map<string, Unit>();
  const unitOf = ({ cells }: Line): Unit => units.get(unitNames.get(cells[unitColumn]) as string) as Unit;
  for (const name of unitNames.values()) {
    const values = new Float64Array(sides.rows.length * sides.columns.length).fill(Number.NaN);
    units.set(name, { name, values, fields: columns.fields.map(() => '') });
  }
  for (const line of lines) {
    const { fields } = unitOf(line);
    for (const [i, column] of columns.fields.entries())
      if (!isGap(line.cells[column])) fields[i] ||= line.cells[column];
  }

  const mark = decimalMarkOf(givenValues(), assumptions);
  for (const { line, column, cell, text } of givenValues()) {
    const unit = unitOf(line);
    const value = readNumber(text, mark);
    if (value === undefined)
      throw new Error(
        `${placeOf(sheet, line)} has "${text}" under "${sheet.headings[column]}", which is not a number${seemsNumber(text) ? ' like the others' : ''}; correct it, or write NA if it is missing`,
      );
    if (!Number.isNaN(unit.values[cell])) {
      const first = [...givenValues()].find((each) => each.cell === cell && unitOf(each.line) === unit);
      const row = sides.rows[Math.floor(cell / sides.columns.length)];
      const measurement = sides.columns[cell % sides.columns.length];
      throw new Error(
        `the unit ${unit.name} has two values for "${measurement}" at "${row}": ${first?.text} in ${placeOf(sheet, first?.line ?? line)} and ${text} in ${placeOf(sheet, line)}; keep one of them`,
      );
    }
    unit.values[cell] = value;
  }
  return { sides, units: [...units.values()] };
}
