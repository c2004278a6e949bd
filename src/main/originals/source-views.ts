// Images at a size for which a working copy is too small, read again from their sources.

import { statSync } from 'node:fs';
import { chunked, clamp } from '../../model/numeric/arrays';
import { isFrame } from '../formats/frames';
import type { Pixels } from '../formats/working-copy';
import type { Viewable } from '../reading/decode/tasks';
import { decodersOf } from '../reading/decode-pool';
import { type Located, withLocated } from '../reading/locate';
import type { Size } from '../reading/readers/document';
import { bytesInStamp, isAsStamped } from '../reading/stamps';
import { readCopy } from '../store/items/items';
import type { Project } from '../store/project/project';
import { type Origin, readingRules, readOrigin } from '../store/sources/sources';
import { inPlayingOrder } from '../store/sources/videos';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { Crashed } from '../workers/pool';
import { checkOriginals, placeOf } from './originals';

const MOST_IN_BATCH = 32;

function viewableOf(project: Project, id: number, origin: Origin, ref: Located | undefined): Viewable {
  if (origin.encoding === 'float64') return null;
  if (!ref) return { copy: readCopy(project, id) };
  if ('reason' in ref || ref.bytes !== bytesInStamp(origin.stamp)) return null;
  // Copying a file changes its time and nothing else. A frame has been checked by its video's bytes.
  return isFrame(origin) || isAsStamped(origin, ref.stamp) ? { ref } : { ref, digest: origin.digest };
}

/**
 * Each item's whole image stretched to `size`, as rows × cols × RGB: the bytes that `readFiles` gives as its `view`.
 * Null for a matrix, and where the source is needed but is missing, unreadable or changed.
 */
export async function renderSources(
  job: JobContext,
  project: Project,
  ids: Iterable<number>,
  size: Size,
): Promise<(Uint8Array | null)[]> {
  async function renderBatch(batch: number[]): Promise<(Uint8Array | null)[]> {
    const origins = batch.map((id) => readOrigin(project, id));
    // A region's own copy is large enough.
    const reduced = origins.filter(({ encoding, item }, i) => encoding === 'jpeg' && item === batch[i]);
    const frames = reduced.filter(isFrame);
    const states = await checkOriginals(job, project, frames);
    const changed = new Set(frames.filter((_, i) => states[i] !== 'same'));
    try {
      return await withLocated(reduced.map(placeOf), job.signal, (located) => {
        const items = batch.map((id, i) =>
          changed.has(origins[i])
            ? null
            : viewableOf(project, id, origins[i], located[reduced.indexOf(origins[i])]),
        );
        const levels = { ...readingRules(project), final: true };
        return decodersOf(job).use(job.signal, (child) => child.call('sourceViews', { items, levels, size }));
      });
    } catch (error) {
      if (!(error instanceof Crashed)) throw error;
      return batch.length === 1 ? [null] : (await Promise.all(batch.map((id) => renderBatch([id])))).flat();
    }
  }

  const wanted = [...ids];
  const ordered = inPlayingOrder(project, [...new Set(wanted)]);
  const batches = chunked(ordered, clamp(Math.ceil(ordered.length / job.cores), 1, MOST_IN_BATCH));
  const views = new Map<number, Uint8Array | null>();
  for await (const batch of mapInOrder(batches, job.cores, renderBatch))
    for (const view of batch) views.set(ordered[views.size], view);
  return wanted.map((id) => views.get(id) ?? null);
}

/** In its own proportions, and at most `side` pixels a side. */
export async function viewWithin(
  job: JobContext,
  project: Project,
  id: number,
  side: number,
): Promise<Pixels | null> {
  const origin = readOrigin(project, id);
  const copy = readCopy(project, id);
  const { width, height } = origin.item === id ? origin : { width: copy.cols, height: copy.rows };
  const [rows, cols] = [height, width].map((length) =>
    Math.ceil(length * Math.min(1, side / Math.max(width, height))),
  );
  const [data] = await renderSources(job, project, [id], { rows, cols });
  return data && { rows, cols, channels: 3, data };
}

function isInPlace({ file, entry, stamp }: Pick<Origin, 'file' | 'entry' | 'stamp'>): boolean {
  try {
    const { size } = statSync(file);
    return entry !== '' || size === bytesInStamp(stamp);
  } catch {
    return false;
  }
}

/** How many of these items need a source that is gone, or has another size. It opens no file. */
export function missingSources(project: Project, ids: Iterable<number>): number {
  let missing = 0;
  for (const id of ids) {
    const origin = readOrigin(project, id);
    if (origin.item === id && origin.encoding === 'jpeg' && (origin.missing || !isInPlace(origin))) missing++;
  }
  return missing;
}
