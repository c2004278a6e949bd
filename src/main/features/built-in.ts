// The built-in features of a project's images, made from their working copies.
import { type BuiltInFeatures, inputShapes } from '../../model/features/built-in';
import type { Sizes } from '../../model/features/extractor';
import type { ImageShape, Images } from '../../model/features/images';
import { median, range } from '../../model/numeric/arrays';
import type { Dense } from '../../model/numeric/dense';
import { MAX_COPY_SIDE, type WorkingCopy } from '../formats/working-copy';
import { renderItems } from '../reading/decode-pool';
import { readCopy } from '../store/items/items';
import type { Project } from '../store/project/project';
import { withFitter, withModelPart } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { ProjectExtractor } from './cache';

/** More images no longer change the dictionaries or the principal components. */
const MAX_SAMPLE = 3000;
const MAX_SAMPLE_BYTES = 100e6;
/** Images asked for their size and colour. */
const PROBES = 200;
/** In grey levels. JPEG leaves smaller differences between the channels of a grey image. */
const LEAST_COLOUR = 8;

async function renderSizes<Key>(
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

/** Many grey photos are saved with three channels, so the pixels are asked. */
async function typicalShapes(job: JobContext, copies: WorkingCopy[]): Promise<Sizes<ImageShape>> {
  const inColour = copies.filter(({ channels }) => channels === 3);
  const pixels = await renderItems(job, inColour, (copy) => copy, {
    rows: 16,
    cols: 16,
    channels: 3,
    resample: 'smooth',
  });
  const showsColour = pixels.some((value, at) => Math.abs(value - pixels[at - (at % 3)]) > LEAST_COLOUR);
  const sides = [median(copies.map(({ rows }) => rows)), median(copies.map(({ cols }) => cols))];
  // A region's copy may be larger than any other.
  const [rows, cols] = sides.map((side) =>
    Math.ceil(side * Math.min(1, MAX_COPY_SIDE / Math.max(...sides)) - 1e-9),
  );
  return inputShapes(rows, cols, showsColour ? 3 : 1);
}

/** A row of scores for each copy. `key` names what was learned. */
export async function describeCopies(
  job: JobContext,
  copies: WorkingCopy[],
  learned: BuiltInFeatures,
  key: string,
): Promise<Dense> {
  const images = await renderSizes(job, copies, (copy) => copy, learned.shapes);
  return withModelPart(job, `built-in ${key}`, learned, (fitter) => fitter.call('describeBuiltIn', images));
}

export const BUILT_IN_STAGE = 'Learning the built-in features';

export function builtInExtractor(project: Project, job: JobContext): ProjectExtractor<BuiltInFeatures> {
  const copyOf = (id: number): WorkingCopy => readCopy(project, id);
  const stage = BUILT_IN_STAGE;
  return {
    name: 'built-in',
    version: '2',
    stage,
    chunkSize: 250,
    async learn(ids) {
      const shapes = await typicalShapes(job, Array.from(ids.subarray(0, PROBES), copyOf));
      const { rows, cols, channels } = shapes.large;
      const sampled = [
        ...ids.subarray(0, Math.min(MAX_SAMPLE, Math.floor(MAX_SAMPLE_BYTES / (rows * cols * channels)))),
      ];
      const sample = await renderSizes(job, sampled, copyOf, shapes, (done) =>
        job.report({ stage: 'Preparing the data', done, total: sampled.length }),
      );
      const report = (share: number): void =>
        job.report({ stage, done: Math.round(share * sampled.length), total: ids.length });
      report(0);
      const { learned, scores } = await withFitter(job, null, job.cores, (fitter) =>
        fitter.call('learnBuiltIn', { sample, total: ids.length }, report),
      );
      // Their working memory is of no use to what follows, and a large collection needs the room.
      if (ids.length > 5 * MAX_SAMPLE) for (const pool of [job.decoders, job.fitters]) pool.retireIdle();
      return { learned, rows: scores };
    },
    describe: (ids, learned, key) => describeCopies(job, ids.map(copyOf), learned, key),
  };
}
