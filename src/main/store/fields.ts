import type { Field } from '../../api/fields';
import type { Project } from './project';

export const listFields = (project: Project): Field[] =>
  project.all(
    `SELECT name, count(value) AS items, count(DISTINCT value) AS "values"
     FROM fields LEFT JOIN field_values ON field = fields.id GROUP BY fields.id ORDER BY fields.id`,
  );

/** Sets some of an item's fields, creating them as needed. Call it inside a write. */
export function setFieldValues(project: Project, item: number, values: Record<string, string>): void {
  for (const [name, value] of Object.entries(values)) {
    project.run('INSERT OR IGNORE INTO fields (name) VALUES (?)', name);
    project.run('INSERT OR REPLACE INTO field_values SELECT ?, id, ? FROM fields WHERE name = ?', item, value, name);
  }
}

/** The field's value for each of `ids`, or null where an item has none. */
export const fieldValues = (project: Project, name: string, ids: Iterable<number>): (string | null)[] =>
  project.column(
    `SELECT field_values.value FROM json_each(?) AS wanted
     LEFT JOIN field_values ON item = wanted.value AND field = (SELECT id FROM fields WHERE name = ?) ORDER BY wanted.key`,
    JSON.stringify([...ids]),
    name,
  );
