import {
  closeSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import type { Database } from 'better-sqlite3';
import { version } from '../../../../package.json';
import { UserError } from '../../../model/user-error';
import type { Migrations } from './migration';

const CHUNK_BYTES = 2 ** 20;
/** SQLite stores nothing in these bytes and locks them instead, and Windows lets nobody read what is locked. */
const LOCKED = { offset: 2 ** 30, bytes: 512 };

/**
 * Copies a project that this process has locked. It reads from a descriptor that the caller keeps open, because
 * closing any descriptor of a file, as `copyFile` does, drops every POSIX lock that the process has on that file.
 */
function backUp(source: number, backup: string): void {
  const partial = `${backup}.partial`;
  const { size, mode } = fstatSync(source);
  const target = openSync(partial, 'w', mode);
  try {
    try {
      for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
        const chunk = Buffer.alloc(Math.min(CHUNK_BYTES, size - offset));
        let filled = offset === LOCKED.offset ? LOCKED.bytes : 0;
        while (filled < chunk.length) {
          const read = readSync(source, chunk, filled, chunk.length - filled, offset + filled);
          if (read === 0) throw new Error('it shrank while it was being copied');
          filled += read;
        }
        writeFileSync(target, chunk);
      }
      fsyncSync(target);
    } finally {
      closeSync(target);
    }
    renameSync(partial, backup);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

/** "SKMX", in the file's header. */
export const APPLICATION_ID = 0x534b4d58;

export const formatOf = (db: Database): number => db.pragma('user_version', { simple: true }) as number;

/** Brings a project to the newest format in one transaction. With `keepOld`, its old file is first copied beside it. */
export function migrate(db: Database, file: string, migrations: Migrations, keepOld: boolean): void {
  if (formatOf(db) > migrations.length)
    throw new UserError(`${file} was made by a newer version of Skewmix. Update Skewmix to open it.`);
  if (formatOf(db) === migrations.length) return;
  // SQLite can rebuild a table only while it does not enforce the keys that point to it.
  db.pragma('foreign_keys = OFF');
  const source = keepOld ? openSync(file, 'r') : null;
  try {
    db.transaction(() => {
      // Asked again under the lock: another process may have just done it.
      const from = formatOf(db);
      if (from >= migrations.length) return;
      if (source !== null && from > 0) backUp(source, `${file}.v${from}.backup`);
      for (const migration of migrations.slice(from).flat()) migration(db);
      if (db.prepare('PRAGMA foreign_key_check').get())
        throw new Error('its tables do not agree with each other');
      // For whoever has to find out what wrote a file.
      db.prepare("INSERT OR REPLACE INTO settings VALUES ('release', ?)").run(JSON.stringify(version));
      db.pragma(`application_id = ${APPLICATION_ID}`);
      db.pragma(`user_version = ${migrations.length}`);
    }).immediate();
  } finally {
    if (source !== null) closeSync(source);
  }
  db.pragma('foreign_keys = ON');
}
