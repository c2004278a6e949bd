import type { Migration } from './migration';

export const fields: Migration = (db) =>
  db.exec(`
    CREATE TABLE fields (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
    CREATE TABLE field_values (
      item INTEGER NOT NULL REFERENCES items,
      field INTEGER NOT NULL REFERENCES fields ON DELETE CASCADE,
      value TEXT NOT NULL,
      PRIMARY KEY (item, field)
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX field_values_by_value ON field_values (field, value);
  `);
