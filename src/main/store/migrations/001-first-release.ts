import type { Migration } from './migration';

export const firstRelease: Migration = (db) =>
  db.exec(`
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  CREATE TABLE classes (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, colour INTEGER NOT NULL) STRICT;
  CREATE TABLE roots (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, location TEXT NOT NULL) STRICT;

  -- Narrow, because the grid scans it. Sources and pixels stand apart.
  CREATE TABLE items (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    label INTEGER REFERENCES classes DEFERRABLE INITIALLY DEFERRED,
    accepted INTEGER NOT NULL DEFAULT 0,
    confirmed INTEGER NOT NULL DEFAULT 0,
    truth INTEGER REFERENCES classes DEFERRABLE INITIALLY DEFERRED,
    excluded INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE sources (
    item INTEGER PRIMARY KEY REFERENCES items,
    root INTEGER NOT NULL REFERENCES roots,
    below TEXT NOT NULL,   -- the file's path below its root, as the disk spells it
    entry TEXT NOT NULL,   -- its name within an archive, or ''
    page INTEGER NOT NULL,
    pages INTEGER NOT NULL,  -- 0 for a file that is one image
    stamp TEXT NOT NULL,   -- size and time when it was read
    width INTEGER NOT NULL,
    height INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE copies (
    item INTEGER PRIMARY KEY REFERENCES items,
    encoding TEXT NOT NULL CHECK (encoding IN ('raw', 'deflated', 'jpeg', 'float64')),
    rows INTEGER NOT NULL,
    cols INTEGER NOT NULL,
    channels INTEGER NOT NULL,
    digest TEXT NOT NULL,
    data BLOB NOT NULL
  ) STRICT;
  CREATE INDEX copies_by_shape ON copies (encoding, rows, cols, channels, digest);

  -- An edit holds the state on its other side, so undo and redo are one swap.
  CREATE TABLE edits (id INTEGER PRIMARY KEY, title TEXT NOT NULL, undone INTEGER NOT NULL DEFAULT 0, classes TEXT NOT NULL, items TEXT NOT NULL) STRICT;

  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL DEFAULT '',
    created_at TEXT NOT NULL,
    seconds REAL NOT NULL,
    inputs TEXT NOT NULL,  -- a digest of the items and labels that it saw
    listing TEXT NOT NULL,
    encoder TEXT REFERENCES encoders,
    summary TEXT NOT NULL,
    model TEXT NOT NULL
  ) STRICT;
  CREATE TABLE run_arrays (run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, name TEXT NOT NULL, data BLOB NOT NULL, PRIMARY KEY (run, name)) STRICT;
  CREATE TABLE encoders (digest TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT;

  -- Anything here can be deleted and made again.
  CREATE TABLE caches (name TEXT PRIMARY KEY, key TEXT NOT NULL, data BLOB NOT NULL) STRICT;
  `);
