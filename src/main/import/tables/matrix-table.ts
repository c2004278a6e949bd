// Previews and imports a table of measurements.

import { Cancelled, causeOf, isStoreFailure } from '../../../api/errors';
import type { ImportReport, MatrixPreview, ReadingRules } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import type { MatrixChoices, TableContents } from '../../../api/matrix-tables';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { chunked, groupBy, range, sum } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { exactValues } from '../../formats/working-copy';
import { Assumptions } from '../../reading/assumptions';
import { alternatives } from '../../reading/tables/headings';
import { measurementsIn, sortColumns } from '../../reading/tables/matrices/columns';
import { likelyLayout, mayHoldMeasurements } from '../../reading/tables/matrices/guess-layout';
import { rearranging } from '../../reading/tables/matrices/names';
import { readSheet, type Sheet } from '../../reading/tables/matrices/sheet';
import { countGaps } from '../../reading/tables/matrices/units';
import { locateSource } from '../../reading/walk';
import { Step } from '../../store/history/writer';
import { itemCount } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { readingRules } from '../../store/sources/sources';
import { answerWaitingRequests, type JobContext } from '../../workers/job';
import { readingSummary } from '../rules';
import { type MatrixTable, readMatrices, type SortedSheet } from './read-matrices';
import { beginSaving, saveUnitClasses, saveUnitFields } from './save-units';
import { planUnits, type UnitPlan } from './unit-changes';

const PREVIEWED_LINES = 3;
/** A tenth of a second's work, after which Cancel is heard. */
const UNITS_AT_ONCE = 2000;

const hasItems = (project?: Project): project is Project => project !== undefined && itemCount(project) > 0;

/** A project that has lost all its items begins afresh. */
const earlierRules = (project?: Project): ReadingRules => (hasItems(project) ? readingRules(project) : {});

/** Whether a dropped table is to be offered as measurements, and not as labels or predictions. */
export async function holdsMeasurements(project: Project | undefined, file: string): Promise<boolean> {
  const { table } = earlierRules(project);
  if (hasItems(project) && !table) return false;
  const sheet = await readSheet(file, new Assumptions()).catch(() => null);
  // With no items, a spreadsheet can be nothing else, and the preview says what is wrong with it.
  if (!sheet) return !table && /\.(csv|tsv|xlsx?)$/i.test(file);
  return mayHoldMeasurements(sheet) && (!table || likelyLayout(sheet, table.layout) !== null);
}

function sortSheet(name: string, sheet: Sheet, choices: MatrixChoices, earlier: ReadingRules): SortedSheet {
  const layout = choices.layout ?? likelyLayout(sheet, earlier.table?.layout);
  if (!layout)
    throw new Error('it is not clear which column names the units, and which the times; say which is which');
  return { name, sheet, layout, columns: sortColumns(sheet, layout, earlier.sides?.columns) };
}

function contentsOf({ rules, sides, units, fields }: MatrixTable): TableContents {
  const { assume: _, ...chosen } = rules;
  const classes = groupBy(
    units.filter(({ className }) => className),
    ({ className }) => className,
  );
  return {
    ...chosen,
    sides,
    units: units.length,
    gaps: sum(units.map(({ values }) => countGaps(values))),
    fields,
    classes: [...classes].map(([name, { length }]) => ({ name, items: length })),
  };
}

/** What the user would otherwise learn only from a fit. */
function shapeWarnings(table: MatrixTable, { before, sides, kept }: UnitPlan): Warning[] {
  const { rows, columns } = sides;
  const matrices = [
    ...table.units.map(({ values }) => values).map(rearranging(table.sides, sides)),
    ...kept.map(exactValues).map(rearranging(before, sides)),
  ];
  const empty = range(rows.length * columns.length).filter((cell) =>
    matrices.every((values) => Number.isNaN(values[cell])),
  );
  const [cell] = empty;
  const earlier = [...before.rows, ...before.columns];
  const now = [...rows, ...columns];
  const gained = now.filter((name) => !earlier.includes(name));
  const lost = earlier.filter((name) => !now.includes(name));
  return [
    empty.length > 0 && {
      code: 'empty-cells',
      message: `No unit has a value for “${columns[cell % columns.length]}” at “${rows[Math.floor(cell / columns.length)]}”${empty.length > 1 ? `, or for ${counted(empty.length - 1, 'other cell')}` : ''}. A fit needs some values in every cell, so leave out that measurement or that row.`,
    },
    gained.length > 0 && {
      code: 'new-names',
      message: `No earlier matrix had ${alternatives(gained)}. Earlier runs do not use those values, so fit again.`,
    },
    lost.length > 0 && {
      code: 'lost-names',
      message: `No matrix has ${alternatives(lost)} any longer. Undo brings those values back.`,
    },
  ].filter((warning) => warning !== false);
}

