// One extractor's features in one project: which images it has described, and where their rows are.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { groupBy, range } from '../../model/numeric/arrays';
import type { Dense } from '../../model/numeric/dense';
import { digestOf } from '../formats/bytes';
import { unpack } from '../formats/packing';
import type { Contents } from '../store/items/contents';
import { saveIfPossible } from '../store/project/caches';
import type { Project } from '../store/project/project';
import { PixelsChanged } from '../store/project/snapshot';
import { chunkIds, chunkKeys, readChunk, saveChunk } from '../store/runs/features';

export interface CachedFeatures<Learned> {
  /** Differs whenever any image's features may. */
  key: string;
  learned: Learned;
  /** A row for each of `ids`, which must be among those asked for. It is quickest for ids in the order of their content. */
  rows(ids: ArrayLike<number>): Dense;
}

export interface StoredFeatures<Learned> extends CachedFeatures<Learned> {
  /** A number for each of `ids`, from its row, which begins at `from`. Each chunk is read once, and none is kept. */
  measure(ids: Int32Array, of: (values: Float32Array, from: number) => number): Promise<Float32Array>;
}

/** A row's place is its chunk's number times this, plus its row there. */
const MOST_IN_CHUNK = 256;

/** A tenth of a second, after which the window is answered. */
const CHUNKS_BETWEEN_PAUSES = 1000;

/** Saved in the project, or held here where it could not be. */
type Chunk = { id: number } | { keys: string[]; values: Float32Array };

/** For the project at one time: by id, its row's place or −1, as far as the first `chunks` tell. */
interface RowIndex {
  contents: Contents;
  places: Int32Array;
  chunks: number;
}

export class FeatureStore<Learned> {
  readonly key: string;
  readonly learned: Learned;
  /** The content keys of a few of the images that it learned from. */
  readonly learnedFromKeys: string[];
  private readonly chunks: Chunk[] = [];
  private readonly rowCounts: number[] = [];
  private latestIndex?: RowIndex;

  constructor(
    private readonly project: Project,
    readonly record: { id?: number; version: string; learnedFrom: number },
    json: string,
  ) {
    this.key = digestOf(record.version + json);
    ({ learned: this.learned, witnesses: this.learnedFromKeys } = unpack<{
      learned: Learned;
      witnesses: string[];
    }>(json));
  }

  /** Finds the chunks that were saved before, or by another process. */
  catchUp(): void {
    if (this.record.id === undefined) return;
    const known = new Set(this.chunks.map((chunk) => 'id' in chunk && chunk.id));
    for (const id of chunkIds(this.project, this.record.id)) if (!known.has(id)) this.chunks.push({ id });
  }

  add(keys: string[], rows: Dense): void {
    const { id } = this.record;
    const saved =
      id === undefined ? undefined : saveIfPossible(() => saveChunk(this.project, id, keys, rows));
    this.chunks.push(saved === undefined ? { keys, values: rows.values } : { id: saved });
  }

  private indexFor(contents: Contents): RowIndex {
    if (this.latestIndex?.contents !== contents)
      this.latestIndex = { contents, places: new Int32Array(contents.idBound).fill(-1), chunks: 0 };
    return this.latestIndex;
  }

  private placesOf(index: RowIndex): Int32Array {
    for (; index.chunks < this.chunks.length; index.chunks++) {
      const chunk = this.chunks[index.chunks];
      const keys = 'id' in chunk ? chunkKeys(this.project, chunk.id) : chunk.keys;
      this.rowCounts[index.chunks] = keys.length;
      for (let row = 0; row < keys.length; row++)
        for (const id of index.contents.idsOf(keys[row]))
          index.places[id] = index.chunks * MOST_IN_CHUNK + row;
    }
    return index.places;
  }

  /** Of `ids`, one item for each content that has no features yet. */
  missing(contents: Contents, ids: Int32Array): number[] {
    const places = this.placesOf(this.indexFor(contents)).slice();
    const copiesOf = new Map(contents.duplicates.flatMap((set) => set.map((id) => [id, set])));
    const found: number[] = [];
    for (const id of ids) {
      if (places[id] !== -1) continue;
      found.push(id);
      for (const copy of copiesOf.get(id) ?? [id]) places[copy] = 0;
    }
    return found;
  }

  /** Each chunk that holds some of `ids`, with their places among `ids`, and where each one's row begins. */
  private *chunksOf(
    index: RowIndex,
    ids: ArrayLike<number>,
  ): Generator<{ values: Float32Array; cols: number; members: number[]; from(i: number): number }> {
    const places = this.placesOf(index);
    for (const [at, members] of groupBy(range(ids.length), (i) =>
      Math.floor(places[ids[i]] / MOST_IN_CHUNK),
    )) {
      const chunk = this.chunks[at];
      const values =
        chunk && ('id' in chunk ? readChunk(this.project, this.record.id as number, chunk.id) : chunk.values);
      if (!values) throw new PixelsChanged();
      const cols = values.length / this.rowCounts[at];
      yield { values, cols, members, from: (i) => (places[ids[i]] % MOST_IN_CHUNK) * cols };
    }
  }

  private rows(index: RowIndex, ids: ArrayLike<number>): Dense {
    const out: Dense = { rows: ids.length, cols: 0, values: new Float32Array() };
    for (const { values, cols, members, from } of this.chunksOf(index, ids)) {
      if (out.cols === 0) Object.assign(out, { cols, values: new Float32Array(ids.length * cols) });
      for (const i of members) out.values.set(values.subarray(from(i), from(i) + cols), i * cols);
    }
    return out;
  }

  private async measure(
    index: RowIndex,
    ids: Int32Array,
    of: (values: Float32Array, from: number) => number,
  ): Promise<Float32Array> {
    const measures = new Float32Array(ids.length);
    let read = 0;
    for (const { values, members, from } of this.chunksOf(index, ids)) {
      for (const i of members) measures[i] = of(values, from(i));
      if (++read % CHUNKS_BETWEEN_PAUSES === 0) await nextTurn();
    }
    return measures;
  }

  /** The features of the items as they were in `contents`, whatever is imported while they are in use. */
  featuresOf(contents: Contents): StoredFeatures<Learned> {
    const index = this.indexFor(contents);
    return {
      key: this.key,
      learned: this.learned,
      rows: (ids) => this.rows(index, ids),
      measure: (ids, of) => this.measure(index, ids, of),
    };
  }
}
