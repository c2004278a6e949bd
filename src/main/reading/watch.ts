// Finds the files that come into some folders. The folders are looked through again and again, because a network
// share tells of no changes, and on Windows a folder that the system watches cannot be renamed.

import { opendir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../../api/errors';
import { writtenState } from './unwritten';
import { type FoundFile, walk } from './walk';

/** A file counts as written once its size and times have stood for this long. */
const SETTLE_MILLISECONDS = 1000;
/** One that ends in zeros may be waiting for the rest of its bytes, and must stand for this long. */
const PATIENCE_MILLISECONDS = 30_000;
const LOOK_EVERY_MILLISECONDS = 500;
const TURN_MILLISECONDS = 250;
/** A large folder is looked through for at most this share of the time, unless a file is settling. */
const LOOKING_SHARE = 0.1;

/** The names that programs give a file until they have finished it. */
const UNFINISHED = /(\.(part|partial|tmp|temp|crdownload|filepart|download)|~)$/i;

export interface WatchedFile extends FoundFile {
  /** Its folder's place among those that are watched. */
  source: number;
}

type Tell = (message: string) => void;

/** Tells when a folder goes, and when it returns. */
class Presence {
  private isLost = false;
  private device?: number;

  constructor(
    private readonly location: string,
    private readonly tell: Tell,
  ) {}

  private async whyLost(): Promise<string | null> {
    try {
      const stats = await stat(this.location);
      if (!stats.isDirectory()) return null;
      const folder = await opendir(this.location);
      const isEmpty = (await folder.read().finally(() => folder.close())) === null;
      // A drive that is taken away may leave an empty folder in its place.
      if (isEmpty && stats.dev !== (this.device ?? stats.dev)) return 'its drive is not connected';
      this.device = stats.dev;
      return null;
    } catch (error) {
      return causeOf(error);
    }
  }

  async check(): Promise<void> {
    const cause = await this.whyLost();
    if (cause && !this.isLost)
      this.tell(
        `The watched folder ${this.location} is lost: ${cause}. Watching will go on when it returns.`,
      );
    if (!cause && this.isLost) this.tell(`The watched folder ${this.location} is back.`);
    this.isLost = cause !== null;
  }
}

interface Sighting {
  stamp: string;
  since: number;
  /** Nothing more is done with it until it changes. */
  isDealtWith?: boolean;
}

/** Yields the files that are new or have changed, those that are there at the start included, until it is stopped. */
export async function* settledFiles(
  locations: string[],
  signal: AbortSignal,
  tell: Tell = () => {},
): AsyncGenerator<WatchedFile[]> {
  const seen = new Map<string, Sighting>();
  const presences = locations.map((location) => new Presence(location, tell));

  function isReady(path: string, file: FoundFile, sighting: Sighting): boolean {
    const stood = performance.now() - sighting.since;
    if (stood < SETTLE_MILLISECONDS) return false;
    const state = file.entry ? 'written' : writtenState(path);
    if (state === 'locked' || (state !== 'written' && stood < PATIENCE_MILLISECONDS)) return false;
    sighting.isDealtWith = true;
    if (state === 'unwritten') tell(`${path} is only partly written, and will be read when it is finished.`);
    return state !== 'unwritten';
  }

  while (!signal.aborted) {
    const began = performance.now();
    const settled: WatchedFile[] = [];
    let isSettling = false;
    for (const [source, location] of locations.entries())
      for await (const file of walk(location, signal)) {
        if ('reason' in file || file.bytes === 0 || UNFINISHED.test(file.below)) continue;
        const key = `${source}\0${file.below}\0${file.entry}`;
        if (seen.get(key)?.stamp !== file.stamp)
          seen.set(key, { stamp: file.stamp, since: performance.now() });
        const sighting = seen.get(key) as Sighting;
        if (sighting.isDealtWith) continue;
        if (isReady(join(location, file.below), file, sighting)) settled.push({ ...file, source });
        else isSettling = true;
      }
    const rest = isSettling
      ? 0
      : Math.max(LOOK_EVERY_MILLISECONDS, (performance.now() - began) / LOOKING_SHARE);
    const next = performance.now() + rest;
    yield settled;
    do {
      await sleep(TURN_MILLISECONDS);
      for (const presence of presences) await presence.check();
    } while (!signal.aborted && performance.now() < next);
  }
}
