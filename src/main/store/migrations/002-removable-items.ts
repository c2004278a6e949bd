import type { Migration } from './migration';

/** Items can leave a project and come back, and a run can predict for items that came after it. */
export const removableItems: Migration = (db) =>
  db.exec(`
    ALTER TABLE edits ADD COLUMN removal TEXT;

    -- An item waits here for as long as its removal can be undone. Each of its rows is a JSON object.
    CREATE TABLE removed_items (
      id INTEGER PRIMARY KEY,
      edit INTEGER NOT NULL REFERENCES edits ON DELETE CASCADE,
      root_name TEXT NOT NULL,
      root_location TEXT NOT NULL,
      item_row TEXT NOT NULL,
      source_row TEXT NOT NULL,
      copy_row TEXT NOT NULL,
      field_values TEXT NOT NULL,
      copy_data BLOB NOT NULL
    ) STRICT;
    CREATE INDEX removed_items_by_edit ON removed_items (edit);

    -- Like run_arrays, for a chunk of items. A later chunk overrides an earlier one.
    CREATE TABLE later_arrays (
      run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
      chunk INTEGER NOT NULL,
      name TEXT NOT NULL,
      data BLOB NOT NULL,
      PRIMARY KEY (run, chunk, name)
    ) STRICT;

    -- The item's pixels have changed since the run predicted for it.
    CREATE TABLE outdated_predictions (
      run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
      item INTEGER NOT NULL,
      PRIMARY KEY (run, item)
    ) STRICT, WITHOUT ROWID;
  `);
