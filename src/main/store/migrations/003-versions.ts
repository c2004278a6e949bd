import { randomUUID } from 'node:crypto';
import type { Migration } from './migration';

const FIRST_KEYS = {
  settings: '0',
  versions: '0',
  questions: 'id',
  classes: 'id',
  class_heirs: 'class',
  fields: 'id',
  roots: 'id',
  imports: 'id',
  items: 'id',
  sources: 'item',
  copies: 'item',
  answers: 'item',
  field_values: 'item',
};

/** What is derived from a project names the versions that it was made from. */
export const versions: Migration = (db) => {
  db.exec(`
    CREATE TABLE versions (topic TEXT PRIMARY KEY, version TEXT NOT NULL) STRICT, WITHOUT ROWID;
    INSERT INTO versions SELECT 'pictures', value ->> '$' FROM settings WHERE key = 'contents';
    DELETE FROM settings WHERE key IN ('contents', 'fields', 'removals');

    -- A version for each 1,024 keys of a table, by which the safety copy knows what it lacks.
    CREATE TABLE chunks (name TEXT, chunk INTEGER, version INTEGER NOT NULL, PRIMARY KEY (name, chunk)) STRICT, WITHOUT ROWID;
  `);
  db.prepare("INSERT INTO settings VALUES ('id', ?)").run(JSON.stringify(randomUUID()));
  for (const [table, key] of Object.entries(FIRST_KEYS))
    db.exec(
      `INSERT INTO chunks SELECT *, random() >> 12 FROM (SELECT DISTINCT '${table}', ${key} >> 10 FROM ${table})`,
    );
};
