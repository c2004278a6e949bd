import { join } from 'node:path';
import type { Skipped } from '../../api/imports';
import { chunked } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { type ModelInput, modelScorer, type Scorer } from '../features/apply-model';
import type { FileRef } from '../import/decode/files';
import { distinctName, itemPath } from '../import/item-paths';
import { readFiles } from '../import/read-files';
import { type FoundFile, joinPath, locateSource, walk } from '../import/walk';
import type { Predictions } from '../store/later-predictions';
import type { LoadedModel } from '../store/model-file';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { predictionsOf } from './predictions';

/** Part `index` of `count`, from 1. */
export interface Shard {
  index: number;
  count: number;
}

interface NewFile extends FoundFile {
  rootName: string;
  location: string;
}

interface NewItem extends ModelInput {
  path: string;
}

const FILES_AT_ONCE = 4096;
const STACK_NAME = /(\.npy|\.gz|\.idx\d?|ubyte)$/i;

/** By its path alone, so that no shard needs to know what the others see. */
const inShard = (path: string, { index, count }: Shard): boolean => (mixSeed(Buffer.from(path)) >>> 0) % count === index - 1;

async function* newFiles(job: JobContext, sources: string[], shard: Shard, skipped: Skipped[]): AsyncGenerator<NewFile[]> {
  const names = new Set<string>();
  const locations = new Set<string>();
  const files: NewFile[] = [];
  for (const given of sources) {
    const { name, location } = await locateSource(given);
    if (locations.has(location)) continue;
    const rootName = distinctName(name, (candidate) => names.has(candidate));
    names.add(rootName);
    locations.add(location);
    for await (const found of walk(location, job.signal)) {
      const path = 'reason' in found ? joinPath(rootName, found.path) : itemPath(rootName, found);
      // Every shard opens a stack, and takes its own share of the pages.
      if (!inShard(path, shard) && ('reason' in found || !STACK_NAME.test(path))) continue;
      if ('reason' in found) skipped.push({ path, reason: found.reason });
      else if (files.push({ ...found, rootName, location }) === FILES_AT_ONCE) yield files.splice(0);
    }
  }
  yield files;
}

async function* newItems(
  job: JobContext,
  model: LoadedModel,
  scorer: Scorer,
  sources: string[],
  shard: Shard,
  skipped: Skipped[],
): AsyncGenerator<NewItem[]> {
  const isOurs = (file: NewFile, page: number, pages: number): boolean =>
    !STACK_NAME.test(itemPath(file.rootName, file)) || inShard(itemPath(file.rootName, file, page, pages), shard);
  for await (const files of newFiles(job, sources, shard, skipped)) {
    const refOf = ({ location, below, entry, bytes, stamp }: NewFile): FileRef => ({
      file: join(location, below),
      entry,
      bytes,
      stamp,
    });
    for await (const pages of readFiles(job, files, {
      refOf,
      levels: { ...model.levels, final: true },
      wants: isOurs,
      view: scorer.view,
    })) {
      const items: NewItem[] = [];
      for (const page of pages.filter(({ source, page, pages }) => isOurs(source, page, pages))) {
        const path = itemPath(page.source.rootName, page.source, page.page, page.pages);
        if ('reason' in page) skipped.push({ path, reason: page.reason });
        else {
          const reason = scorer.refusal(page.copy);
          if (reason) skipped.push({ path, reason });
          else items.push({ path, copy: page.copy, view: page.view });
        }
      }
      yield* chunked(items, scorer.batchSize);
    }
  }
}

/** Streams new images through a model, with exactly the preprocessing of its fit. What cannot be read is added to `skipped`. */
export async function* predictSources(
  job: JobContext,
  model: LoadedModel,
  sources: string[],
  shard: Shard,
  skipped: Skipped[],
): AsyncGenerator<{ paths: string[]; predictions: Predictions }> {
  const scorer = await modelScorer(job, model);
  const batches = mapInOrder(
    newItems(job, model, scorer, sources, shard, skipped),
    job.cores === 1 ? 1 : job.cores + 1,
    async (items) => ({
      paths: items.map(({ path }) => path),
      predictions: predictionsOf(await scorer.score(items), model),
    }),
  );
  let done = 0;
  try {
    for await (const batch of batches) {
      done += batch.paths.length;
      job.report({ stage: 'Predicting', done, total: 0 });
      yield batch;
    }
  } finally {
    job.decoders.retireIdle();
  }
  if (done === 0 && shard.count === 1)
    throw new UserError(
      `There is nothing to predict: ${skipped[0] ? `${skipped[0].path}: ${skipped[0].reason}` : 'no files were found'}.`,
    );
}
