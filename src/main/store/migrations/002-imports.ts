import type { Migration } from './migration';

/** Each item remembers the import that brought it, and which reading rules bear on it. Items from format 1 know neither. */
export const imports: Migration = (db) =>
  db.exec(`
    CREATE TABLE imports (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, created_at TEXT NOT NULL) STRICT;
    ALTER TABLE sources ADD COLUMN import INTEGER REFERENCES imports;

    ALTER TABLE sources ADD COLUMN bands INTEGER;  -- how many its file has
    ALTER TABLE sources ADD COLUMN depth TEXT CHECK (depth IN ('integer', 'float'));  -- null for eight bits
    ALTER TABLE sources ADD COLUMN outdated INTEGER NOT NULL DEFAULT 0;  -- it was read under other rules than the project's
    CREATE INDEX sources_by_import ON sources (import);
    CREATE INDEX sources_by_file ON sources (root, below, entry);
    CREATE INDEX outdated_sources ON sources (root, below, entry) WHERE outdated;
  `);
