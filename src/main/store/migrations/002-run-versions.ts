import type { Migration } from './migration';

/** A run says which version of the run record it is, so that an older one is upgraded when it is read. */
export const runVersions: Migration = (db) =>
  db.exec(`
    ALTER TABLE runs ADD COLUMN version INTEGER NOT NULL DEFAULT 1;
    UPDATE run_arrays SET name = 'trainingLabels' WHERE name = 'taught';
  `);
