import type { Migration } from './migration';

/**
 * Labels and truth become rows. Format 2 did not record which came from a folder, so an answer is taken to have done
 * so when a folder in its path has its class's name, and no step in the history touched it.
 */
export const answers: Migration = (db) => {
  db.exec(`
    CREATE TABLE questions (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, is_tag INTEGER NOT NULL) STRICT;
    INSERT INTO questions VALUES (1, 'class', 0);
    ALTER TABLE runs ADD COLUMN question INTEGER NOT NULL DEFAULT 1;

    CREATE TABLE new_classes (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      name TEXT NOT NULL,
      colour INTEGER NOT NULL,
      description TEXT,  -- what a network reads in place of its name
      question INTEGER NOT NULL ON CONFLICT REPLACE DEFAULT 1,  -- a step from format 2 has none
      UNIQUE (question, name)
    ) STRICT;
    INSERT INTO sqlite_sequence SELECT 'new_classes', seq FROM sqlite_sequence WHERE name = 'classes';
    INSERT INTO new_classes (id, name, colour) SELECT id, name, colour FROM classes;
    DROP TABLE classes;
    ALTER TABLE new_classes RENAME TO classes;

    -- What the items' own columns are for the first question, worked out from the answers.
    CREATE TABLE other_labels (
      item INTEGER, question INTEGER, label INTEGER, label_source TEXT, confirmed INTEGER, truth INTEGER, truth_source TEXT,
      PRIMARY KEY (item, question)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE answers (
      item INTEGER NOT NULL REFERENCES items,
      question INTEGER NOT NULL REFERENCES questions,
      role TEXT NOT NULL CHECK (role IN ('label', 'truth', 'verdict')),  -- it trains, it scores, or it settles a disagreement
      author TEXT NOT NULL,  -- '' for the project's own user
      class INTEGER NOT NULL REFERENCES classes,
      source TEXT NOT NULL CHECK (source IN ('person', 'accepted', 'cluster', 'check')),
      time INTEGER,  -- in milliseconds since 1970; null for an answer from an earlier format
      confirmed INTEGER NOT NULL DEFAULT 0,
      folder TEXT,  -- what its folder or file called the class, if it came from there
      PRIMARY KEY (item, question, role, author)
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX answers_by_colleagues ON answers (author) WHERE author > '';

    INSERT INTO answers SELECT id, 1, 'label', '', label, label_source, NULL, confirmed, NULL FROM items WHERE label NOT NULL;
    INSERT INTO answers SELECT id, 1, 'truth', '', truth, iif(truth_source = 'check', 'check', 'person'), NULL, 0, NULL
      FROM items WHERE truth NOT NULL;
    UPDATE answers SET folder = name FROM classes, items
      WHERE classes.id = class AND items.id = item AND source = 'person' AND NOT answers.confirmed
        AND instr('/' || path, '/' || name || '/') AND item NOT IN (SELECT value ->> 0 FROM edits, json_each(edits.items));
    UPDATE items SET confirmed = 0 WHERE confirmed AND label IS NULL;
  `);
};
