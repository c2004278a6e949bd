import type { Migration } from './migration';

export const wholeSteps: Migration = (db) =>
  db.exec(`
    -- What is to become of a long step if it never finishes. Null once it has.
    ALTER TABLE steps ADD COLUMN if_stopped TEXT CHECK (if_stopped IN ('take back', 'keep'));

    -- It was drawn round an object whose own outline could not be found, so its area is not the object's.
    ALTER TABLE outlines ADD COLUMN is_box INTEGER;

    -- The boxes of the regions that a person deleted, which cutting again must not bring back.
    CREATE TABLE deleted_regions (
      item INTEGER NOT NULL REFERENCES items,  -- the picture
      x INTEGER, y INTEGER, w INTEGER, h INTEGER,
      is_tile INTEGER NOT NULL,
      PRIMARY KEY (item, x, y, w, h)
    ) STRICT, WITHOUT ROWID;
  `);
