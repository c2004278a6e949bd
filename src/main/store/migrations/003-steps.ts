// Format 2 kept marks, lists of classes and removed items in three ways. Each becomes rows of `changes`.
import { randomUUID } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import type { Migration } from './migration';

interface Edit {
  id: number;
  classes: string;
  removal: string | null;
}

/**
 * An import was no step, so a removed item's path may have been imported again. The same image gives way to the old
 * item when that comes back. Beside another image, the old item comes back as missing.
 */
function settleTakenPaths(db: Database): void {
  db.exec(`
    CREATE TEMP TABLE rivals AS
      WITH holders AS MATERIALIZED (
        SELECT id, item_row ->> 'path' AS path, copy_row ->> 'digest' AS digest, edit FROM removed_items
        UNION ALL SELECT id, path, digest, 1e18 FROM items JOIN copies ON item = id
          WHERE path IN (SELECT item_row ->> 'path' FROM removed_items))
      SELECT own.id, own.edit, other.id AS rival, own.digest = other.digest AS is_same
      FROM holders AS own JOIN holders AS other ON own.path = other.path AND other.edit > own.edit;
    INSERT INTO changes (step, name, key) SELECT edit, 'items', rival FROM rivals WHERE is_same;
    UPDATE removed_items SET source_row = json_set(source_row, '$.missing', 'replaced'),
        item_row = json_set(item_row, '$.path', (item_row ->> 'path') || ' (missing ' || id || ')')
      WHERE id IN (SELECT id FROM rivals WHERE NOT is_same);
    DROP TABLE rivals;
  `);
}

/** `marks` has a row for each edit and item, as it is on the edit's other side. */
function convertMarks(db: Database): void {
  const answer = (role: string, source: string, confirmed: string): string =>
    `INSERT INTO changes SELECT edit, 'answers', id, json_array(1, '${role}', ''), iif(${role} IS NULL, NULL, json_object(
       'item', id, 'question', 1, 'role', '${role}', 'author', '', 'class', ${role}, 'source', ${source}, 'confirmed', ${confirmed})), NULL
     FROM marks`;
  db.exec(`
    CREATE TEMP VIEW marks (edit, id, label, label_source, confirmed, truth, truth_source, excluded) AS
      SELECT edits.id, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6
        FROM edits, json_each(edits.items)
      UNION ALL SELECT edit, id, item_row ->> 'label', item_row ->> 'label_source', item_row ->> 'confirmed',
        item_row ->> 'truth', item_row ->> 'truth_source', item_row ->> 'excluded' FROM removed_items;
    ${answer('label', 'label_source', 'confirmed')};
    ${answer('truth', "iif(truth_source = 'check', 'check', 'person')", '0')};
    INSERT INTO changes SELECT marks.edit, 'items', marks.id, NULL,
        json_object('id', marks.id, 'path', ifnull(path, item_row ->> 'path'), 'excluded', marks.excluded), NULL
      FROM marks LEFT JOIN items ON items.id = marks.id LEFT JOIN removed_items ON removed_items.id = marks.id
      WHERE ifnull(path, item_row) NOT NULL
        AND (marks.edit = removed_items.edit OR marks.edit IN (SELECT id FROM edits WHERE title GLOB 'exclude *' OR title GLOB 'bring back *'));
    DROP VIEW marks;
  `);
}

const convertRemovals = (db: Database): unknown =>
  db.exec(`
    INSERT OR IGNORE INTO roots (name, location) SELECT DISTINCT root_name, root_location FROM removed_items;
    INSERT INTO changes SELECT edit, 'sources', removed_items.id, NULL, json_set(source_row, '$.root', roots.id), NULL
      FROM removed_items JOIN roots ON name = root_name;
    INSERT INTO changes SELECT edit, 'copies', id, NULL, copy_row, copy_data FROM removed_items;
    INSERT INTO changes SELECT edit, 'field_values', removed_items.id, json_array(fields.id),
        json_object('item', removed_items.id, 'field', fields.id, 'value', kept.value), NULL
      FROM removed_items, json_each(removed_items.field_values) AS kept JOIN fields ON name = kept.key;
    INSERT INTO changes (step, name, key) SELECT edits.id, 'items', value FROM edits, json_each(removal, '$.ids') WHERE undone;
  `);

/** Walks away from the present, since an edit's near side is the far side of the one before it. */
function convertClassesAndContents(db: Database, edits: Edit[]): void {
  const record = db.prepare('INSERT INTO changes VALUES (?, ?, ?, NULL, ?, NULL)');
  const byId = (rows: unknown): Map<number, string> =>
    new Map((rows as { id: number }[]).map((row) => [row.id, JSON.stringify(row)]));
  let classes = byId(db.prepare('SELECT id, name, colour FROM classes').all());
  let version = db.prepare("SELECT version FROM versions WHERE topic = 'pictures'").pluck().get();
  for (const edit of edits) {
    const other = byId(JSON.parse(edit.classes));
    for (const id of new Set([...classes.keys(), ...other.keys()]))
      if (classes.get(id) !== other.get(id))
        record.run(edit.id, 'classes', BigInt(id), other.get(id) ?? null);
    classes = other;
    if (!edit.removal) continue;
    const [here, there] = JSON.parse(edit.removal).contents;
    version = version === here ? there : randomUUID();
    record.run(edit.id, 'versions', 'pictures', JSON.stringify({ topic: 'pictures', version }));
  }
}

export const steps: Migration = (db) => {
  db.exec(`
    CREATE TABLE steps (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      title TEXT NOT NULL,
      undone INTEGER NOT NULL,
      is_sequel INTEGER NOT NULL  -- it goes on with an earlier step that another change came into
    ) STRICT;

    -- A row of the table "name", as it is on the other side of a step. Of several entries for one row, the first counts.
    CREATE TABLE changes (
      step INTEGER NOT NULL REFERENCES steps ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
      name TEXT NOT NULL,
      key ANY NOT NULL,  -- the first column of its key
      subkey ANY,        -- the others, as a JSON array
      row TEXT,          -- a JSON object, or null where there is no such row
      data BLOB
    ) STRICT;
    CREATE INDEX changes_by_step ON changes (step, name);
    INSERT INTO steps SELECT id, title, undone, 0 FROM edits;
  `);
  settleTakenPaths(db);
  convertMarks(db);
  convertRemovals(db);
  for (const which of ['NOT undone ORDER BY id DESC', 'undone ORDER BY id'])
    convertClassesAndContents(
      db,
      db.prepare<[], Edit>(`SELECT id, classes, removal FROM edits WHERE ${which}`).all(),
    );
  db.exec('DROP TABLE removed_items; DROP TABLE edits');
};
