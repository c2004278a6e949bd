import { chunked, clamp } from '../../model/numeric/arrays';
import type { WorkingCopy } from '../formats/working-copy';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { Crashed, type Pool } from '../workers/pool';
import type { PageRef } from './decode/documents';
import type { Decoded } from './decode/files';
import type { Rendering } from './decode/render';
import type { DecodeTasks } from './decode/tasks';
import type { Levels } from './levels';
import { withLocated } from './locate';
import type { Size } from './readers/document';

export const decodersOf = (job: JobContext): Pool<DecodeTasks> =>
  job.decoders as unknown as Pool<DecodeTasks>;

/** A crash is narrowed down to the file that caused it, and costs that file alone. */
async function decodeLocated(
  job: JobContext,
  refs: PageRef[],
  levels: Levels,
  view?: Size,
  retried = false,
): Promise<Decoded[]> {
  try {
    return await decodersOf(job).use(job.signal, (child) => child.call('decode', { refs, levels, view }));
  } catch (error) {
    if (!(error instanceof Crashed)) throw error;
    if (retried) return [{ reason: 'it crashed the image decoder' }];
    const results: Decoded[] = [];
    for (const ref of refs) results.push(...(await decodeLocated(job, [ref], levels, view, true)));
    return results;
  }
}

export const decodeBatch = (
  job: JobContext,
  refs: PageRef[],
  levels: Levels,
  view?: Size,
): Promise<Decoded[]> =>
  withLocated(refs, job.signal, async (located) => {
    const found = located.flatMap((ref) => ('reason' in ref ? [] : ref));
    const results = (await decodeLocated(job, found, levels, view)).values();
    return located.map((ref) => ('reason' in ref ? ref : (results.next().value as Decoded)));
  });

/** Items at one size, one after another. Copies are fetched only as they are needed. */
export async function renderItems<Key>(
  job: JobContext,
  keys: readonly Key[],
  copyOf: (key: Key) => WorkingCopy,
  rendering: Rendering,
  onProgress?: (done: number) => void,
): Promise<Uint8Array> {
  const size = rendering.rows * rendering.cols * rendering.channels;
  const out = new Uint8Array(keys.length * size);
  const renderBatch = async (batch: Key[]): Promise<Uint8Array> => {
    const copies = batch.map(copyOf);
    const isReady = ({ encoding, rows, cols, channels }: WorkingCopy): boolean =>
      encoding === 'raw' &&
      rows === rendering.rows &&
      cols === rendering.cols &&
      channels === rendering.channels;
    if (copies.every(isReady)) return Buffer.concat(copies.map(({ data }) => data));
    return decodersOf(job).use(job.signal, (child) => child.call('render', { copies, rendering }));
  };
  let filled = 0;
  for await (const bytes of mapInOrder(
    chunked(keys, clamp(Math.ceil(keys.length / 8), 32, 256)),
    2 * job.cores,
    renderBatch,
  )) {
    out.set(bytes, filled);
    filled += bytes.length;
    onProgress?.(filled / size);
  }
  return out;
}
