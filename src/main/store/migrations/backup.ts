import { closeSync, fstatSync, fsyncSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';

const CHUNK_BYTES = 2 ** 20;
/** SQLite stores nothing in these bytes and locks them instead, and Windows lets nobody read what is locked. */
const LOCKED = { offset: 2 ** 30, bytes: 512 };

/**
 * Copies a project that this process has locked. It reads from a descriptor that the caller keeps open, because
 * closing any descriptor of a file, as `copyFile` does, drops every POSIX lock that the process has on that file.
 */
export function backUp(source: number, backup: string): void {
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
