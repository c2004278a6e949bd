// Reads a table into the rows and columns that a project or a model has already.
import type { ReadingRules } from '../../../../api/imports';
import type { Sides } from '../../../../api/sides';
import type { Warning } from '../../../../api/warnings';
import { Assumptions } from '../../assumptions';
import { alternatives } from '../headings';
import { sortColumns } from './columns';
import { likelyLayout } from './guess-layout';
import { knownAs, rearranging } from './names';
import { readSheet } from './sheet';
import { gatherUnits, type Unit } from './units';

const SIDES = ['rows', 'columns'] as const;

/** What a model makes of the names that only one of the two has. Throws a clause if they share none. */
export function differencesFrom(model: Sides, table: Sides): Warning[] {
  return SIDES.flatMap((side) => {
    const absent = model[side].filter((name) => !table[side].includes(name));
    const unknown = table[side].filter((name) => !model[side].includes(name));
    if (absent.length === model[side].length)
      throw new Error(`it has none of the model's ${side}, such as ${alternatives(absent)}`);
    return [
      absent.length > 0 && {
        code: 'absent-names',
        message: `The table has no ${alternatives(absent)} among its ${side}, so those cells count as missing.`,
      },
      unknown.length > 0 && {
        code: 'unknown-names',
        message: `The model has no ${alternatives(unknown)} among its ${side}, so those values were not used.`,
      },
    ].filter((warning) => warning !== false);
  });
}

/** The table may have another shape, and another order, than the one that gave the names. Failures are clauses. */
export async function readByNames(
  file: string,
  sides: Sides,
  earlier: ReadingRules['table'],
): Promise<{ units: Unit[]; stamp: string; warnings: Warning[] }> {
  const assumptions = new Assumptions(earlier?.assume);
  const sheet = await readSheet(file, assumptions);
  const layout = likelyLayout(sheet, earlier?.layout);
  if (!layout) throw new Error('its columns are not those of the table that the model was fitted to');
  const columns = sortColumns(sheet, layout, sides.columns);
  const leftOut = earlier?.leftOut.filter((name) => !knownAs(name, sides.columns));
  const read = gatherUnits(sheet, columns, { assumptions, known: sides, leftOut });
  const rearranged = rearranging(read.sides, sides);
  return {
    units: read.units.map((unit) => ({ ...unit, values: rearranged(unit.values) })),
    stamp: sheet.stamp,
    warnings: [...assumptions.warnings, ...differencesFrom(sides, read.sides)],
  };
}
