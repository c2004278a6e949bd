import { chunked, clamp, range } from '../../model/numeric/arrays';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import type { Decoded, FileRef } from './decode/files';
import { decodeBatch } from './decode-pool';
import { type Depth, type Levels, usualRange, widen } from './levels';
import type { Picture, Size } from './readers/document';

export interface Page<File> {
  source: File;
  page: number;
  /** Zero for a file that is one image. */
  pages: number;
}

export type ReadPage<File> = Page<File> & (Picture | { reason: string });

export interface Reading<File> {
  refOf(file: File): FileRef;
  /** The ranges kept from earlier imports. */
  levels: Levels;
  /** Told of the ranges that deep images need, before any is read with them. */
  onLevels?(levels: Levels): void;
  /** Asks for each image's `view` at this size. */
  view?: Size;
  /** Which of a file's pages are wanted. */
  wants?(file: File, page: number, pages: number): boolean;
  /** Told when a file turns out to have pages. */
  onPages?(wanted: number): void;
}

const BATCH_FILES = 128;
const BATCH_BYTES = 1e6;

function* batchesOf<File>(files: File[], bytesOf: (file: File) => number): Generator<File[]> {
  for (let start = 0, end = 0; start < files.length; start = end) {
    for (let bytes = 0; end < files.length && end - start < BATCH_FILES && bytes < BATCH_BYTES; end++)
      bytes += bytesOf(files[end]);
    yield files.slice(start, end);
  }
}

/** Decodes on every core and yields batches in the files' order, except that deep images with no range yet come last. */
export async function* readFiles<File>(job: JobContext, files: File[], reading: Reading<File>): AsyncGenerator<ReadPage<File>[]> {
  const waiting: Page<File>[] = [];
  const seen: Levels = {};

  async function* read(batches: Iterable<Page<File>[]>, levels: Levels): AsyncGenerator<ReadPage<File>[]> {
    const decode = async (batch: Page<File>[]): Promise<[Page<File>[], Decoded[]]> => {
      const refs = batch.map(({ source, page, pages }) => ({ ...reading.refOf(source), page: pages ? page : undefined }));
      return [batch, await decodeBatch(job, refs, levels, reading.view)];
    };
    for await (const [batch, results] of mapInOrder(batches, 3 * job.cores, decode)) {
      const ready: ReadPage<File>[] = [];
      for (const [i, result] of results.entries()) {
        const { source } = batch[i];
        if ('seen' in result) {
          seen[result.depth] = widen(seen[result.depth], result.seen);
          waiting.push(batch[i]);
        } else if ('pages' in result) {
          yield ready.splice(0);
          const { pages, pageValues } = result;
          const wanted = range(pages).filter((page) => reading.wants?.(source, page, pages) ?? true);
          reading.onPages?.(wanted.length);
          const perBatch = clamp(Math.floor(BATCH_BYTES / pageValues), 1, reading.view ? BATCH_FILES : 512);
          yield* read(
            chunked(
              wanted.map((page) => ({ source, page, pages })),
              perBatch,
            ),
            levels,
          );
        } else ready.push({ ...batch[i], ...result });
      }
      yield ready;
    }
  }

  function* wholeFiles(): Generator<Page<File>[]> {
    for (const batch of batchesOf(files, (file) => reading.refOf(file).bytes))
      yield batch.map((source) => ({ source, page: 0, pages: 0 }));
  }

  yield* read(wholeFiles(), reading.levels);
  // More than one round only if a file changed while it was being read.
  while (waiting.length > 0) {
    const levels = { ...reading.levels };
    for (const depth of Object.keys(seen) as Depth[])
      levels[depth] = usualRange(depth, widen(seen[depth], levels[depth] ?? { low: 0, high: 0 }));
    reading.onLevels?.(levels);
    yield* read(
      batchesOf(waiting.splice(0), ({ source, pages }) => reading.refOf(source).bytes / (pages || 1)),
      levels,
    );
  }
}
