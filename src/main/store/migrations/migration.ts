import type { Database } from 'better-sqlite3';

/** Changes tables and their data. It runs inside the migration's transaction, with foreign keys checked at the end. */
export type Migration = (db: Database) => unknown;

export type Migrations = readonly (readonly Migration[])[];
