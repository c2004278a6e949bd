import { type Stats, statSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { LIMITS } from '../../api/limits';
import type { Skipped } from '../../api/replies';
import { UserError } from '../../model/user-error';
import { number } from '../../model/wording';
import { Cancelled, causeOf, failedTo } from '../failures';
import { naturalOrder } from '../store/classes';
import { openArchive } from './archive';

export interface FoundFile {
  /** Its path below the source, with `/`. Empty when the source is the file. */
  below: string;
  /** Its name within a zip archive, or ''. */
  entry: string;
  bytes: number;
  /** Differs when the file has changed. */
  stamp: string;
}

/** One folder or file that the user gave. */
export interface Source {
  name: string;
  location: string;
  files: FoundFile[];
  /** With paths below the source. */
  skipped: Skipped[];
}

const SYSTEM_NAMES = /^(\..*|thumbs\.db|ehthumbs\.db|desktop\.ini|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information|Icon\r|.*\.skewmix(-journal)?)$/is;

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

const isClimb = (name: string): boolean => name === '.' || name === '..';

async function addArchive(source: Source, below: string): Promise<void> {
  const archive = await openArchive(join(source.location, below)).catch((error) => {
    throw new Error(`the zip archive cannot be read (${causeOf(error)})`);
  });
  archive.close();
  if (archive.unpackedBytes > LIMITS.archiveBytes) throw new Error(`it unpacks to more than the limit of ${LIMITS.archiveBytes / 1e9} GB`);
  for (const [entry, { bytes, crc }] of [...archive.entries].sort(([a], [b]) => naturalOrder(a, b))) {
    const hidden = entry.split('/').some((name) => !isClimb(name) && SYSTEM_NAMES.test(name));
    if (!hidden) source.files.push({ below, entry, bytes, stamp: `${bytes} ${crc}` });
  }
}

async function walkSource(given: string, signal: AbortSignal, onFound: (count: number) => void): Promise<Source> {
  const location = await realpath(given).catch((error) => {
    throw failedTo(`read ${given}`, error);
  });
  const source: Source = { name: (basename(resolve(given)) || 'root').normalize('NFC'), location, files: [], skipped: [] };
  const seenFolders = new Set<string>();
  // Links wait until the end, so that a folder reached both ways keeps its real name.
  const links: string[] = [];

  async function visitFolder(below: string): Promise<void> {
    const real = await realpath(join(location, below));
    if (seenFolders.has(real)) return;
    seenFolders.add(real);
    const entries = await readdir(real, { withFileTypes: true });
    for (const [i, entry] of entries.sort((a, b) => naturalOrder(a.name, b.name)).entries()) {
      if (i % 500 === 0) {
        await setImmediate();
        if (signal.aborted) throw new Cancelled();
        onFound(source.files.length);
      }
      if (SYSTEM_NAMES.test(entry.name)) continue;
      if (entry.isSymbolicLink()) links.push(joinPath(below, entry.name));
      else await visit(joinPath(below, entry.name));
    }
  }

  async function visit(below: string): Promise<void> {
    try {
      const stats: Stats = statSync(join(location, below));
      if (stats.isDirectory()) await visitFolder(below);
      else if (!stats.isFile()) throw new Error('it is not an ordinary file');
      else if (/\.zip$/i.test(below || source.name)) await addArchive(source, below);
      else source.files.push({ below, entry: '', bytes: stats.size, stamp: `${stats.size} ${stats.mtimeMs}` });
    } catch (error) {
      if (error instanceof UserError) throw error;
      source.skipped.push({ path: below, reason: causeOf(error) });
    }
    if (source.files.length > LIMITS.items) throw new UserError(`${given} holds more than the limit of ${number(LIMITS.items)} files. Import a part of it.`);
  }

  await visit('');
  for (const link of links) await visit(link);
  return source;
}

/** Lists the files under each source, in an order that does not depend on the disk. */
export async function walkSources(given: string[], signal: AbortSignal, onFound: (count: number) => void = () => {}): Promise<Source[]> {
  const sources = new Map<string, Source>();
  let before = 0;
  for (const path of given) {
    const source = await walkSource(path, signal, (count) => onFound(before + count));
    before += source.files.length;
    if (!sources.has(source.location)) sources.set(source.location, source);
  }
  return [...sources.values()];
}
