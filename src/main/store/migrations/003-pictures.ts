import type { Migration } from './migration';

/** A picture outlives its file, and an item may be a rectangle of one. */
export const pictures: Migration = (db) =>
  db.exec(`
    -- All five are null for an item that is a whole picture. They count pixels of the upright original.
    ALTER TABLE items ADD COLUMN picture INTEGER REFERENCES items;
    ALTER TABLE items ADD COLUMN x INTEGER;
    ALTER TABLE items ADD COLUMN y INTEGER;
    ALTER TABLE items ADD COLUMN w INTEGER;
    ALTER TABLE items ADD COLUMN h INTEGER;
    CREATE INDEX items_by_picture ON items (picture) WHERE picture NOT NULL;

    -- For a picture that is cut up, and so is no item itself: the width, height and digest that it had then.
    ALTER TABLE items ADD COLUMN cut TEXT;
    CREATE INDEX cut_pictures ON items (id) WHERE cut NOT NULL;
    -- A tile has none.
    CREATE TABLE outlines (item INTEGER PRIMARY KEY REFERENCES items, points TEXT NOT NULL, is_drawn INTEGER NOT NULL) STRICT;

    ALTER TABLE sources ADD COLUMN taken TEXT;  -- the time of capture
    ALTER TABLE sources ADD COLUMN checksum TEXT;  -- of the file, if that is one image
    -- Its file is gone, or shows another picture.
    ALTER TABLE sources ADD COLUMN missing TEXT CHECK (missing IN ('gone', 'replaced'));
    CREATE INDEX missing_sources ON sources (root) WHERE missing NOT NULL;

    ALTER TABLE roots ADD COLUMN replaced INTEGER NOT NULL DEFAULT 0;  -- another folder is at its location
  `);
