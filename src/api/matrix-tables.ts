// Tables of measurements, which give a matrix for each unit.
import { z } from 'zod';
import { assumeSchema } from './assumptions';
import { LIMITS } from './limits';
import { name } from './request';
import type { Sides } from './sides';
import { counted } from './wording';

/** A heading, or a column's number from 1. */
const column = name.min(1);

const layoutSchema = z.discriminatedUnion('shape', [
  /** A line for each value. */
  z.object({ shape: z.literal('long'), unit: column, row: column, column, value: column }),
  /** A line for each unit and time, and a column for each measurement. */
  z.object({ shape: z.literal('wide'), unit: column, row: column }),
  /** A line for each unit, and headings such as weight_3. */
  z.object({ shape: z.literal('headings'), unit: column }),
]);
export type TableLayout = z.infer<typeof layoutSchema>;

export const KEYS_OF_SHAPE = {
  long: ['unit', 'row', 'column', 'value'],
  wide: ['unit', 'row'],
  headings: ['unit'],
} as const;

export function keysOf(layout: TableLayout): string[] {
  if (layout.shape === 'long') return [layout.unit, layout.row, layout.column, layout.value];
  return layout.shape === 'wide' ? [layout.unit, layout.row] : [layout.unit];
}

export const TIME_CHOICES = ['rows', 'columns', 'none'] as const;

/** How a project's latest table was read, and so how the next is likely to be. */
export const tableRulesSchema = z.object({
  layout: layoutSchema,
  /** Measurements that are not wanted. */
  leftOut: z.array(name).max(LIMITS.tableColumns),
  /** '' for none. */
  classColumn: name,
  as: z.enum(['label', 'truth']),
  time: z.enum(TIME_CHOICES),
  assume: assumeSchema,
});
export type TableRules = z.infer<typeof tableRulesSchema>;

/** What is left out is as it was last time, or else is guessed. */
export const matrixChoicesSchema = tableRulesSchema.partial().extend({ question: name.min(1).optional() });
export type MatrixChoices = z.infer<typeof matrixChoicesSchema>;

/** What a table holds. */
export interface TableContents extends Omit<TableRules, 'assume'> {
  sides: Sides;
  units: number;
  /** How many of their cells are missing. */
  gaps: number;
  fields: string[];
  classes: { name: string; items: number }[];
}

export function contentsText({ units, sides, gaps }: TableContents): string {
  const { rows, columns } = sides;
  const cells = gaps > 0 ? `${counted(gaps, 'cell is', 'cells are')} missing` : 'No cell is missing';
  return `The table has ${counted(units, 'unit')}, each with ${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}. ${cells}.`;
}

export interface UnitChanges {
  imported: number;
  /** Their values have changed. */
  updated: number;
  unchanged: number;
  /** They have another name, and the same values. */
  moved: number;
  missing: number;
}

/** Nothing where the project has none of the units. */
export function unitChangesText({ imported, updated, unchanged, moved, missing }: UnitChanges): string {
  if (updated + unchanged + moved + missing === 0) return '';
  const deeds = [
    imported > 0 && `add ${counted(imported, 'new unit')}`,
    updated > 0 && `update the values of ${counted(updated, 'unit')}`,
    moved > 0 && `follow ${counted(moved, 'unit that has', 'units that have')} another name now`,
    missing > 0 &&
      `keep ${counted(missing, 'unit that is', 'units that are')} no longer there, marked as missing`,
  ].filter((deed) => deed !== false);
  if (deeds.length === 0) return 'The project has all of these values already.';
  return `Skewmix will ${new Intl.ListFormat('en-GB').format(deeds)}.`;
}
