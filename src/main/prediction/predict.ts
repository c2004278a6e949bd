import { join } from 'node:path';
import type { PredictionReport } from '../../api/exports';
import type { Skipped } from '../../api/imports';
import { type Predictions, predictionsOf } from '../../model/classify/predictions';
import { chunked, sum } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { type ModelInput, modelScorer, type Scorer } from '../features/apply-model';
import type { LoadedModel } from '../formats/model-file/model-file';
import type { FileRef } from '../import/decode/documents';
import { hasStackName } from '../import/file-names';
import { Guesses } from '../import/guesses';
import { distinctName, itemPath } from '../import/item-paths';
import { readFiles } from '../import/read-files';
import { type FoundFile, joinPath, locateSource, walk } from '../import/walk';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { unfamiliarWarnings } from './warnings';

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

/** What has come of a prediction so far. */
export class Tally {
  predicted = 0;
  unfamiliar = 0;
  readonly skipped: Skipped[] = [];
  readonly guesses = new Guesses();

  get report(): PredictionReport {
    const { predicted, unfamiliar, skipped, guesses } = this;
    return { predicted, unfamiliar, skipped, warnings: [...guesses.warnings, ...unfamiliarWarnings(unfamiliar, predicted)] };
  }
}

/** By its path alone, so that no shard needs to know what the others see. */
const inShard = (path: string, { index, count }: Shard): boolean => (mixSeed(Buffer.from(path)) >>> 0) % count === index - 1;

async function* newFiles(job: JobContext, sources: string[], shard: Shard, { skipped, guesses }: Tally): AsyncGenerator<NewFile> {
  const names = new Set<string>();
  const locations = new Set<string>();
  for (const given of sources) {
    const { name, location } = await locateSource(given);
    if (locations.has(location)) continue;
    const rootName = distinctName(name, (candidate) => names.has(candidate));
    names.add(rootName);
    locations.add(location);
    for await (const found of walk(location, job.signal, (below, made) => guesses.add(joinPath(rootName, below), made))) {
      const path = 'reason' in found ? joinPath(rootName, found.path) : itemPath(rootName, found);
      // Every shard opens a stack, and takes its own share of the pages.
      if (!inShard(path, shard) && ('reason' in found || !hasStackName(path))) continue;
      if ('reason' in found) skipped.push({ path, reason: found.reason });
      else yield { ...found, rootName, location };
    }
  }
}

const refOf = ({ location, below, entry, bytes, stamp }: NewFile): FileRef => ({
  file: join(location, below),
  entry,
  bytes,
  stamp,
});

async function* newItems(
  job: JobContext,
  model: LoadedModel,
  scorer: Scorer,
  files: AsyncIterable<NewFile>,
  shard: Shard,
  { skipped, guesses }: Tally,
): AsyncGenerator<NewItem[]> {
  const isOurs = (file: NewFile, page: number, pages: number): boolean =>
    !hasStackName(itemPath(file.rootName, file)) || inShard(itemPath(file.rootName, file, page, pages), shard);
  const levels = { ...model.levels, final: true };
  for await (const pages of readFiles(job, files, { refOf, levels, wants: isOurs, view: scorer.view })) {
    const items: NewItem[] = [];
    for (const read of pages.filter(({ source, page, pages }) => isOurs(source, page, pages))) {
      const { source } = read;
      const path = itemPath(source.rootName, source, read.page, read.pages);
      const reason = 'reason' in read ? read.reason : scorer.refusal(read.copy);
      if (reason) skipped.push({ path, reason });
      else if ('copy' in read) {
        guesses.add(itemPath(source.rootName, source), read.guesses);
        items.push({ path, copy: read.copy, view: read.view });
      }
    }
    yield* chunked(items, scorer.batchSize);
  }
}

/** Streams new images through a model, with exactly the preprocessing of its fit. */
export async function* predictSources(
  job: JobContext,
  model: LoadedModel,
  sources: string[],
  shard: Shard,
  tally: Tally,
): AsyncGenerator<{ paths: string[]; predictions: Predictions }> {
  const scorer = await modelScorer(job, model);
  const files = newFiles(job, sources, shard, tally);
  const batches = mapInOrder(
    newItems(job, model, scorer, files, shard, tally),
    job.cores === 1 ? 1 : job.cores + 1,
    async (items) => ({
      paths: items.map(({ path }) => path),
      predictions: predictionsOf(await scorer.score(items), model.calibration, model.unfamiliarBeyond),
    }),
  );
  try {
    for await (const batch of batches) {
      tally.predicted += batch.paths.length;
      tally.unfamiliar += sum(batch.predictions.unfamiliar);
      job.report({ stage: 'Predicting', done: tally.predicted, total: 0 });
      yield batch;
    }
  } finally {
    job.decoders.retireIdle();
  }
  const [first] = tally.skipped;
  if (tally.predicted === 0 && shard.count === 1)
    throw new UserError(`There is nothing to predict: ${first ? `${first.path}: ${first.reason}` : 'no files were found'}.`);
}
