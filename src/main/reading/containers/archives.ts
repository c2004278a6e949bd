// Opens an archive with all that are within it, and keeps it open while it is in use.
import { statSync } from 'node:fs';
import { Cancelled, causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { number } from '../../../api/wording';
import { isSidecarName, isSystemPath } from '../file-names';
import type { Guess } from '../guesses';
import { fileStamp } from '../stamps';
import { ENCODINGS, textOf } from '../text';
import { containerFor } from '.';
import type { Container, Entry, Unpacking } from './container';
import { readSlice, streamSlice } from './slices';
import { Spool } from './spool';

export interface Archive {
  /** Those of an inner archive are named as if it were a folder: `train.zip/a.png`. */
  entries: Entry[];
  find(name: string): Entry | undefined;
  /** A temporary file with this entry's bytes, for a program that reads only files. It lasts while the archive is open. */
  unpack(name: string): Promise<string>;
  guesses: Guess[];
}

/** It stops the outermost archive, where any other failure costs only an inner one. */
class OverLimit extends Error {}

/** Below this, no archive is refused for how tightly it is packed. */
const ALWAYS_SPOOLED_BYTES = 200e6;
/** Archives that are not in use are closed, oldest first, when those open hold more than this. */
const KEPT = { spooledBytes: 4e9, entries: 200_000, milliseconds: 600_000 };

/** WebDataset keeps each image's class beside it, in a file of the same name up to its first dot. */
async function withSidecarClasses(entries: Entry[]): Promise<Entry[]> {
  const keyOf = (name: string): string => name.replace(/\.[^/]*$/, '');
  const classes = new Map<string, string>();
  for (const { name, slice, bytes, problem } of entries)
    if (/\.cls$/i.test(name) && !problem && bytes <= LIMITS.classNameLength)
      classes.set(keyOf(name), textOf(await readSlice(slice, bytes)).trim());
  return entries.flatMap((entry) => {
    const given = classes.size > 0 ? classes.get(keyOf(entry.name)) : undefined;
    return isSidecarName(entry.name)
      ? []
      : given === undefined
        ? entry
        : { ...entry, classes: [given === '-1' ? '' : given] };
  });
}

/** A project keeps an entry's name in the encoding that was chosen, or guessed, when it was imported. */
function finderInOtherEncodings(entries: Entry[]): (name: string) => Entry | undefined {
  const unmarked = entries.filter(({ nameIn }) => nameIn);
  let lastFound = new Map<string | undefined, Entry>();
  return (name) => {
    for (const encoding of lastFound.has(name) ? [] : ENCODINGS) {
      const byName = new Map(unmarked.map((entry) => [entry.nameIn?.(encoding), entry]));
      if (!byName.has(name)) continue;
      lastFound = byName;
      break;
    }
    return lastFound.get(name);
  };
}

const nested = (outer: Entry, inner: Entry): Entry => ({
  ...inner,
  name: `${outer.name}/${inner.name}`,
  formerName: undefined,
  nameIn:
    (outer.nameIn || inner.nameIn) &&
    ((encoding) => [outer, inner].map((each) => each.nameIn?.(encoding) ?? each.name).join('/')),
});

async function copyEntry({ slice, bytes }: Entry, spool: Spool): Promise<string> {
  spool.append(new Uint8Array());
  for await (const piece of await streamSlice(slice)) {
    if (spool.length + piece.length > bytes)
      throw new Error('the archive is damaged: this entry is larger than it says');
    spool.append(piece);
  }
  return spool.file;
}

class OpenArchive implements Unpacking {
  users = 0;
  entries = 0;
  spooledBytes = 0;
  readonly listed: Promise<Archive>;
  private bytes = 0;
  private readonly spools: Spool[] = [];
  private readonly unpacked = new Map<Entry, Promise<string>>();
  private readonly guesses = new Map<string, Guess>();

  constructor(
    file: string,
    container: Container,
    private readonly packedBytes: number,
    private readonly signal: AbortSignal,
  ) {
    this.listed = this.list(file, container, 1).then((found) => {
      // Where a name comes twice, the later one stands, as it would on unpacking.
      const byName = new Map(found.map((entry) => [entry.name, entry]));
      const byFormerName = new Map(
        found.flatMap((entry) => (entry.formerName ? [[entry.formerName, entry]] : [])),
      );
      const findInOtherEncoding = finderInOtherEncodings(found);
      const find = (name: string): Entry | undefined =>
        byName.get(name) ?? byFormerName.get(name) ?? findInOtherEncoding(name);
      const unpack = (name: string): Promise<string> => this.unpack(find(name));
      return { entries: [...byName.values()], find, unpack, guesses: [...this.guesses.values()] };
    });
  }

  claim = (entries: number, bytes: number): void => {
    if (this.signal.aborted) throw new Cancelled();
    this.entries += entries;
    this.bytes += bytes;
    if (!(this.bytes <= LIMITS.archiveBytes))
      throw new OverLimit(`it unpacks to more than the limit of ${LIMITS.archiveBytes / 1e9} GB`);
    if (this.entries > LIMITS.archiveEntries)
      throw new OverLimit(`it holds more than the limit of ${number(LIMITS.archiveEntries)} files`);
  };

  spool = (): Spool => this.spoolUntil(this.signal);

  private spoolUntil(signal?: AbortSignal): Spool {
    const spool = new Spool((bytes) => {
      if (signal?.aborted) throw new Cancelled();
      this.spooledBytes += bytes;
      if (this.spooledBytes > Math.max(ALWAYS_SPOOLED_BYTES, LIMITS.archiveRatio * this.packedBytes))
        throw new OverLimit(
          `it unpacks to more than the limit of ${LIMITS.archiveRatio} times its size; unpack it yourself, and import the folder`,
        );
    });
    this.spools.push(spool);
    return spool;
  }

  /** Other tasks share the file, long after the one that opened the archive may have been cancelled. */
  private async unpack(entry: Entry | undefined): Promise<string> {
    if (!entry) throw new Error('it is no longer in the archive');
    const file = this.unpacked.get(entry) ?? copyEntry(entry, this.spoolUntil());
    this.unpacked.set(entry, file);
    file.catch(() => this.unpacked.delete(entry));
    return file;
  }

  guess = (guess: Guess): void => void this.guesses.set(guess.code, guess);

  private async listInner(entry: Entry, container: Container, depth: number): Promise<Entry[]> {
    try {
      if (depth > LIMITS.archiveDepth)
        throw new Error(`it is an archive nested more than the limit of ${LIMITS.archiveDepth} deep`);
      const inner = await this.list(await copyEntry(entry, this.spool()), container, depth);
      return inner.map((each) => nested(entry, each));
    } catch (error) {
      if (error instanceof OverLimit || error instanceof Cancelled) throw error;
      return [{ ...entry, problem: causeOf(error) }];
    }
  }

  private async list(file: string, container: Container, depth: number): Promise<Entry[]> {
    const entries: (Entry | Entry[])[] = [];
    for (const entry of await container.list(file, this)) {
      if (isSystemPath(entry.name)) continue;
      const inner = entry.problem ? undefined : containerFor(entry.name);
      entries.push(inner ? await this.listInner(entry, inner, depth + 1) : entry);
    }
    return withSidecarClasses(entries.flat());
  }

  close(): void {
    for (const spool of this.spools) spool.discard();
  }
}

/** By file and stamp, the least recently used first. */
const opened = new Map<string, OpenArchive>();
let closing: NodeJS.Timeout | undefined;

function closeIdle(kept = KEPT): void {
  let bytes = 0;
  let entries = 0;
  for (const [key, archive] of [...opened].reverse()) {
    bytes += archive.spooledBytes;
    entries += archive.entries;
    if (archive.users > 0 || (bytes <= kept.spooledBytes && entries <= kept.entries)) continue;
    archive.close();
    opened.delete(key);
  }
}

/** Its entries' slices can be read until it is released. Failures are clauses. */
export async function openArchive(file: string, signal: AbortSignal): Promise<Archive & { release(): void }> {
  const stats = statSync(file);
  const key = `${file}\0${fileStamp(stats)}`;
  let archive = opened.get(key);
  if (!archive) {
    const container = containerFor(file);
    if (!container) throw new Error('it is no longer named as an archive');
    closeIdle();
    archive = new OpenArchive(file, container, stats.size, signal);
  }
  const held = archive;
  opened.delete(key);
  opened.set(key, held);
  held.users++;
  function release(): void {
    held.users--;
    clearTimeout(closing);
    closing = setTimeout(() => closeIdle({ ...KEPT, entries: -1 }), KEPT.milliseconds).unref();
  }
  try {
    return { ...(await held.listed), release };
  } catch (error) {
    held.close();
    if (opened.get(key) === held) opened.delete(key);
    // The task that began to open it was cancelled, and this one was not.
    if (error instanceof Cancelled && !signal.aborted) return openArchive(file, signal);
    throw error;
  }
}
