import type { Migration } from './migration';

/** A new item goes at the end of the index. In the order of digests, each step of a large import would rewrite nearly all of it. */
export const copiesInOrder: Migration = (db) =>
  db.exec(`
    DROP INDEX copies_by_shape;
    CREATE INDEX copies_by_shape ON copies (encoding, rows, cols, channels, item, digest);
  `);
