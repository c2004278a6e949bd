import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { naturalOrder } from '../../api/class-names';
import { Cancelled, causeOf, failedTo } from '../../api/errors';
import type { Skipped } from '../../api/imports';
import { pathBelow, realPath } from '../home/real-path';
import { containerFor } from './containers';
import { openArchive } from './containers/archives';
import { isSidecarName, isSystemPath } from './file-names';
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
  /** It is a link to a file that the walk also comes to. */
  isSecondName?: boolean;
}

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

export const pathOf = ({ below, entry }: FoundFile): string => joinPath(below, entry);

/** The walk lets other work in after this many files. */
const FILES_BETWEEN_PAUSES = 500;
/** What iCloud leaves of a file that it has taken off the disk. */
const PLACEHOLDER = /(?<=^|\/)\.([^/]+)\.icloud$/;

export function locateSource(given: string): { name: string; location: string } {
  try {
    return { name: (basename(resolve(given)) || 'root').normalize('NFC'), location: realPath(given) };
  } catch (error) {
    throw failedTo(`read ${given}`, error);
  }
}

/**
 * The files under `location`, in an order that does not depend on the disk. It holds one listing for each level.
 * `onGuesses` is told what was assumed about an archive. `encoding` is for names that do not say which they have.
 */
export async function* walk(
  location: string,
  signal: AbortSignal,
  onGuesses?: (below: string, guesses: Guess[]) => void,
  encoding?: string,
): AsyncGenerator<FoundFile | Skipped> {
  const seenFolders = new Set<string>();
  // Links wait until the end, so that a folder reached both ways keeps its real name.
  const links: string[] = [];
  const ahead = [''];

  async function enter(below: string): Promise<void> {
    const real = realPath(join(location, below));
    if (seenFolders.has(real)) return;
    seenFolders.add(real);
    const entries = (await readdir(real, { withFileTypes: true }))
      .filter(({ name }) => PLACEHOLDER.test(name) || !(isSystemPath(name) || isSidecarName(name)))
      .sort((a, b) => naturalOrder(a.name, b.name));
    for (const entry of entries) if (entry.isSymbolicLink()) links.push(joinPath(below, entry.name));
    for (const entry of entries.reverse())
      if (!entry.isSymbolicLink()) ahead.push(joinPath(below, entry.name));
  }

  function isWalked(link: string): boolean {
    const target = pathBelow(location, realPath(join(location, link)));
    return target !== null && !isSystemPath(target);
  }

  async function* archiveFiles(below: string): AsyncGenerator<FoundFile | Skipped> {
    const { entries, guesses, release } = await openArchive(join(location, below), signal);
    release();
    onGuesses?.(below, guesses);
    if (entries.length === 0) throw new Error('the archive holds no files');
    for (const found of [...entries].sort((a, b) => naturalOrder(a.name, b.name))) {
      const { formerName, bytes, classes, problem } = found;
      const name = (encoding && found.nameIn?.(encoding)) || found.name;
      yield problem
        ? { path: joinPath(below, name), reason: problem }
        : { below, entry: name, formerEntry: formerName, bytes, stamp: entryStamp(found), classes };
    }
  }

  for (let visited = 0, linked = 0; ahead.length > 0 || linked < links.length; visited++) {
    if (visited % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    if (signal.aborted) throw new Cancelled();
    const isLink = ahead.length === 0;
    const below = ahead.pop() ?? links[linked++];
    if (PLACEHOLDER.test(below)) {
      yield {
        path: below.replace(PLACEHOLDER, '$1'),
        reason: 'it is only in the cloud; download it, and import again',
      };
      continue;
    }
    try {
      const stats = statSync(join(location, below));
      if (stats.isDirectory()) await enter(below);
      else if (!stats.isFile()) throw new Error('it is not an ordinary file');
      else if (containerFor(below || location)) yield* archiveFiles(below);
      else
        yield {
          below,
          entry: '',
          bytes: stats.size,
          stamp: fileStamp(stats),
          ...(isLink && isWalked(below) && { isSecondName: true }),
        };
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      yield { path: below, reason: causeOf(error) };
    }
  }
}
