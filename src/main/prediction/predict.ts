import { join } from 'node:path';
import type { Skipped } from '../../api/imports';
import type { Assessment } from '../../model/classify/scoring';
import { toMixture } from '../../model/mixture/plain-model';
import { chunked } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { encoderDataset, renderSizes } from '../features/built-in';
import { fitsRecipe, jitterOf, matrixValues } from '../features/matrices';
import type { FileRef } from '../import/decode/files';
import { distinctName, itemPath } from '../import/item-paths';
import { readFiles } from '../import/read-files';
import { type FoundFile, joinPath, locateSource, walk } from '../import/walk';
import { digestOf } from '../store/items';
import type { Predictions } from '../store/later-predictions';
import type { LoadedModel } from '../store/model-file';
import type { WorkingCopy } from '../store/working-copy';
import { withFitter } from '../workers/fit-pool';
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

interface NewItem {
  path: string;
  copy: WorkingCopy;
}

const FILES_AT_ONCE = 4096;
const BATCH = 256;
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
  sources: string[],
  shard: Shard,
  skipped: Skipped[],
): AsyncGenerator<NewItem[]> {
  const { recipe } = model;
  const isOurs = (file: NewFile, page: number, pages: number): boolean =>
    !STACK_NAME.test(itemPath(file.rootName, file)) || inShard(itemPath(file.rootName, file, page, pages), shard);
  for await (const files of newFiles(job, sources, shard, skipped)) {
    const refOf = ({ location, below, entry, bytes, stamp }: NewFile): FileRef => ({
      file: join(location, below),
      entry,
      bytes,
      stamp,
    });
    for await (const pages of readFiles(job, files, { refOf, levels: { ...model.levels, final: true }, wants: isOurs })) {
      const items: NewItem[] = [];
      for (const page of pages.filter(({ source, page, pages }) => isOurs(source, page, pages))) {
        const path = itemPath(page.source.rootName, page.source, page.page, page.pages);
        if ('reason' in page) skipped.push({ path, reason: page.reason });
        else if (recipe.name === 'auto' ? page.copy.encoding !== 'float64' : fitsRecipe(page.copy, recipe))
          items.push({ path, copy: page.copy });
        else
          skipped.push({
            path,
            reason: `it is a ${page.copy.rows}×${page.copy.cols} matrix, and the model takes ${recipe.name === 'plain' ? `${recipe.size.rows}×${recipe.size.cols}` : 'images'}`,
          });
      }
      yield* chunked(items, BATCH);
    }
  }
}

function assessor(job: JobContext, model: LoadedModel): (items: NewItem[]) => Promise<Assessment> {
  const { recipe, encoder, discriminant } = model;
  const mixture = toMixture(model);
  const copyOf = ({ copy }: NewItem): WorkingCopy => copy;
  if (recipe.name !== 'auto') {
    return async (items) => {
      const values = await matrixValues(
        job,
        items,
        copyOf,
        recipe,
        items.every(({ copy }) => copy.encoding !== 'float64'),
      );
      return withFitter(job, null, 1, (fitter) =>
        fitter.call('assessNew', { mixture, data: { ...recipe.size, values, jitter: jitterOf(recipe) } }),
      );
    };
  }
  if (!encoder) throw new UserError('The model has no encoder for its images.');
  const dataset = encoderDataset(digestOf(JSON.stringify(encoder.variances)), encoder);
  return async (items) => {
    const images = await renderSizes(job, items, copyOf, encoder.shapes);
    return withFitter(job, dataset, 1, (fitter) =>
      fitter.call('assessNewImages', { model: { descriptor: recipe.descriptor, mixture, discriminant }, images }),
    );
  };
}

/** Streams new images through a model, with exactly the preprocessing of its fit. What cannot be read is added to `skipped`. */
export async function* predictSources(
  job: JobContext,
  model: LoadedModel,
  sources: string[],
  shard: Shard,
  skipped: Skipped[],
): AsyncGenerator<{ paths: string[]; predictions: Predictions }> {
  const assess = assessor(job, model);
  const batches = mapInOrder(
    newItems(job, model, sources, shard, skipped),
    job.cores === 1 ? 1 : job.cores + 1,
    async (items) => ({
      paths: items.map(({ path }) => path),
      predictions: predictionsOf(await assess(items), model),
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
