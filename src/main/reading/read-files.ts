import type { Range } from '../../api/imports';
import { clamp, range } from '../../model/numeric/arrays';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import type { Decoded } from './decode/files';
import { decodeBatch } from './decode-pool';
import type { Depth, Levels } from './levels';
import type { Page, Reading, ReadPage } from './pages';
import { type FoundVideo, readVideos } from './video/read-videos';

/** A batch is small enough to keep every core busy, and large enough that sending it costs little. */
const BATCH = { files: 128, pages: 512, bytes: 1e6 };
const BATCHES_PER_CORE = 3;

async function* batchesOf<File>(
  pages: Iterable<Page<File>> | AsyncIterable<Page<File>>,
  reading: Reading<File>,
): AsyncGenerator<Page<File>[]> {
  const batch: Page<File>[] = [];
  let bytes = 0;
  for await (const page of pages) {
    bytes += reading.refOf(page.source).bytes / (page.pages || 1);
    if (batch.push(page) < BATCH.files && bytes < BATCH.bytes) continue;
    yield batch.splice(0);
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

function* batchesOfStack<File>(
  source: File,
  pages: number,
  wanted: number[],
  size: number,
): Generator<Page<File>[]> {
  for (let from = 0; from < wanted.length; from += size)
    yield wanted.slice(from, from + size).map((page) => ({ source, page, pages }));
}

/** Decodes on every core and yields batches in the files' order, except that videos, and deep images with no final range, come last. */
export async function* readFiles<File>(
  job: JobContext,
  files: Iterable<File> | AsyncIterable<File>,
  reading: Reading<File>,
): AsyncGenerator<ReadPage<File>[]> {
  const waiting: Page<File>[] = [];
  const videos: FoundVideo<File>[] = [];
  const seen: Record<Depth, Range[]> = { integer: [], float: [] };

  async function* read(
    batches: Iterable<Page<File>[]> | AsyncIterable<Page<File>[]>,
    levels: Levels,
  ): AsyncGenerator<ReadPage<File>[]> {
    const decode = async (batch: Page<File>[]): Promise<[Page<File>[], Decoded[]]> => {
      const refs = batch.map(({ source, page, pages }) => ({
        ...reading.refOf(source),
        page: pages ? page : undefined,
      }));
      return [batch, await decodeBatch(job, refs, levels, reading.view)];
    };
    for await (const [batch, results] of mapInOrder(batches, BATCHES_PER_CORE * job.cores, decode)) {
      const ready: ReadPage<File>[] = [];
      for (const [i, result] of results.entries()) {
        const { source } = batch[i];
        const isNewFile = batch[i].pages === 0 && !('reason' in result);
        const reason = isNewFile
          ? reading.refuses?.(source, 'matrix' in result ? result.matrix : undefined)
          : undefined;
        if (reason) ready.push({ ...batch[i], reason });
        else if ('demuxer' in result) videos.push({ source, ...result });
        else if ('seen' in result) {
          if (result.seen) seen[result.depth].push(result.seen);
          waiting.push(batch[i]);
          reading.onWaiting?.(waiting.length);
        } else if ('pageValues' in result) {
          yield ready.splice(0);
          const { pages, pageValues } = result;
          const wanted = range(pages).filter((page) => reading.wants?.(source, page, pages) ?? true);
          reading.onPages?.(wanted.length);
          const perBatch = clamp(
            Math.floor(BATCH.bytes / pageValues),
            1,
            reading.view ? BATCH.files : BATCH.pages,
          );
          yield* read(batchesOfStack(source, pages, wanted, perBatch), levels);
        } else ready.push({ ...batch[i], ...result });
      }
      yield ready;
    }
  }

  async function* wholeFiles(): AsyncGenerator<Page<File>> {
    for await (const source of files) yield { source, page: 0, pages: 0 };
  }

  yield* read(batchesOf(wholeFiles(), reading), reading.levels);
  yield* readVideos(job, videos, reading);
  if (waiting.length > 0)
    yield* read(batchesOf(waiting, reading), {
      ...((await reading.chooseLevels?.(seen)) ?? reading.levels),
      final: true,
    });
}
