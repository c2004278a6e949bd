// Gives each row of a table to all the items that have one value of a field. Failures are clauses, to follow its name.

import { NO_JOIN } from '../../../../api/assumptions';
import { CASE_COLUMN } from '../../../../api/cases';
import { counted } from '../../../../api/wording';
import { groupBy } from '../../../../model/numeric/arrays';
import { UserError } from '../../../../model/user-error';
import { type KnownFields, setOfItems } from '../../../formats/known-items';
import type { Assumptions } from '../../assumptions';
import { alternatives, columnName, namesClasses, namesField } from '../headings';
import {
  byLikelihood,
  chosenColumn,
  columnsOf,
  type FieldColumn,
  isConvincing,
  namingRow,
  type SomeRows,
} from './field-column';
import { quotedRow } from './path-column';
import type { TableRow } from './row-folders';
import { ValueIndex } from './value-index';

export interface Join {
  field: string;
  /** Other columns that say which of a value's items a row means. */
  within: number[];
}

const deedOf = (field: string): [string, string] => [field, `join on “${field}”`];
const BY_FILES: [string, string] = [NO_JOIN, 'match files only'];

/** Leaves the choice open, for a table that names no files. */
export function offerFields({ names }: KnownFields, assumptions: Assumptions): void {
  const reason = `If the rows name the values of a field, such as ${alternatives(names)}, say which field.`;
  if (names.length > 0) assumptions.ask('join', reason, [...names.map(deedOf), BY_FILES]);
}

/** The field that the user has chosen, if they have. */
export function chosenField({ names }: KnownFields, assumptions: Assumptions): string | undefined {
  const chosen = assumptions.chosen.join;
  if (chosen === undefined || chosen === NO_JOIN) return undefined;
  const field = names.includes(chosen)
    ? chosen
    : names.find((name) => name.toLowerCase() === chosen.toLowerCase());
  if (field === undefined)
    throw new UserError(
      `This project has no field "${chosen}" to join on. ${names.length > 0 ? `Choose ${alternatives(names)}.` : 'Add fields first, from a pattern, the folders or a table.'}`,
    );
  const options = names.map((name): [string, string] => [name === field ? chosen : name, deedOf(name)[1]]);
  assumptions.decide('join', 'The rows name the values of a field, and not files.', [...options, BY_FILES]);
  return field;
}

function noMatch(field: string, values: string[], row: string[]): Error {
  return new Error(
    `no row matches an item by the field "${field}", whose values look like "${values[0] ?? ''}"; one row reads "${quotedRow(row)}"`,
  );
}

export function columnOfField(fields: KnownFields, field: string, some: SomeRows): FieldColumn {
  const values = fields.values(field);
  const column = chosenColumn(some, columnsOf(some, field, new ValueIndex(values)));
  if (column) return column;
  const [first, second] = some.rows.filter((row) => row.some(Boolean));
  if (!first) throw new Error('it is empty');

  throw noMatch(field, values, second ?? first);
}

/** The convincing columns of these fields: one for each, and the likeliest first. */
export function columnsAmong(
  fields: KnownFields,
  some: SomeRows,
  among: string[],
  mostValues = Infinity,
): FieldColumn[] {
  const columns = among.flatMap((field) => {
    const values = fields.values(field);
    const found = values.length > mostValues ? [] : columnsOf(some, field, new ValueIndex(values));
    return found.find((column) => isConvincing(some, column, fields.names)) ?? [];
  });
  return columns.sort(byLikelihood);
}

/** Trying a field with more values than this would take seconds, so a heading must name it. */
const MOST_VALUES_TRIED = 100_000;

/** The fields that a heading names come first, and only without one are the others tried. */
export function likelyColumns(fields: KnownFields, some: SomeRows): FieldColumn[] {
  const named = fields.names.filter((field) => namingRow(some, field) >= 0);
  const columns = columnsAmong(fields, some, named);
  // The names of cases often repeat a field's values.
  const others = fields.names.filter((field) => !named.includes(field) && field !== CASE_COLUMN);
  return columns.length > 0 ? columns : columnsAmong(fields, some, others, MOST_VALUES_TRIED);
}

