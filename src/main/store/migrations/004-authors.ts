import { createHash } from 'node:crypto';
import type { Migration } from './migration';

/**
 * An answer says in which copy of the project it was given. Earlier formats did not know, so their own answers keep a
 * null origin, which stands for the first entry of the lineage. Its id comes from those answers, because a colleague's
 * old file is migrated afresh at each merge, and must be the same copy each time.
 */
export const authors: Migration = (db) => {
  db.exec('ALTER TABLE answers ADD COLUMN origin INTEGER');
  const own = db
    .prepare<[], { count: number; lastTime: number }>(
      `SELECT count(*) AS count, ifnull(max(time), 0) AS lastTime, total(time % 1000003) AS times,
         total((item * 7919 + class * 104729 + length(role)) * (item + class) % 1000003) AS classes,
         (SELECT min(created_at) FROM imports) AS imported
       FROM answers WHERE author = ''`,
    )
    .get();
  if (!own?.count) return;
  const id = createHash('sha256').update(JSON.stringify(own)).digest().readUIntBE(0, 6);
  const name = db.prepare("SELECT value ->> '$' FROM settings WHERE key = 'author'").pluck().get();
  db.prepare("INSERT INTO settings VALUES ('lineage', ?)").run(
    JSON.stringify([{ id, lastTime: own.lastTime, name, isLegacy: true }]),
  );
};
