// Finds the files that come into some folders. The folders are looked through again and again, because a network
// share tells of no changes. Where the system does tell, that only brings the next look forward.

import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from 'chokidar';
import { type FoundFile, walk } from './walk';

/** A file counts as written once its size and times have stood for this long. */
const SETTLE_MILLISECONDS = 1000;
const LOOK_EVERY_MILLISECONDS = 2000;
/** A large folder is looked through for at most this share of the time, unless the system has told of a change. */
const LOOKING_SHARE = 0.1;

/** The names that programs give a file until they have finished it. */
const UNFINISHED = /(\.(part|partial|tmp|temp|crdownload|filepart|download)|~)$/i;

export interface WatchedFile extends FoundFile {
  /** Its folder's place among those that are watched. */
  source: number;
}

/** Yields the files that are new or have changed, those that are there at the start included, until it is stopped. */
export async function* settledFiles(locations: string[], signal: AbortSignal): AsyncGenerator<WatchedFile[]> {
  const seen = new Map<string, { stamp: string; since: number | null }>();
  let hasNews = false;
  const noteNews = (): void => {
    hasNews = true;
  };
  // A watch on every file would use up the system's allowance, and its folder's tells of it anyway.
  const watcher = watch(locations, { ignoreInitial: true, ignored: (_, stats) => stats?.isFile() === true });
  watcher.on('raw', noteNews).on('error', noteNews);
  try {
    while (!signal.aborted) {
      const began = performance.now();
      const settled = [] as WatchedFile[];
      hasNews = false;
      for (const [source, location] of locations.entries())
        for await (const file of walk(location, signal)) {
          if ('reason' in file || file.bytes === 0 || UNFINISHED.test(file.below)) continue;
          const key = `${source}\0${file.below}\0${file.entry}`;
          const now = performance.now();
          const last = seen.get(key);
          if (last?.stamp !== file.stamp) seen.set(key, { stamp: file.stamp, since: now });
          else if (last.since === null) continue;
          else if (now - last.since >= SETTLE_MILLISECONDS) {
            last.since = null;
            settled.push({ ...file, source });
            continue;
          }
          noteNews();
        }
      const next =
        performance.now() + Math.max(LOOK_EVERY_MILLISECONDS, (performance.now() - began) / LOOKING_SHARE);
      yield settled;
      do await sleep(SETTLE_MILLISECONDS / 4);
      while (!hasNews && !signal.aborted && performance.now() < next);
    }
  } finally {
    await watcher.close();
  }
}
