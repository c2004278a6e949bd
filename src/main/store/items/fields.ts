import { naturalOrder } from '../../../api/class-names';
import type { Field } from '../../../api/fields';
import { UserError } from '../../../model/user-error';
import { edit } from '../history/writer';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { CUT_PICTURES } from './items';

/** Stands for `field_values` where they are read. A region has its picture's value, unless it has its own. */
export const ITEM_VALUES = `(SELECT item, field, value FROM field_values WHERE item NOT IN ${CUT_PICTURES}
  UNION ALL SELECT items.id, field, value FROM items INDEXED BY items_by_picture CROSS JOIN field_values AS theirs ON item = picture
    WHERE picture NOT NULL AND NOT EXISTS (SELECT 1 FROM field_values WHERE (item, field) = (items.id, theirs.field)))`;

/** Counting scans every value, and the window asks after each edit, so the list is kept. */
const keptFields: (project: Project) => Field[] = derived(['fields', 'pictures'], (project) =>
  project.all<Field>(
    `SELECT name, (SELECT count(*) FROM ${ITEM_VALUES} WHERE field = fields.id) AS items,
       (SELECT count(*) FROM (SELECT DISTINCT value FROM ${ITEM_VALUES} WHERE field = fields.id)) AS "values" FROM fields ORDER BY id`,
  ),
);

export const listFields = (project: Project): Field[] => keptFields(project.byItem);

export const fieldNames = (project: Project): string[] =>
  project.column('SELECT name FROM fields ORDER BY id');

export function requireField(project: Project, name: string): void {
  const names = fieldNames(project);
  if (names.includes(name)) return;
  const remedy =
    names.length > 0
      ? `Its fields are ${names.map((each) => `"${each}"`).join(', ')}.`
      : 'Add fields first, from a table, a pattern or the folders.';
  throw new UserError(`This project has no field "${name}". ${remedy}`);
}

function ensureField(project: Project, name: string): number {
  const [id] = project.column<number>('SELECT id FROM fields WHERE name = ?', name);
  return id ?? project.run('INSERT INTO fields (name) VALUES (?)', name);
}

const SET_VALUE =
  'INSERT INTO field_values VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value';

/** Sets some of an item's fields, creating them as needed. Call it inside a step. */
export function setFieldValues(project: Project, item: number, values: Record<string, string>): void {
  for (const [name, value] of Object.entries(values))
    project.run(SET_VALUE, item, ensureField(project, name), value);
}

/** Each row has a cell for each name. An empty cell changes nothing. Call it inside a step. */
export function saveFields(
  project: Project,
  names: string[],
  rows: { item: number; cells: string[] }[],
): void {
  for (const [column, name] of names.entries()) {
    const field = ensureField(project, name);
    for (const { item, cells } of rows) if (cells[column]) project.run(SET_VALUE, item, field, cells[column]);
  }
}

/** Call it inside a step. */
export function clearFields(project: Project, names: string[], ids: number[]): void {
  project.run(
    `DELETE FROM field_values WHERE item IN (SELECT value FROM json_each(?))
     AND field IN (SELECT id FROM fields WHERE name IN (SELECT value FROM json_each(?)))`,
    JSON.stringify(ids),
    JSON.stringify(names),
  );
}

/** The field's value for each of `ids`, or null where an item has none. */
export const fieldValues = (project: Project, name: string, ids: Iterable<number>): (string | null)[] =>
  project.list(
    `SELECT ifnull(own.value, (SELECT value FROM field_values JOIN items ON item = picture WHERE id = wanted.value AND field = :field)) AS value
     FROM json_each(:ids) AS wanted LEFT JOIN field_values AS own ON item = wanted.value AND field = :field ORDER BY wanted.key`,
    {
      ids: JSON.stringify([...ids]),
      field: project.column('SELECT id FROM fields WHERE name = ?', name)[0] ?? 0,
    },
  );

export const someValues = (
  project: Project,
  name: string,
  count: number,
): { item: number; value: string }[] =>
  project.all(
    'SELECT item, value FROM field_values WHERE field = (SELECT id FROM fields WHERE name = ?) LIMIT ?',
    name,
    count,
  );

/** Each value of the field in natural order, with how many items have it. */
export function distinctValues(project: Project, name: string): { value: string; items: number }[] {
  requireField(project, name);
  return project
    .all<{ value: string; items: number }>(
      `SELECT value, count(*) AS items FROM ${ITEM_VALUES} WHERE field = (SELECT id FROM fields WHERE name = ?) GROUP BY value`,
      name,
    )
    .sort((a, b) => naturalOrder(a.value, b.value));
}

export function deleteField(project: Project, name: string): void {
  requireField(project, name);
  edit(project, `delete the field “${name}”`, () => project.run('DELETE FROM fields WHERE name = ?', name));
}

export const deepestPath = (project: Project): string =>
  project.column<string>(
    "SELECT path FROM items ORDER BY length(path) - length(replace(path, '/', '')) DESC, path LIMIT 1",
  )[0] ?? '';

export const pathsAfter = (project: Project, id: number): { id: number; path: string }[] =>
  project.all('SELECT id, path FROM items WHERE id > ? AND picture IS NULL ORDER BY id', id);