function requireRoom(project: Project | undefined): void {
  if (hasItems(project) && !readingRules(project).table)
    throw new Error("this project's items did not come from a table; import it into a project of its own");
}

const assumptionsFor = (choices: MatrixChoices, { table }: ReadingRules): Assumptions =>
  new Assumptions({ ...table?.assume, ...choices.assume });

/** It goes as far as it can, so that the user can mend what stopped it. */
export async function previewMatrices(
  project: Project | undefined,
  file: string,
  choices: MatrixChoices,
): Promise<MatrixPreview> {
  const { name, location } = locateSource(file);
  const earlier = earlierRules(project);
  const assumptions = assumptionsFor(choices, earlier);
  const preview: Omit<MatrixPreview, 'assumptions'> = {
    columns: [],
    rows: [],
    layout: choices.layout ?? null,
    measurements: [],
    constants: [],
    problem: null,
    reading: null,
  };
  try {
    requireRoom(project);
    const sheet = await readSheet(location, assumptions);
    preview.columns = sheet.headings;
    preview.rows = sheet.lines.slice(0, PREVIEWED_LINES).map(({ cells }) => cells);
    const sorted = sortSheet(name, sheet, choices, earlier);
    preview.layout = sorted.layout;
    preview.measurements = measurementsIn(sheet, sorted.columns).slice(0, LIMITS.matrixSide);
    preview.constants = sorted.columns.fields.map((column) => sheet.headings[column]);
    const table = readMatrices(sorted, choices, earlier, assumptions);
    const plan = planUnits(project, location, table, assumptions);
    const [first] = table.units;
    const cells = Array.from(first.values, (value) => (Number.isNaN(value) ? null : value));
    preview.reading = {
      contents: contentsOf(table),
      first: { name: first.name, matrix: chunked(cells, table.sides.columns.length) },
      changes: plan.changes,
      skipped: table.skipped,
      warnings: [...table.warnings, ...shapeWarnings(table, plan)],
    };
  } catch (error) {
    preview.problem = causeOf(error);
  }
  return { ...preview, assumptions: assumptions.made };
}

/** What was assumed may be the cause, and a question that is still open is the way out. */
function refusal(name: string, error: unknown, assumptions: Assumptions): unknown {
  if (error instanceof UserError || isStoreFailure(error)) return error;
  const open = assumptions.made.find(({ value }) => value === null);
  const choices =
    open?.options.map(({ value, deed }) => ` To ${deed}, assume "${open.name}=${value}".`) ?? [];
  const assumed = assumptions.warnings.map(({ message }) => ` ${message}`);
  return new UserError(
    `Nothing was imported from ${name}: ${causeOf(error)}.${[...assumed, ...choices].join('')}`,
  );
}

/** One step of the history: all of the table, or none of it. */
export async function importMatrices(
  project: Project,
  { signal, report }: JobContext,
  file: string,
  choices: MatrixChoices,
): Promise<ImportReport & { table: TableContents }> {
  const { name, location } = locateSource(file);
  const assumptions = assumptionsFor(choices, earlierRules(project));
  const step = new Step(project, `import “${name}”`);
  async function pause(stage: string, done = 0, total = 0): Promise<void> {
    report({ stage, done, total });
    await answerWaitingRequests(UNITS_AT_ONCE);
    if (signal.aborted) throw new Cancelled();
  }
  async function work(): Promise<ImportReport & { table: TableContents }> {
    requireRoom(project);
    await pause('Reading the table');
    const sheet = await readSheet(location, assumptions);
    await pause('Making the matrices');
    const { table, plan, saving } = step.write(() => {
      const earlier = earlierRules(project);
      const table = readMatrices(sortSheet(name, sheet, choices, earlier), choices, earlier, assumptions);
      const plan = planUnits(project, location, table, assumptions);
      return {
        table,
        plan,
        saving: beginSaving(project, { name, location, stamp: sheet.stamp }, table, plan),
      };
    });
    const added = table.units.filter((unit) => !plan.matches.has(unit));
    for (const units of chunked(added, UNITS_AT_ONCE)) {
      await pause('Saving the matrices', saving.items.size, table.units.length);
      step.write(() => units.forEach(saving.save));
    }
    const { questions, warnings } = step.write(() => {
      saveUnitFields(project, table, saving.items);
      return saveUnitClasses(project, table, saving.items, choices.question);
    });
    return {
      ...readingSummary(project),
      ...plan.changes,
      replaced: 0,
      removed: 0,
      reread: 0,
      cancelled: false,
      import: saving.importId,
      skipped: table.skipped,
      questions,
      assumptions: assumptions.made,
      labelTables: [],
      warnings: [...assumptions.warnings, ...table.warnings, ...shapeWarnings(table, plan), ...warnings],
      table: contentsOf(table),
    };
  }
  try {
    return await step.whole(signal, work);
  } catch (error) {
    throw refusal(name, error, assumptions);
  }
}
