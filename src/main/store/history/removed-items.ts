// Moves items' rows out of their tables and back. Call everything here inside a write.
import { randomUUID } from 'node:crypto';
import type { Project } from '../project/project';

/** Every table with a key to `items`. */
export const ITEM_TABLES = ['sources', 'copies', 'field_values'];

const AMONG = 'IN (SELECT value FROM json_each(?))';

/** Differs whenever items have left the project or come back. Undefined if none ever has. */
export const removalsVersion = (project: Project): string | undefined => project.setting<string>('removals');

function markMoved(project: Project): void {
  project.setSetting('removals', randomUUID());
  project.markContentsChanged();
}

/** Asked of the file, so that a column added to a table is never lost here. JSON cannot hold a blob. */
const columnsOf = (project: Project, table: string): string[] =>
  project.column("SELECT name FROM pragma_table_info(?) WHERE type != 'BLOB'", table);

const rowAsJson = (project: Project, table: string): string =>
  `json_object(${columnsOf(project, table).map((column) => `'${column}', ${table}."${column}"`)})`;

/** For good, with no step to undo. Steps that name these items pass over them. */
export function deleteItems(project: Project, ids: readonly number[]): void {
  if (ids.length === 0) return;
  const idsJson = JSON.stringify(ids);
  for (const table of ITEM_TABLES) project.run(`DELETE FROM ${table} WHERE item ${AMONG}`, idsJson);
  project.run(`DELETE FROM items WHERE id ${AMONG}`, idsJson);
  markMoved(project);
}

/** Keeps the items with an edit. A root that is left empty goes too, which frees its name for another folder. */
export function setAside(project: Project, edit: number, ids: readonly number[]): void {
  project.run(
    `INSERT INTO removed_items
     SELECT items.id, ?, roots.name, roots.location, ${['items', 'sources', 'copies'].map((table) => rowAsJson(project, table))},
       (SELECT json_group_object(name, value) FROM field_values JOIN fields ON fields.id = field WHERE field_values.item = items.id),
       copies.data
     FROM items JOIN sources ON sources.item = items.id JOIN roots ON roots.id = root JOIN copies ON copies.item = items.id
     WHERE items.id ${AMONG}`,
    edit,
    JSON.stringify(ids),
  );
  deleteItems(project, ids);
  project.run(
    'DELETE FROM roots WHERE name IN (SELECT root_name FROM removed_items WHERE edit = ?) AND id NOT IN (SELECT root FROM sources)',
    edit,
  );
}

/** A path may have been imported again. The same image gives way to the old item and its labels; another image stays. */
function settleTakenPaths(project: Project, edit: number): void {
  const taken = `FROM removed_items JOIN items ON items.path = item_row ->> 'path' JOIN copies ON item = items.id WHERE edit = ?`;
  deleteItems(project, project.column(`SELECT items.id ${taken} AND digest = copy_row ->> 'digest'`, edit));
  project.run(`DELETE FROM removed_items WHERE id IN (SELECT removed_items.id ${taken})`, edit);
}

/** Puts back what `setAside` kept with this edit. */
export function bringBack(project: Project, edit: number): void {
  /** `others` gives the columns that do not come from the JSON. */
  const restore = (table: string, json: string, others: Record<string, string> = {}): void => {
    const values = { ...Object.fromEntries(columnsOf(project, table).map((name) => [name, `${json} ->> '${name}'`])), ...others };
    const names = Object.keys(values).map((name) => `"${name}"`);
    project.run(`INSERT INTO ${table} (${names}) SELECT ${Object.values(values)} FROM removed_items WHERE edit = ?`, edit);
  };
  settleTakenPaths(project, edit);
  project.run(
    'INSERT OR IGNORE INTO roots (name, location) SELECT DISTINCT root_name, root_location FROM removed_items WHERE edit = ?',
    edit,
  );
  restore('items', 'item_row');
  restore('sources', 'source_row', { root: '(SELECT roots.id FROM roots WHERE name = root_name)' });
  restore('copies', 'copy_row', { data: 'copy_data' });
  project.run(
    `INSERT INTO field_values (item, field, value) SELECT removed_items.id, fields.id, kept.value
     FROM removed_items, json_each(removed_items.field_values) AS kept JOIN fields ON name = kept.key WHERE edit = ?`,
    edit,
  );
  project.run('DELETE FROM removed_items WHERE edit = ?', edit);
  markMoved(project);
}
