import { statSync } from 'node:fs';
import { Cancelled, causeOf } from '../../api/errors';
import { openArchive } from './containers/archives';
import type { PageRef } from './decode/documents';
import { hasVideoName } from './file-names';
import { entryStamp, fileStamp } from './stamps';

type Place = Pick<PageRef, 'file' | 'entry' | 'page'>;

/** A ref with the size and stamp that the file has now, or why there is none. */
export type Located = PageRef | { reason: string };

/** Finds each file or archive entry, and keeps the archives open while `use` reads them. A plain file that has a stamp is trusted. */
export async function withLocated<Result>(
  places: (Place | PageRef)[],
  signal: AbortSignal,
  use: (located: Located[]) => Promise<Result>,
): Promise<Result> {
  const archives = new Map<string, ReturnType<typeof openArchive>>();
  async function locate(place: Place | PageRef): Promise<Located> {
    const { file, entry, page } = place;
    if (!entry) {
      if ('stamp' in place) return place;
      const stats = statSync(file);
      return { file, entry, page, bytes: stats.size, stamp: fileStamp(stats) };
    }
    if (!archives.has(file)) archives.set(file, openArchive(file, signal));
    const archive = await archives.get(file);
    const found = archive?.find(entry);
    if (!found || found.problem) return { reason: found?.problem ?? 'it is no longer in the archive' };
    const unpacked = hasVideoName(entry) ? await archive?.unpack(entry) : undefined;
    return { file, entry, page, bytes: found.bytes, stamp: entryStamp(found), slice: found.slice, unpacked };
  }
  const failed = (error: unknown): Located | Promise<never> =>
    error instanceof Cancelled ? Promise.reject(error) : { reason: causeOf(error) };
  try {
    return await use(await Promise.all(places.map((place) => locate(place).catch(failed))));
  } finally {
    for (const opening of await Promise.allSettled(archives.values()))
      if (opening.status === 'fulfilled') opening.value.release();
  }
}
