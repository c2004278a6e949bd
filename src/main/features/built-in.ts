// The automatic recipe's first stage: an encoder learned from the project's images, and their scores under it.

import { type Encoder, encoderShapes, type Sizes } from '../../model/features/built-in';
import { BASES, SCORES_PER_BASE } from '../../model/features/feature-sets';
import type { ImageShape, Images } from '../../model/features/images';
import { chunked, range, sum } from '../../model/numeric/arrays';
import { type Dense, rowOf, selectRows } from '../../model/numeric/dense';
import { createRandom, shuffled } from '../../model/numeric/random';
import { renderItems } from '../import/decode-pool';
import { encoderSchema } from '../store/built-in-schema';
import { asBuffer, bufferOf, bytesOf } from '../store/bytes';
import { cached } from '../store/caches';
import { allIds, type CopyShape, copyShapes, readCopy } from '../store/items';
import { pack } from '../store/packing';
import type { Project } from '../store/project';
import type { WorkingCopy } from '../store/working-copy';
import { type Dataset, withFitter } from '../workers/fit-pool';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { itemsKey } from './matrices';

/** Raise it when a change to the descriptors outdates what projects have cached. */
const METHOD = 1;
const MAX_SAMPLE = 3000;
const MAX_SAMPLE_BYTES = 100e6;
const BATCH = 250;
const COLOUR_PROBES = 200;

export async function renderSizes<Key>(
  job: JobContext,
  keys: readonly Key[],
  copyOf: (key: Key) => WorkingCopy,
  shapes: Sizes<ImageShape>,
  onProgress?: (done: number) => void,
): Promise<Sizes<Images>> {
  const at = async (shape: ImageShape, report?: typeof onProgress): Promise<Images> => ({
    ...shape,
    count: keys.length,
    data: await renderItems(job, keys, copyOf, { ...shape, resample: 'smooth' }, report),
  });
  const large = await at(shapes.large, onProgress);
  const { rows, cols, channels } = large;
  if (shapes.small.rows === rows && shapes.small.cols === cols) return { small: large, large };
  // From the large ones, so that no JPEG is decoded twice.
  const size = rows * cols * channels;
  const copyAt = (i: number): WorkingCopy => ({
    encoding: 'raw',
    rows,
    cols,
    channels,
    data: large.data.subarray(i * size, (i + 1) * size),
  });
  return {
    large,
    small: {
      ...shapes.small,
      count: keys.length,
      data: await renderItems(job, range(keys.length), copyAt, { ...shapes.small, resample: 'smooth' }),
    },
  };
}

function typicalSide(shapes: CopyShape[], side: 'rows' | 'cols'): number {
  let left = sum(shapes.map(({ count }) => count)) / 2;
  const middle = [...shapes]
    .sort((a, b) => a[side] - b[side])
    .find(({ count }) => {
      left -= count;
      return left <= 0;
    });
  return (middle ?? shapes[0])[side];
}

/** Many grey photos are saved with three channels, so the pixels are asked. */
async function showsColour(project: Project, job: JobContext): Promise<boolean> {
  const candidates = shuffled(
    project.column<number>('SELECT item FROM copies WHERE channels = 3 ORDER BY item'),
    createRandom(1),
  ).slice(0, COLOUR_PROBES);
  const pixels = await renderItems(job, candidates, (id) => readCopy(project, id), {
    rows: 16,
    cols: 16,
    channels: 3,
    resample: 'smooth',
  });
  return pixels.some((value, at) => Math.abs(value - pixels[at - (at % 3)]) > 8);
}

export const encoderDataset = (key: string, encoder: Encoder): Dataset => ({
  key: `encoder ${key}`,
  bytes: 0,
  load: async () => encoder,
});

