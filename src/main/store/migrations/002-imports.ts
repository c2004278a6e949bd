import type { MigrationStep } from './step';

/** Each item remembers the import that brought it. Items from format 1 have none. */
export const imports: MigrationStep = (db) =>
  db.exec(`
    CREATE TABLE imports (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, created_at TEXT NOT NULL) STRICT;
    ALTER TABLE sources ADD COLUMN import INTEGER REFERENCES imports;
  `);