/** Whether the first of them is taken. Two fields that fit one column equally well are left to the user. */
export function assumeJoin(
  [first, ...others]: FieldColumn[],
  { rows }: SomeRows,
  assumptions: Assumptions,
): boolean {
  if (!first || others.some((other) => other.path === first.path && byLikelihood(first, other) === 0))
    return false;
  const reason = `The column "${columnName(rows[first.headerRow] ?? [], first.path)}" seems to hold values of the field "${first.field}", and not names of files.`;
  const options = [first, ...others].map(({ field }) => deedOf(field));
  return assumptions.decide('join', reason, [...options, BY_FILES]) !== NO_JOIN;
}

interface Rows {
  header: string[];
  path: number;
  rows: TableRow[];
}

/** What each row would match among the items that also have its value of another field. Null if that changes nothing. */
function narrowed(
  fields: KnownFields,
  field: string,
  column: number,
  rows: TableRow[],
): TableRow['match'][] | null {
  const sets = fields.sets(field);
  const valuesById = new Map<number, string>();
  for (const [value, ids] of sets) for (const id of ids) valuesById.set(id, value);
  const index = new ValueIndex([...sets.keys()]);
  let splits = false;
  const matches = rows.map(({ cells, match }) => {
    if (match?.items.length !== 1) return match;
    const [{ path, members = [] }] = match.items;
    const parts = groupBy(members, (id) => valuesById.get(id) ?? '');
    splits ||= parts.size > 1;
    const values = cells[column] ? (index.find(cells[column])?.values ?? []) : [''];
    const items = values.flatMap((value) => {
      const part = parts.get(value);
      return part ? setOfItems(value ? `${path}, ${value}` : path, part) : [];
    });
    return items.length > 0 ? { ...match, items } : null;
  });
  return splits && matches.some(Boolean) ? matches : null;
}

/** A row for a patient's left knee must not answer for the right one. Returns the columns that were used. */
function useOtherFields(
  fields: KnownFields,
  joined: string,
  table: Rows,
  assumptions: Assumptions,
): number[] {
  const { header, path } = table;
  const used: number[] = [];
  let rows = table.rows;
  for (const [column, heading] of header.entries()) {
    const field = fields.names.find((name) => name !== joined && namesField(heading, name));
    const leavesAColumn = used.length + 2 < header.length;
    if (field === undefined || column === path || namesClasses(heading) || !leavesAColumn) continue;
    const matches = narrowed(fields, field, column, rows);
    if (!matches) continue;
    rows = rows.map((row, i) => ({ ...row, match: matches[i] }));
    used.push(column);
  }
  if (used.length === 0) return [];
  const reason = `The images of one "${joined}" differ in "${used.map((column) => header[column]).join('" and "')}", which the table has too.`;
  const options = { use: 'join on that too', ignore: `join on “${joined}” alone` };
  if (assumptions.decide('join-within', reason, options) === 'ignore') return [];
  for (const [i, row] of table.rows.entries()) row.match = rows[i].match;
  return used;
}

/** Sets each row's match. */
export function joinRows(fields: KnownFields, field: string, table: Rows, assumptions: Assumptions): Join {
  const { rows, path } = table;
  if (rows.length === 0) throw new Error('it has a header, and no rows');
  const sets = fields.sets(field);
  const index = new ValueIndex([...sets.keys()]);
  for (const row of rows) {
    const found = index.find(row.cells[path]);
    row.match = found && {
      items: found.values.map((value) => setOfItems(value, sets.get(value) as number[])),
      isLoose: found.isLoose,
    };
  }
  // A table that has both `007` and `7` tells them apart.
  const claimed = new Set(rows.flatMap(({ match }) => (match && !match.isLoose ? match.items[0].id : [])));
  for (const row of rows) {
    if (!row.match?.isLoose) continue;
    const items = row.match.items.filter(({ id }) => !claimed.has(id));
    row.match = items.length > 0 ? { ...row.match, items } : null;
  }
  const loose = rows.filter(({ match }) => match?.isLoose && match.items.length === 1);
  if (loose.length > 0) {
    const reason = `${counted(loose.length, 'row spells', 'rows spell')} no value exactly, but one fits: "${loose[0].cells[path]}" is ${loose[0].match?.items[0].path}.`;
    const options = { match: 'take the value that fits', skip: 'leave those rows out' };
    if (assumptions.decide('loose-values', reason, options) === 'skip')
      for (const row of loose) row.match = null;
  }
  if (!rows.some(({ match }) => match)) throw noMatch(field, [...sets.keys()], rows[0].cells);
  return { field, within: useOtherFields(fields, field, table, assumptions) };
}
