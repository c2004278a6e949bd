// Runs an extractor on the images that it has not yet seen, and reads its features back a chunk at a time.
import { chunked, groupBy, range } from '../../model/numeric/arrays';
import { type Dense, rowSpan } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import { asBuffer } from '../store/bytes';
import { saveIfPossible } from '../store/caches';
import { imagesAmong, includedIds, readContents } from '../store/contents';
import { chunkIds, chunkKeys, findExtractor, readChunk, readLearned, replaceExtractor, saveChunk } from '../store/features';
import { digestOf } from '../store/items';
import { pack, unpack } from '../store/packing';
import type { Project } from '../store/project';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';

/** An extractor as a project runs it: it fetches the input that it wants, and works in child processes. */
export interface ProjectExtractor<Learned> {
  name: string;
  /** Features of another version are thrown away. */
  version: string;
  /** What the user is told while it works. */
  stage: string;
  /** Images in a chunk, which is also the most work that a kill can lose in each process. */
  chunkSize: number;
  /** Once it has learned from this many images, growth of the collection no longer makes it learn again. */
  enoughToLearnFrom?: number;
  /** `ids` are the collection, in random order. `rows` are the features of its first images, where learning found them anyway. */
  learn(ids: Int32Array): Promise<{ learned: Learned; rows?: Dense }>;
  /** A row for each of `ids`. */
  describe(ids: number[], learned: Learned, key: string): Promise<Dense>;
}

export interface CachedFeatures<Learned> {
  /** Differs whenever any image's features may. */
  key: string;
  learned: Learned;
  /** A row for each of `ids`, which must be among those asked for. */
  rows(ids: ArrayLike<number>): Dense;
}

/** What was learned stands until the collection has grown by half, or has lost most of the images that it was learned from. */
const GROWTH = 1.5;
const WITNESSES = 20;
/** A row's place is its chunk's number times this, plus its row there. */
const MOST_IN_CHUNK = 1024;

interface Chunk {
  rows: number;
  /** Its id in the project, or its values where they could not be saved. */
  data: number | Float32Array;
}

/** One extractor's features in one project. */
class Shelf<Learned> implements CachedFeatures<Learned> {
  readonly key: string;
  readonly learned: Learned;
  /** The content keys of a few of the images that it learned from. */
  readonly witnesses: string[];
  private readonly chunks: Chunk[] = [];
  private readonly places = new Map<string, number>();

  constructor(
    private readonly project: Project,
    readonly record: { id?: number; version: string; learnedFrom: number },
    json: string,
  ) {
    this.key = digestOf(record.version + json);
    ({ learned: this.learned, witnesses: this.witnesses } = unpack<{ learned: Learned; witnesses: string[] }>(json));
  }

  private place(keys: string[], data: Chunk['data']): void {
    const chunk = this.chunks.push({ rows: keys.length, data }) - 1;
    for (const [row, key] of keys.entries()) this.places.set(key, chunk * MOST_IN_CHUNK + row);
  }

  /** Finds the chunks that were saved before, or by another process. */
  catchUp(): void {
    if (this.record.id === undefined) return;
    const known = new Set(this.chunks.map(({ data }) => data));
    for (const id of chunkIds(this.project, this.record.id)) if (!known.has(id)) this.place(chunkKeys(this.project, id), id);
  }

  add(keys: string[], rows: Dense): void {
    const { id } = this.record;
    const saved = id === undefined ? undefined : saveIfPossible(() => saveChunk(this.project, id, keys, rows));
    this.place(keys, saved ?? rows.values);
  }

  /** Of `ids`, one item for each content that has no features yet. */
  missing(ids: Iterable<number>): number[] {
    const { keyOf } = readContents(this.project);
    const found = new Map<string, number>();
    for (const id of ids) if (!this.places.has(keyOf(id))) found.set(keyOf(id), id);
    return [...found.values()];
  }

  rows(ids: ArrayLike<number>): Dense {
    const { keyOf } = readContents(this.project);
    const places = Array.from(ids, (id) => this.places.get(keyOf(id)) ?? -1);
    const out: Dense = { rows: ids.length, cols: 0, values: new Float32Array() };
    for (const [chunk, members] of groupBy(range(ids.length), (i) => Math.floor(places[i] / MOST_IN_CHUNK))) {
      const { rows, data } = this.chunks[chunk] ?? {};
      const values = typeof data === 'number' ? readChunk(this.project, this.record.id as number, data) : data;
      if (!values) throw new UserError('The images changed while they were being used. Try again.');
      const cols = values.length / rows;
      if (out.cols === 0) Object.assign(out, { cols, values: new Float32Array(ids.length * cols) });
      for (const i of members) {
        const from = (places[i] % MOST_IN_CHUNK) * cols;
        out.values.set(values.subarray(from, from + cols), i * cols);
      }
    }
    return out;
  }
}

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
  const { ids, keyOf } = readContents(project);
  const lost = new Set(shelf.witnesses);
  const witnesses = lost.size;
  for (let i = 0; i < ids.length && lost.size > 0; i++) lost.delete(keyOf(ids[i]));
  if (lost.size > witnesses / 2) return undefined;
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
): CachedFeatures<Learned> | undefined => standingShelf<Learned>(project, extractor);

/** Those of `ids` that the extractor has yet to describe, with one item for each content. */
export const undescribed = (project: Project, extractor: Identity, ids: Int32Array): number[] =>
  standingShelf(project, extractor)?.missing(ids) ?? [...ids];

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
    const { keyOf } = readContents(project);
    const missing = shelf.missing(ids);
    let done = ids.length - missing.length;
    const secondsLeft = paceOf(done, ids.length);
    const report = (): void => job.report({ stage: extractor.stage, done, total: ids.length, secondsLeft: secondsLeft(done) });
    if (missing.length > 0) report();
    const describe = async (chunk: number[]): Promise<void> => {
      shelf.add(chunk.map(keyOf), await extractor.describe(chunk, shelf.learned, shelf.key));
      done += chunk.length;
    };
    for await (const _ of mapInOrder(chunked(missing, extractor.chunkSize), job.cores === 1 ? 1 : job.cores + 1, describe))
      report();
    return shelf;
  }
  const slot = slotOf(project, extractor.name);
  const result = slot.turn.then(work);
  slot.turn = result.catch(() => {});
  return result;
}
