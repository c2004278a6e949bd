import { statSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled, causeOf, failedTo } from '../../api/errors';
import type { Skipped } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { naturalOrder } from '../store/classes';
import { openArchive } from './containers/zip';
import { entryStamp, fileStamp } from './stamps';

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

const SYSTEM_NAMES =
  /^(\..*|thumbs\.db|ehthumbs\.db|desktop\.ini|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information|Icon\r|.*\.skewmix(-journal)?)$/is;

export const joinPath = (...parts: string[]): string => parts.filter(Boolean).join('/');

const isClimb = (name: string): boolean => name === '.' || name === '..';

async function archiveFiles(location: string, below: string): Promise<FoundFile[]> {
  const archive = await openArchive(join(location, below)).catch((error) => {
    throw new Error(`the zip archive cannot be read (${causeOf(error)})`);
  });
  archive.close();
  if (archive.unpackedBytes > LIMITS.archiveBytes)
    throw new Error(`it unpacks to more than the limit of ${LIMITS.archiveBytes / 1e9} GB`);
  return [...archive.entries]
    .filter(([entry]) => entry.split('/').every((name) => isClimb(name) || !SYSTEM_NAMES.test(name)))
    .sort(([a], [b]) => naturalOrder(a, b))
    .map(([entry, found]) => ({ below, entry, bytes: found.bytes, stamp: entryStamp(found) }));
}

export async function locateSource(given: string): Promise<Pick<Source, 'name' | 'location'>> {
  const location = await realpath(given).catch((error) => Promise.reject(failedTo(`read ${given}`, error)));
  return { name: (basename(resolve(given)) || 'root').normalize('NFC'), location };
}

/** The files under `location`, in an order that does not depend on the disk. It holds one listing for each level. */
export async function* walk(location: string, signal: AbortSignal): AsyncGenerator<FoundFile | Skipped> {
  const seenFolders = new Set<string>();
  // Links wait until the end, so that a folder reached both ways keeps its real name.
  const links: string[] = [];
  const ahead = [''];

  async function enter(below: string): Promise<void> {
    const real = await realpath(join(location, below));
    if (seenFolders.has(real)) return;
    seenFolders.add(real);
    const entries = (await readdir(real, { withFileTypes: true }))
      .filter(({ name }) => !SYSTEM_NAMES.test(name))
      .sort((a, b) => naturalOrder(a.name, b.name));
    for (const entry of entries) if (entry.isSymbolicLink()) links.push(joinPath(below, entry.name));
    for (const entry of entries.reverse()) if (!entry.isSymbolicLink()) ahead.push(joinPath(below, entry.name));
  }

  for (let visited = 0, linked = 0; ahead.length > 0 || linked < links.length; visited++) {
    if (visited % 500 === 0) await setImmediate();
    if (signal.aborted) throw new Cancelled();
    const below = ahead.pop() ?? links[linked++];
    try {
      const stats = statSync(join(location, below));
      if (stats.isDirectory()) await enter(below);
      else if (!stats.isFile()) throw new Error('it is not an ordinary file');
      else if (/\.zip$/i.test(below || location)) yield* await archiveFiles(location, below);
      else yield { below, entry: '', bytes: stats.size, stamp: fileStamp(stats) };
    } catch (error) {
      yield { path: below, reason: causeOf(error) };
    }
  }
}

export async function walkSources(given: string[], signal: AbortSignal, onFound: (count: number) => void): Promise<Source[]> {
  const sources = new Map<string, Source>();
  let count = 0;
  for (const path of given) {
    const source: Source = { ...(await locateSource(path)), files: [], skipped: [] };
    if (sources.has(source.location)) continue;
    sources.set(source.location, source);
    for await (const found of walk(source.location, signal)) {
      if ('reason' in found) source.skipped.push(found);
      else source.files.push(found);
      if (++count % 500 === 0) onFound(count);
      if (count > LIMITS.items)
        throw new UserError(`${path} takes the import past the limit of ${number(LIMITS.items)} files. Import a part of it.`);
    }
  }
  return [...sources.values()];
}
