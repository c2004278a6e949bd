// Temporary files, for archives that cannot be read in place. They last no longer than the process.
import { appendFileSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { causeOf } from '../../../api/errors';
import type { Slice } from './slices';

const PREFIX = 'skewmix-unpacked-';
/** A folder this old, whose process is gone, was left by a kill. */
const ABANDONED_MILLISECONDS = 3_600_000;

/** On Linux, /tmp is often held in memory. */
const temporaryFolder = (): string =>
  process.platform === 'linux' && !process.env.TMPDIR && existsSync('/var/tmp') ? '/var/tmp' : tmpdir();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // It is another user's, or still open. A later sweep may have more luck.
  }
}

function makeFolder(parent: string): string {
  for (const name of readdirSync(parent).filter((each) => each.startsWith(PREFIX))) {
    const age = Date.now() - (statSync(join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    if (age > ABANDONED_MILLISECONDS && !isRunning(Number.parseInt(name.slice(PREFIX.length), 10)))
      discard(join(parent, name));
  }
  const made = mkdtempSync(join(parent, `${PREFIX}${process.pid}-`));
  process.once('exit', () => discard(made));
  return made;
}

let folder: string | undefined;
let spools = 0;

function newFile(): string {
  if (!folder || !existsSync(folder)) {
    try {
      folder = makeFolder(temporaryFolder());
    } catch {
      folder = makeFolder(tmpdir());
    }
  }
  return join(folder, String(spools++));
}

export class Spool {
  readonly file = newFile();
  length = 0;

  /** `beforeWriting` may throw, to stop an archive that has grown too large. */
  constructor(private readonly beforeWriting: (bytes: number) => void) {}

  append(bytes: Uint8Array): Slice {
    this.beforeWriting(bytes.length);
    try {
      appendFileSync(this.file, bytes);
    } catch (error) {
      throw new Error(
        `it cannot be unpacked in ${folder}, because ${causeOf(error)}; unpack it yourself, and import the folder`,
      );
    }
    this.length += bytes.length;
    return { file: this.file, start: this.length - bytes.length, length: bytes.length };
  }

  discard(): void {
    discard(this.file);
  }
}
