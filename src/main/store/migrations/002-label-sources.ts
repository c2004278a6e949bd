import type { Migration } from './migration';

type ReleasedMarks = [
  id: number,
  label: number | null,
  accepted: number,
  confirmed: number,
  truth: number | null,
  excluded: number,
];

const withSources = ([id, label, accepted, confirmed, truth, excluded]: ReleasedMarks): unknown[] => [
  id,
  label,
  label === null ? null : accepted ? 'accepted' : 'person',
  confirmed,
  truth,
  truth === null ? null : 'truth',
  excluded,
];

/** Every label and truth says who gave it, in the items and in the steps that can be undone. */
export const labelSources: Migration = (db) => {
  db.exec(`
    CREATE TABLE new_items (
      id INTEGER PRIMARY KEY AUTOINCREMENT,  -- never used twice, because runs remember removed items
      path TEXT NOT NULL UNIQUE,
      label INTEGER REFERENCES classes DEFERRABLE INITIALLY DEFERRED,
      label_source TEXT CHECK (label_source IN ('person', 'accepted', 'cluster')),
      confirmed INTEGER NOT NULL DEFAULT 0,
      truth INTEGER REFERENCES classes DEFERRABLE INITIALLY DEFERRED,
      truth_source TEXT CHECK (truth_source IN ('truth', 'check')),
      excluded INTEGER NOT NULL DEFAULT 0,
      CHECK ((label IS NULL) = (label_source IS NULL) AND (truth IS NULL) = (truth_source IS NULL))
    ) STRICT;
    INSERT INTO new_items
      SELECT id, path, label, iif(label IS NULL, NULL, iif(accepted, 'accepted', 'person')), confirmed,
        truth, iif(truth IS NULL, NULL, 'truth'), excluded
      FROM items;
    DROP TABLE items;
    ALTER TABLE new_items RENAME TO items;
    -- Most items of a large project have no mark, and the window asks about those that do after every key.
    CREATE INDEX marked_items ON items (id) WHERE label NOT NULL OR truth NOT NULL OR excluded;

    -- What a class that is gone was merged into, so that earlier runs can follow it. A class that undo brings back ignores its row.
    CREATE TABLE class_heirs (class INTEGER PRIMARY KEY, heir INTEGER) STRICT;
  `);
  const read = db.prepare('SELECT items FROM edits WHERE id = ?').pluck();
  const update = db.prepare('UPDATE edits SET items = ? WHERE id = ?');
  for (const id of db.prepare('SELECT id FROM edits').pluck().all())
    update.run(JSON.stringify((JSON.parse(read.get(id) as string) as ReleasedMarks[]).map(withSources)), id);
};
