import {
  concatenated,
  groupBy,
  piecesOf,
  placesWhere,
  range,
  squaredDistance,
} from '../../model/numeric/arrays';
import { ascendingPlaces } from '../../model/numeric/order';
import { directions, mergeSets } from '../../model/review/duplicates';
import { asBuffer } from '../formats/bytes';
import { renderItems } from '../reading/decode-pool';
import { imagesAmong, placesIn, readContents } from '../store/items/contents';
import { readCopy } from '../store/items/items';
import { cached } from '../store/project/caches';
import type { Project } from '../store/project/project';
import { parallelMap, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { itemsKey } from './matrices';

/** Copies are compared as grey images this many pixels a side, at which resizing and compression leave no trace. */
const SIDE = 16;
const SIZE = SIDE * SIDE;
/** Every pair of this many images is compared at once. */
const WINDOW = 4000;
const STAGE = 'Looking for duplicates';

function thumbnailsAt(grey: Uint8Array, places: Int32Array): Uint8Array {
  const chosen = new Uint8Array(places.length * SIZE);
  for (const [i, place] of places.entries())
    chosen.set(grey.subarray(place * SIZE, (place + 1) * SIZE), i * SIZE);
  return chosen;
}

/** Overlapping runs of the thumbnails, in an order that brings copies together. */
async function windowsOf(job: JobContext, grey: Uint8Array): Promise<Int32Array[]> {
  const all = new Int32Array(range(grey.length / SIZE));
  if (all.length <= WINDOW) return [all];
  const pieces = piecesOf(all, WINDOW);
  const direction = await withFitter(job, null, job.cores, (fitter) =>
    fitter.call('widestDirection', { grey: thumbnailsAt(grey, pieces[0]), size: SIZE }),
  );
  const places = await parallelMap(job, null, pieces, (fitter, piece) =>
    fitter.call('placesAlong', { grey: thumbnailsAt(grey, piece), size: SIZE, direction }),
  );
  const order = ascendingPlaces(concatenated(Float32Array, places));
  const step = WINDOW / 2;
  return range(Math.ceil(order.length / step) - 1).map((window) =>
    order.subarray(window * step, window * step + WINDOW),
  );
}

async function findNearSets(project: Project, job: JobContext, ids: Int32Array): Promise<number[][]> {
  const grey = await renderItems(
    job,
    [...ids],
    (id) => readCopy(project, id),
    { rows: SIDE, cols: SIDE, channels: 1, resample: 'smooth' },
    (done) => job.report({ stage: STAGE, done: Math.floor(done / 2), total: ids.length }),
  );
  const windows = await windowsOf(job, grey);
  const pairs = await parallelMap(job, null, windows, async (fitter, window, at) => {
    job.report({
      stage: STAGE,
      done: Math.floor((ids.length * (1 + at / windows.length)) / 2),
      total: ids.length,
    });
    const found = await fitter.call('nearPairs', { grey: thumbnailsAt(grey, window), size: SIZE });
    return found.map((pair) => pair.map((i) => ids[window[i]]));
  });
  return mergeSets(pairs.flat());
}

/** `ids` are in the order of their content. The sets are kept under `name` until those items change. */
async function nearSets(
  project: Project,
  job: JobContext,
  name: string,
  ids: Int32Array,
): Promise<number[][]> {
  const images = imagesAmong(project, ids);
  if (images.length < 2) return [];
  const find = async (): Promise<Uint8Array> =>
    Buffer.from(JSON.stringify(await findNearSets(project, job, images)));
  return JSON.parse(asBuffer(await cached(project, name, itemsKey(project, images), find)).toString());
}

/** Every set of items that show one picture, exactly or nearly. */
export async function allDuplicates(project: Project, job: JobContext): Promise<number[][]> {
  const { ids, duplicates } = readContents(project);
  return mergeSets([...duplicates, ...(await nearSets(project, job, 'duplicates', ids))]);
}

/** For each of `ids`, a class or −1. */
interface Marked {
  ids: Int32Array;
  labels: Int32Array;
}

const OF_LABELS = 'labelled duplicates';

/** Near copies are sought among labelled items only. A near set that is a whole class shows a uniform class, not copies. */
export async function duplicatesForFolds(
  project: Project,
  job: JobContext,
  { ids, labels }: Marked,
  cache = OF_LABELS,
): Promise<number[][]> {
  const labelled = placesWhere(ids.length, (place) => labels[place] >= 0);
  const classes = groupBy(labelled, (place) => labels[place]);
  const placeOf = placesIn(ids);
  const swallowsClass = (set: number[]): boolean =>
    [...groupBy(set, (id) => labels[placeOf(id)])].some(
      ([label, members]) => members.length > 1 && members.length === classes.get(label)?.length,
    );
  const near = await nearSets(
    project,
    job,
    cache,
    new Int32Array(labelled).map((place) => ids[place]),
  );
  return mergeSets([...readContents(project).duplicates, ...near.filter((set) => !swallowsClass(set))]);
}

/**
 * A closer look, and the correlations that it asks for. Halved and recompressed photos passed the first, and two
 * handwritten ones did not. Parts of one product look alike by design, and two bottles do not pass the second.
 */
const CLOSE_LOOK = { side: 64, correlations: { images: 0.994, parts: 0.999 } };

/** What is left of some sets of near copies after a closer look. */
export async function afterCloseLook(
  project: Project,
  job: JobContext,
  sets: number[][],
  kind: keyof typeof CLOSE_LOOK.correlations,
): Promise<number[][]> {
  const correlation = CLOSE_LOOK.correlations[kind];
  const rendering = {
    rows: CLOSE_LOOK.side,
    cols: CLOSE_LOOK.side,
    channels: 1,
    resample: 'smooth',
  } as const;
  const pairs: number[][] = [];
  for (const set of sets) {
    const grey = await renderItems(job, set, (id) => readCopy(project, id), rendering);
    const { values, cols } = directions(grey, CLOSE_LOOK.side ** 2);
    for (const [i, id] of set.entries()) {
      const like = set.findIndex(
        (_, j) => j === i || squaredDistance(values, i, values, j, cols) < 2 * (1 - correlation),
      );
      if (like < i) pairs.push([set[like], id]);
    }
  }
  return mergeSets(pairs);
}

/** As `duplicatesForFolds`, for good parts, whose near copies must bear a closer look. */
export async function duplicateParts(project: Project, job: JobContext, marked: Marked): Promise<number[][]> {
  const labelled = marked.ids.filter((_, place) => marked.labels[place] >= 0);
  const near = await afterCloseLook(project, job, await nearSets(project, job, OF_LABELS, labelled), 'parts');
  return mergeSets([...readContents(project).duplicates, ...near]);
}
