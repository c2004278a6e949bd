import type { Migration } from './migration';

/** Features belong to an image's content, so they are kept by its key, a few hundred images to a chunk. */
export const featureCache: Migration = (db) =>
  db.exec(`
    CREATE TABLE extractors (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      name TEXT NOT NULL UNIQUE,
      version TEXT NOT NULL,
      learned_from INTEGER NOT NULL,  -- how many images the collection had
      learned BLOB NOT NULL
    ) STRICT;
    CREATE TABLE feature_chunks (
      id INTEGER PRIMARY KEY,
      extractor INTEGER NOT NULL REFERENCES extractors ON DELETE CASCADE,
      keys TEXT NOT NULL,  -- a JSON array of content keys
      data BLOB NOT NULL   -- a row of 32-bit floats for each key
    ) STRICT;
    CREATE INDEX feature_chunks_by_extractor ON feature_chunks (extractor);
    DELETE FROM caches;
  `);
