// Reads a table of measurements as the user chose, or else as the project read the last one.
import type { ReadingRules, Skipped } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import type { MatrixChoices, TableRules } from '../../../api/matrix-tables';
import type { Sides } from '../../../api/sides';
import type { Warning } from '../../../api/warnings';
import type { Assumptions } from '../../reading/assumptions';
import { alternatives, namesClasses } from '../../reading/tables/headings';
import { type Columns, measurementsIn, unusedWarnings } from '../../reading/tables/matrices/columns';
import { namesTimes } from '../../reading/tables/matrices/guess-layout';
import { areDates, knownAs, placesOf, sidesFrom } from '../../reading/tables/matrices/names';
import { findColumn, requireColumn, type Sheet } from '../../reading/tables/matrices/sheet';
import { gatherUnits, unitPath, unitProblem } from '../../reading/tables/matrices/units';
import { tidyValues } from '../../reading/tables/tidy-values';

export interface TableUnit {
  name: string;
  values: Float64Array;
  /** One for each of the table's fields. */
  cells: string[];
  /** '' for none. */
  className: string;
}

export interface MatrixTable {
  rules: TableRules;
  sides: Sides;
  fields: string[];
  units: TableUnit[];
  skipped: Skipped[];
  warnings: Warning[];
}

/** A table whose columns have been sorted out. */
export interface SortedSheet {
  name: string;
  sheet: Sheet;
  layout: TableRules['layout'];
  columns: Columns;
}

/** Other assumptions are of one file, and these are of how its author writes. */
const LASTING = ['day-order', 'decimal-mark'];

/** −1 for none. */
function classColumnOf({ sheet, columns }: SortedSheet, chosen?: string, earlier?: string): number {
  if (chosen === undefined && earlier === undefined)
    return columns.fields.find((column) => namesClasses(sheet.headings[column])) ?? -1;
  const name = chosen ?? earlier;
  // A later table need not say what its units are.
  if (!name || (!chosen && findColumn(sheet, name) < 0)) return -1;
  const column = requireColumn(sheet, name);
  if (columns.fields.includes(column)) return column;
  // The warning about a column that is left out says why.
  if (!chosen) return -1;
  const why = columns.unused.get(column);
  throw new Error(`"${name}" cannot be the class, which is one value for each unit${why ? `: ${why}` : ''}`);
}

function likelyTime({ sheet, layout, columns }: SortedSheet, sides: Sides): TableRules['time'] {
  const isHeaded = (key: number): boolean => namesTimes(sheet.headings[columns.keys[key]]);
  if (layout.shape === 'headings')
    return placesOf(sides.rows) || sides.rows.every((name) => namesTimes(name.replace(/\d+$/, '')))
      ? 'rows'
      : 'none';
  if (areDates(sides.rows) || isHeaded(1)) return 'rows';
  return layout.shape === 'long' && (areDates(sides.columns) || isHeaded(2)) ? 'columns' : 'none';
}

/** Failures are clauses. */
export function readMatrices(
  sorted: SortedSheet,
  choices: MatrixChoices,
  { table: earlier, sides: known }: ReadingRules,
  assumptions: Assumptions,
): MatrixTable {
  const { sheet, layout, columns } = sorted;
  const measurements = measurementsIn(sheet, columns);
  const stranger = choices.leftOut?.find(
    (name) => !knownAs(name, [...measurements, ...(earlier?.leftOut ?? [])]),
  );
  if (stranger)
    throw new Error(`it has no measurement "${stranger}" to leave out; choose ${alternatives(measurements)}`);
  const leftOut = choices.leftOut ?? earlier?.leftOut ?? [];
  const classColumn = classColumnOf(sorted, choices.classColumn, earlier?.classColumn);
  const gathered = gatherUnits(sheet, columns, { assumptions, known, leftOut });
  const headings = columns.fields.map((column) => sheet.headings[column]);
  const long = headings.find(({ length }) => length > LIMITS.classNameLength);
  if (long) throw new Error(`the heading "${long.slice(0, 30)}…" is too long for a field; shorten it`);
  tidyValues(
    headings,
    gathered.units.map(({ fields }) => ({ cells: fields })),
    assumptions,
  );
  const classPlace = columns.fields.indexOf(classColumn);
  const isField = (_: string, place: number): boolean => place !== classPlace;
  const units: TableUnit[] = [];
  const skipped: Skipped[] = [];
  for (const { name, values, fields } of gathered.units) {
    const reason = unitProblem(values);
    const className = (fields[classPlace] ?? '').slice(0, LIMITS.classNameLength);
    if (reason) skipped.push({ path: unitPath(sorted.name, name), reason });
    else units.push({ name, values, cells: fields.filter(isField), className });
  }
  if (units.length === 0) throw new Error(`no unit can be used; of ${skipped[0].path}, ${skipped[0].reason}`);
  const time = choices.time ?? earlier?.time ?? likelyTime(sorted, gathered.sides);
  const lasting = Object.entries(assumptions.chosen).filter(([name]) => LASTING.includes(name));
  return {
    rules: {
      layout,
      leftOut,
      classColumn: sheet.headings[classColumn] ?? choices.classColumn ?? earlier?.classColumn ?? '',
      as: choices.as ?? earlier?.as ?? 'label',
      time,
      assume: Object.fromEntries(lasting),
    },
    sides: sidesFrom(gathered.sides.rows, gathered.sides.columns, time === 'none' ? undefined : time),
    fields: headings.filter(isField),
    units,
    skipped,
    warnings: unusedWarnings(sheet, columns),
  };
}
