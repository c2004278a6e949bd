import { statSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled, causeOf, failedTo } from '../../api/errors';
import type { Skipped } from '../../api/imports';
import { naturalOrder } from '../store/answers/classes';
import { containerFor } from './containers';
import { openArchive } from './containers/archives';
import { isSystemPath } from './file-names';
import type { Guess } from './guesses';
import { entryStamp, fileStamp } from './stamps';

export interface FoundFile {
  /** Its path below the source, with `/`. Empty when the source is the file. */
  below: string;
  /** Its name within an archive, or ''. */
  entry: string;
  formerEntry?: string;
  bytes: number;
  /** Differs when the file has changed. */
  stamp: string;
  /** The class that its container gives to it, or to each of its pages. '' is none. */
  classes?: string[];
}

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

/** The walk lets other work in after this many files. */
const FILES_BETWEEN_PAUSES = 500;

export async function locateSource(given: string): Promise<{ name: string; location: string }> {
  const location = await realpath(given).catch((error) => Promise.reject(failedTo(`read ${given}`, error)));
  return { name: (basename(resolve(given)) || 'root').normalize('NFC'), location };
}

/**
 * The files under `location`, in an order that does not depend on the disk. It holds one listing for each level.
 * `onGuesses` is told what was assumed about an archive.
 */
export async function* walk(
  location: string,
  signal: AbortSignal,
  onGuesses?: (below: string, guesses: Guess[]) => void,
): AsyncGenerator<FoundFile | Skipped> {
  const seenFolders = new Set<string>();
  // Links wait until the end, so that a folder reached both ways keeps its real name.
  const links: string[] = [];
  const ahead = [''];

  async function enter(below: string): Promise<void> {
    const real = await realpath(join(location, below));
    if (seenFolders.has(real)) return;
    seenFolders.add(real);
    const entries = (await readdir(real, { withFileTypes: true }))
      .filter(({ name }) => !isSystemPath(name))
      .sort((a, b) => naturalOrder(a.name, b.name));
    for (const entry of entries) if (entry.isSymbolicLink()) links.push(joinPath(below, entry.name));
    for (const entry of entries.reverse()) if (!entry.isSymbolicLink()) ahead.push(joinPath(below, entry.name));
  }

  async function* archiveFiles(below: string): AsyncGenerator<FoundFile | Skipped> {
    const { entries, guesses, release } = await openArchive(join(location, below), signal);
    release();
    onGuesses?.(below, guesses);
    if (entries.length === 0) throw new Error('the archive holds no files');
    for (const found of [...entries].sort((a, b) => naturalOrder(a.name, b.name))) {
      const { name, formerName, bytes, classes, problem } = found;
      yield problem
        ? { path: joinPath(below, name), reason: problem }
        : { below, entry: name, formerEntry: formerName, bytes, stamp: entryStamp(found), classes };
    }
  }

  for (let visited = 0, linked = 0; ahead.length > 0 || linked < links.length; visited++) {
    if (visited % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    if (signal.aborted) throw new Cancelled();
    const below = ahead.pop() ?? links[linked++];
    try {
      const stats = statSync(join(location, below));
      if (stats.isDirectory()) await enter(below);
      else if (!stats.isFile()) throw new Error('it is not an ordinary file');
      else if (containerFor(below || location)) yield* archiveFiles(below);
      else yield { below, entry: '', bytes: stats.size, stamp: fileStamp(stats) };
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      yield { path: below, reason: causeOf(error) };
    }
  }
}
