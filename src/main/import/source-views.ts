// Images at a size for which a working copy is too small, read again from their sources.
import { statSync } from 'node:fs';
import { chunked, clamp } from '../../model/numeric/arrays';
import { readCopy } from '../store/items';
import type { Project } from '../store/project';
import { type Origin, readOrigin } from '../store/sources';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { Crashed } from '../workers/pool';
import type { Viewable } from './decode/tasks';
import { decodersOf } from './decode-pool';
import type { Levels } from './levels';
import type { Size } from './readers/document';
import { bytesInStamp } from './stamps';

const MOST_IN_BATCH = 32;

const isLossless = ({ encoding }: Origin): boolean => encoding === 'raw' || encoding === 'deflated';

function viewableOf(project: Project, id: number): Viewable {
  const origin = readOrigin(project, id);
  if (isLossless(origin)) return { copy: readCopy(project, id) };
  const { file, entry, page, pages, stamp, digest } = origin;
  const levels = { ...project.setting<Levels>('levels'), final: true };
  return { ref: { file, entry, stamp, bytes: bytesInStamp(stamp), page: pages ? page : undefined }, digest, levels };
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
    try {
      return await decodersOf(job).use(job.signal, (child) =>
        child.call('sourceViews', { items: batch.map((id) => viewableOf(project, id)), size }),
      );
    } catch (error) {
      if (!(error instanceof Crashed)) throw error;
      return batch.length === 1 ? [null] : (await Promise.all(batch.map((id) => renderBatch([id])))).flat();
    }
  }

  const wanted = [...ids];
  const batches = chunked(wanted, clamp(Math.ceil(wanted.length / job.cores), 1, MOST_IN_BATCH));
  const views: (Uint8Array | null)[] = [];
  for await (const batch of mapInOrder(batches, job.cores, renderBatch)) views.push(...batch);
  return views;
}

function isInPlace({ file, entry, stamp }: Origin): boolean {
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
    if (origin.encoding === 'jpeg' && !isInPlace(origin)) missing++;
  }
  return missing;
}
