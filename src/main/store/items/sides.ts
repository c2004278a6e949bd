// What the rows and the columns of a project's matrices are.
import type { Size } from '../../../api/settings';
import type { Sides } from '../../../api/sides';
import { range } from '../../../model/numeric/arrays';
import type { Project } from '../project/project';
import { readingRules } from '../sources/sources';
import { copyShapes } from './items';

export type TimeSide = NonNullable<Sides['time']>['side'];

/** As the project's table has it, or else the side whose scale was last given lags. Images have none. */
export function timeSideOf(project: Project): TimeSide | null {
  const ofTable = readingRules(project).sides?.time?.side;
  if (ofTable) return ofTable;
  const [side] = project.column<TimeSide>(
    `SELECT side FROM (
       SELECT id, CASE WHEN summary ->> '$.settings.rowScale' GLOB 'lags:*' THEN 'rows'
         WHEN summary ->> '$.settings.columnScale' GLOB 'lags:*' THEN 'columns' END AS side FROM runs
       WHERE listing ->> 'recipe' = 'plain')
     WHERE side NOT NULL ORDER BY id DESC LIMIT 1`,
  );
  return side && copyShapes(project).every(({ encoding }) => encoding === 'float64') ? side : null;
}

const counting = (count: number): number[] => range(count).map((i) => i + 1);

/** The names that a table gave them, or else their numbers from 1. A model has `own` names, which may no longer be the project's. */
export function readSides(project: Project, { rows, cols }: Size, own?: Sides): Sides {
  const sides = own ?? readingRules(project).sides;
  const named =
    sides?.rows.length === rows && sides.columns.length === cols
      ? sides
      : { rows: counting(rows).map(String), columns: counting(cols).map(String), time: null };
  const side = timeSideOf(project);
  return { ...named, time: named.time ?? (side && { side, places: counting(named[side].length) }) };
}
