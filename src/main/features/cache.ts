// Runs an extractor on the images that it has not yet seen, and reads its features back a chunk at a time.
import { chunked } from '../../model/numeric/arrays';
import { type Dense, rowSpan } from '../../model/numeric/dense';
import { asBuffer } from '../formats/bytes';
import { pack } from '../formats/packing';
import { imagesAmong, includedIds, readContents } from '../store/items/contents';
import { saveIfPossible } from '../store/project/caches';
import type { Project } from '../store/project/project';
import { findExtractor, readLearned, replaceExtractor } from '../store/runs/features';
import { mapInOrder } from '../workers/in-order';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { type CachedFeatures, Shelf } from './shelf';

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
  /** `ids` are the collection, in random order. `rows` are the features of its first images, where learning found them anyway. */
  learn(ids: Int32Array): Promise<{ learned: Learned; rows?: Dense }>;
  /** A row for each of `ids`. */
  describe(ids: number[], learned: Learned, key: string): Promise<Dense>;
}

/** What was learned stands until the collection has grown by half, or has lost most of the images that it was learned from. */
const GROWTH = 1.5;
const WITNESSES = 20;

interface Slot {
  shelf?: Shelf<unknown>;
  /** A map and a fit may both ask at once. The second waits, and finds the work done. */
  turn: Promise<unknown>;
}

const slots = new WeakMap<Project, Map<string, Slot>>();

function slotOf(project: Project, name: string): Slot {
  const own = slots.get(project) ?? new Map<string, Slot>();
  const slot = own.get(name) ?? { turn: Promise.resolve() };
  slots.set(project, own.set(name, slot));
  return slot;
}

/** With everything excluded, there is still a map to draw. */
export function collectionOf(project: Project): Int32Array {
  const included = imagesAmong(project, includedIds(project));
  return included.length > 0 ? included : imagesAmong(project, readContents(project).ids);
}

type Identity = Pick<ProjectExtractor<unknown>, 'name' | 'version' | 'enoughToLearnFrom'>;

/** What the extractor learned before, if that still serves. */
function standingShelf<Learned>(
  project: Project,
  { name, version, enoughToLearnFrom = Infinity }: Identity,
): Shelf<Learned> | undefined {
  const slot = slotOf(project, name);
  const record = findExtractor(project, name);
  const isUnsaved = slot.shelf && slot.shelf.record.id === undefined;
  if (!isUnsaved && slot.shelf?.record.id !== record?.id)
    slot.shelf = record && new Shelf(project, record, asBuffer(readLearned(project, record.id)).toString());
  const { shelf } = slot;
  if (shelf?.record.version !== version) return undefined;
  const collection = collectionOf(project);
  const { learnedFrom } = shelf.record;
  if (learnedFrom < enoughToLearnFrom && collection.length >= GROWTH * learnedFrom) return undefined;
  const contents = readContents(project);
  if (shelf.witnesses.filter((key) => contents.idsOf(key).length === 0).length > shelf.witnesses.length / 2) return undefined;
  shelf.catchUp();
  return shelf as Shelf<Learned>;
}

async function learnShelf<Learned>(project: Project, extractor: ProjectExtractor<Learned>): Promise<Shelf<Learned>> {
  const collection = collectionOf(project);
  const { keyOf } = readContents(project);
  const { learned, rows } = await extractor.learn(collection);
  const json = JSON.stringify(pack({ learned, witnesses: Array.from(collection.subarray(0, WITNESSES), keyOf) }));
  const record = { version: extractor.version, learnedFrom: collection.length };
  const id = saveIfPossible(() => replaceExtractor(project, extractor.name, record, Buffer.from(json)));
  const shelf = new Shelf<Learned>(project, { ...record, id }, json);
  slotOf(project, extractor.name).shelf = shelf;
  for (let from = 0; rows && from < rows.rows; from += extractor.chunkSize) {
    const to = Math.min(rows.rows, from + extractor.chunkSize);
    shelf.add(Array.from(collection.subarray(from, to), keyOf), rowSpan(rows, from, to));
  }
  return shelf;
}

/** What the extractor has learned and still stands by. Only described images may be asked of it. */
export const standingFeatures = <Learned>(
  project: Project,
  extractor: ProjectExtractor<Learned>,
): CachedFeatures<Learned> | undefined => standingShelf<Learned>(project, extractor)?.featuresOf(readContents(project));

/** Those of `ids` that the extractor has yet to describe, with one item for each content. */
export const undescribed = (project: Project, extractor: Identity, ids: Int32Array): number[] =>
  standingShelf(project, extractor)?.missing(readContents(project), ids) ?? [...ids];

/** Before this much work has been timed, the processes' start would spoil the estimate. */
const SECONDS_TO_TIME = 3;

/** Returns a function from the work done to the seconds left. Timing starts with the first result after `before`. */
function paceOf(before: number, total: number): (done: number) => number | undefined {
  let first: { done: number; at: number } | undefined;
  return (done) => {
    if (done > before) first ??= { done, at: performance.now() };
    const seconds = first ? (performance.now() - first.at) / 1000 : 0;
    return first && seconds > SECONDS_TO_TIME && done > first.done ? (seconds * (total - done)) / (done - first.done) : undefined;
  };
}

/** Saves as it goes, so that work which is cancelled or killed goes on from where it was. */
export function extract<Learned>(
  project: Project,
  job: JobContext,
  extractor: ProjectExtractor<Learned>,
  ids: Int32Array,
  relearn = false,
): Promise<CachedFeatures<Learned>> {
  async function work(): Promise<CachedFeatures<Learned>> {
    const shelf = (!relearn && standingShelf<Learned>(project, extractor)) || (await learnShelf(project, extractor));
    const contents = readContents(project);
    await answerWaitingRequests(ids.length);
    const missing = shelf.missing(contents, ids);
    await answerWaitingRequests(ids.length);
    let done = ids.length - missing.length;
    const secondsLeft = paceOf(done, ids.length);
    const report = (): void => job.report({ stage: extractor.stage, done, total: ids.length, secondsLeft: secondsLeft(done) });
    if (missing.length > 0) report();
    const describe = async (chunk: number[]): Promise<void> => {
      shelf.add(chunk.map(contents.keyOf), await extractor.describe(chunk, shelf.learned, shelf.key));
      done += chunk.length;
    };
    for await (const _ of mapInOrder(chunked(missing, extractor.chunkSize), job.cores === 1 ? 1 : job.cores + 1, describe))
      report();
    return shelf.featuresOf(contents);
  }
  const slot = slotOf(project, extractor.name);
  const result = slot.turn.then(work);
  slot.turn = result.catch(() => {});
  return result;
}
