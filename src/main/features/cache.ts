// Runs an extractor on the images that it has not yet seen, and reads its features back a chunk at a time.

import { chunked } from '../../model/numeric/arrays';
import { type Dense, rowSpan } from '../../model/numeric/dense';
import { asBuffer } from '../formats/bytes';
import { pack } from '../formats/packing';
import { imagesAmong, includedIds, readContents, withoutCrowds } from '../store/items/contents';
import { saveIfPossible } from '../store/project/caches';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { watchPixels } from '../store/project/snapshot';
import { findExtractor, readLearned, replaceExtractor } from '../store/runs/features';
import { mapInOrder } from '../workers/in-order';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { FeatureStore, type StoredFeatures } from './feature-store';

/** An extractor as a project runs it: it fetches the input that it wants, and works in child processes. */
export interface ProjectExtractor<Learned> {
  name: string;
  /** Features of another version are thrown away. */
  version: string;
  /** What the user is told while it works. */
  stage: string;
  /** Images in a chunk, at most 256. It is also the most work that a kill can lose in each process. */
  chunkSize: number;
  /** Once it has learned from this many images, growth of the collection no longer makes it learn again. */
  enoughToLearnFrom?: number;
  /** Where it can learn only from these, and not from items that have come since. */
  collection?: Int32Array;
  /** `ids` are the collection, in random order. `rows` are the features of its first images, where learning found them anyway. */
  learn(ids: Int32Array): Promise<{ learned: Learned; rows?: Dense }>;
  /** The order in which its input is quickest to fetch, if that matters. */
  inOrder?(ids: number[]): number[];
  /** A row for each of `ids`. */
  describe(ids: number[], learned: Learned, key: string): Promise<Dense>;
}

/** What was learned stands until the collection has grown by half, or has lost most of the images that it was learned from. */
const GROWTH = 1.5;
const REMEMBERED_KEYS = 20;

/** By extractor. A store's rows are kept by content, so it depends on no topic. */
const openStores = derived([], () => new Map<string, FeatureStore<unknown> | undefined>());

/** The images that extractors learn from. With everything excluded, there is still a map to draw. */
export function collectionOf(project: Project): Int32Array {
  const included = imagesAmong(project, includedIds(project));
  return withoutCrowds(
    project,
    included.length > 0 ? included : imagesAmong(project, readContents(project).ids),
  );
}

type Identity = Pick<ProjectExtractor<unknown>, 'name' | 'version' | 'enoughToLearnFrom'>;

/** What the extractor learned before, if that still serves. */
function standingStore<Learned>(
  project: Project,
  { name, version, enoughToLearnFrom = Infinity }: Identity,
): FeatureStore<Learned> | undefined {
  const stores = openStores(project);
  const record = findExtractor(project, name);
  const open = stores.get(name);
  const isUnsaved = open && open.record.id === undefined;
  if (!isUnsaved && open?.record.id !== record?.id)
    stores.set(
      name,
      record && new FeatureStore(project, record, asBuffer(readLearned(project, record.id)).toString()),
    );
  const store = stores.get(name);
  if (store?.record.version !== version) return undefined;
  const collection = collectionOf(project);
  const { learnedFrom } = store.record;
  if (learnedFrom < enoughToLearnFrom && collection.length >= GROWTH * learnedFrom) return undefined;
  const contents = readContents(project);
  if (
    store.learnedFromKeys.filter((key) => contents.idsOf(key).length === 0).length >
    store.learnedFromKeys.length / 2
  )
    return undefined;
  store.catchUp();
  return store as FeatureStore<Learned>;
}

async function learnStore<Learned>(
  project: Project,
  extractor: ProjectExtractor<Learned>,
): Promise<FeatureStore<Learned>> {
  const collection = extractor.collection ?? collectionOf(project);
  const { keyOf } = readContents(project);
  const requireSamePixels = watchPixels(project);
  const { learned, rows } = await extractor.learn(collection);
  requireSamePixels();
  // "witnesses" is the stored name of the keys that it learned from.
  const json = JSON.stringify(
    pack({ learned, witnesses: Array.from(collection.subarray(0, REMEMBERED_KEYS), keyOf) }),
  );
  const record = { version: extractor.version, learnedFrom: collection.length };
  const id = saveIfPossible(() => replaceExtractor(project, extractor.name, record, Buffer.from(json)));
  const store = new FeatureStore<Learned>(project, { ...record, id }, json);
  openStores(project).set(extractor.name, store);
  for (let from = 0; rows && from < rows.rows; from += extractor.chunkSize) {
    const to = Math.min(rows.rows, from + extractor.chunkSize);
    store.add(Array.from(collection.subarray(from, to), keyOf), rowSpan(rows, from, to));
  }
  return store;
}

/** What the extractor has learned and still stands by. Only described images may be asked of it. */
export const standingFeatures = <Learned>(
  project: Project,
  extractor: ProjectExtractor<Learned>,
): StoredFeatures<Learned> | undefined =>
  standingStore<Learned>(project, extractor)?.featuresOf(readContents(project));

/** Those of `ids` that the extractor has yet to describe, with one item for each content. */
export const undescribed = (project: Project, extractor: Identity, ids: Int32Array): number[] =>
  standingStore(project, extractor)?.missing(readContents(project), ids) ?? [...ids];

/** Before this much work has been timed, the processes' start would spoil the estimate. */
const SECONDS_TO_TIME = 3;

/** Returns a function from the work done to the seconds left. Timing starts with the first result after `before`. */
function paceOf(before: number, total: number): (done: number) => number | undefined {
  let first: { done: number; at: number } | undefined;
  return (done) => {
    if (done > before) first ??= { done, at: performance.now() };
    const seconds = first ? (performance.now() - first.at) / 1000 : 0;
    return first && seconds > SECONDS_TO_TIME && done > first.done
      ? (seconds * (total - done)) / (done - first.done)
      : undefined;
  };
}

/** Saves as it goes, so that work which is cancelled or killed goes on from where it was. */
export function extract<Learned>(
  project: Project,
  job: JobContext,
  extractor: ProjectExtractor<Learned>,
  ids: Int32Array,
  relearn = false,
): Promise<StoredFeatures<Learned>> {
  async function work(): Promise<StoredFeatures<Learned>> {
    const store =
      (!relearn && standingStore<Learned>(project, extractor)) || (await learnStore(project, extractor));
    const contents = readContents(project);
    const requireSamePixels = watchPixels(project);
    await answerWaitingRequests(ids.length);
    const missing = store.missing(contents, ids);
    await answerWaitingRequests(ids.length);
    let done = ids.length - missing.length;
    const secondsLeft = paceOf(done, ids.length);
    const report = (): void =>
      job.report({ stage: extractor.stage, done, total: ids.length, secondsLeft: secondsLeft(done) });
    if (missing.length > 0) report();
    const describe = async (chunk: number[]): Promise<void> => {
      const rows = await extractor.describe(chunk, store.learned, store.key);
      // Rows of other pixels must not be kept under these keys.
      requireSamePixels();
      store.add(chunk.map(contents.keyOf), rows);
      done += chunk.length;
    };
    for await (const _ of mapInOrder(
      chunked(extractor.inOrder?.(missing) ?? missing, extractor.chunkSize),
      job.cores === 1 ? 1 : job.cores + 1,
      describe,
    ))
      report();
    return store.featuresOf(contents);
  }
  // A map and a fit may both ask at once.
  return project.inTurn(extractor.name, work);
}