async function describe(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  key: string,
): Promise<{ encoder: Encoder; scores: Dense }> {
  const copies = copyShapes(project);
  const shapes = encoderShapes(
    typicalSide(copies, 'rows'),
    typicalSide(copies, 'cols'),
    (await showsColour(project, job)) ? 3 : 1,
  );
  const copyOf = (i: number): WorkingCopy => readCopy(project, ids[i]);
  const order = shuffled(range(ids.length), createRandom(1));
  const { rows, cols, channels } = shapes.large;
  const sampled = order.splice(0, Math.min(MAX_SAMPLE, Math.floor(MAX_SAMPLE_BYTES / (rows * cols * channels))));

  const sample = await renderSizes(job, sampled, copyOf, shapes, (done) =>
    job.report({ stage: 'Preparing images', done, total: sampled.length }),
  );
  const report = (done: number): void =>
    job.report({ stage: 'Learning what the images look like', done: Math.round(done), total: ids.length });
  report(0);
  const learned = await withFitter(job, null, job.cores, (fitter) =>
    fitter.call('learn', { sample, total: ids.length }, (share) => report(share * sampled.length)),
  );

  const scores = { rows: ids.length, cols: learned.scores.cols, values: new Float32Array(ids.length * learned.scores.cols) };
  let done = 0;
  const place = ([items, found]: [number[], Dense]): void => {
    for (const [row, i] of items.entries()) scores.values.set(rowOf(found, row), i * scores.cols);
    done += items.length;
    report(done);
  };
  place([sampled, learned.scores]);
  const dataset = encoderDataset(key, learned.encoder);
  const encodeBatch = async (items: number[]): Promise<[number[], Dense]> => {
    const images = await renderSizes(job, items, copyOf, shapes);
    return [items, await withFitter(job, dataset, 1, (fitter) => fitter.call('encode', images))];
  };
  for await (const batch of mapInOrder(
    chunked(
      order.sort((a, b) => a - b),
      BATCH,
    ),
    job.cores === 1 ? 1 : job.cores + 1,
    encodeBatch,
  ))
    place(batch);
  // Their working memory is of no use to the fits that follow, and on a large collection it is much.
  if (ids.length > 5 * MAX_SAMPLE) for (const pool of [job.decoders, job.fitters]) pool.retireIdle();
  return { encoder: learned.encoder, scores };
}

/** A map and a fit may both ask at once. The second waits, and finds the cache filled. */
const turns = new WeakMap<Project, Promise<unknown>>();

export interface Descriptors {
  /** Ready to be written into a model file. */
  packedEncoder(): unknown;
  /** The scores of the items asked for. */
  dataset: Dataset;
}

/** Learned from every item, so that excluding one does not start the work again. */
export function projectDescriptors(project: Project, job: JobContext, wanted: Int32Array): Promise<Descriptors> {
  const turn = (turns.get(project) ?? Promise.resolve()).then(() => findDescriptors(project, job, wanted));
  turns.set(
    project,
    turn.then(
      () => {},
      () => {},
    ),
  );
  return turn;
}

async function findDescriptors(project: Project, job: JobContext, wanted: Int32Array): Promise<Descriptors> {
  const ids = allIds(project);
  const key = `${METHOD} ${itemsKey(project, ids)}`;
  let fresh: ReturnType<typeof describe> | undefined;
  const compute = (): ReturnType<typeof describe> => {
    fresh ??= describe(project, job, ids, key);
    return fresh;
  };
  const encoderJson = await cached(project, 'encoder', key, async () =>
    Buffer.from(JSON.stringify(pack((await compute()).encoder))),
  );
  const scoreBytes = (): Promise<Uint8Array> =>
    cached(project, 'scores', key, async () => bytesOf((await compute()).scores.values));
  // Now, while no fit process is lent out: making them needs those processes.
  const ready =
    fresh || !project.one("SELECT 1 FROM caches WHERE name = 'scores' AND key = ?", key) ? await scoreBytes() : undefined;
  const packedEncoder = (): unknown => JSON.parse(asBuffer(encoderJson).toString());
  return {
    packedEncoder,
    dataset: {
      key: `scores ${key} ${itemsKey(project, wanted)}`,
      // The scores, and the copy that carries them.
      bytes: 2 * 4 * BASES.length * SCORES_PER_BASE * wanted.length,
      async load() {
        const values = new Float32Array(bufferOf(ready ?? (await scoreBytes())));
        const all = { rows: ids.length, cols: values.length / ids.length, values };
        const { variances, dimensions, joins, natural } = encoderSchema.parse(packedEncoder());
        const places = new Map(Array.from(ids, (id, i) => [id, i]));
        return {
          space: { variances, dimensions, joins, natural },
          scores:
            wanted.length === ids.length
              ? all
              : selectRows(
                  all,
                  wanted.map((id) => places.get(id) as number),
                ),
        };
      },
    },
  };
}
