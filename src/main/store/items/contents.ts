// Items by what they show. Features are cached, and samples drawn, by content, so the order of import changes nothing.
import { range } from '../../../model/numeric/arrays';
import { ascendingPlaces } from '../../../model/numeric/order';
import { digestOf } from '../../formats/bytes';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { CUT_PICTURES, excludedIds, itemPaths, without } from './items';

/** `digest` is of a working copy's data alone. */
export const contentKey = (digest: string, { rows, cols }: { rows: number; cols: number }): string =>
  `${digest} ${rows} ${cols}`;

const DIGEST_LETTERS = 16;
/** As many letters of ASCII as a double holds exactly. */
const PREFIX_LETTERS = 7;
/** More copies of one image than this, such as blank tiles, are a crowd. If they stood together, they could fill a sample. */
const MOST_TOGETHER = 16;

/** A number that sorts as the start of the text at `from` does. */
function prefixOf(text: string, from = 0): number {
  let prefix = 0;
  for (let at = from; at < from + PREFIX_LETTERS; at++) prefix = 128 * prefix + text.charCodeAt(at);
  return prefix;
}

/** Positions in nearly the order of their prefixes: a native sort of the first four letters, packed above each position. */
function roughOrder(prefixes: Float64Array): number[] {
  const positions = 2 ** 25;
  const laterLetters = 128 ** (PREFIX_LETTERS - 4);
  const packed = prefixes.map((prefix, at) => Math.floor(prefix / laterLetters) * positions + at).sort();
  return range(packed.length).map((place) => packed[place] % positions);
}

/** The index on shapes holds all of this, so no pixels are read. */
interface Shape {
  rows: number;
  cols: number;
  /** Of its items, as JSON, and their digests one after another. */
  ids: string;
  digests: string;
}

const readShapes = (project: Project): Shape[] =>
  project.all(
    `SELECT rows, cols, json_group_array(item) AS ids, group_concat(digest, '') AS digests
     FROM copies INDEXED BY copies_by_shape WHERE item NOT IN ${CUT_PICTURES} GROUP BY encoding, rows, cols, channels`,
  );

/** It holds no object for an item, so that a million take 50 MB. */
export class Contents {
  /** Every item, in an order that its content decides. Digests are as good as random, so any first part is a fair sample. */
  readonly ids: Int32Array;
  /** Sets of items whose working copies are identical. */
  readonly duplicates: number[][] = [];
  /** The sets that are too large to stand together. */
  readonly crowds: number[][];
  private readonly digests: string;
  /** Every item in the order of its content key, and the prefix of each. */
  private readonly sorted: Int32Array;
  private readonly prefixes: Float64Array;
  /** By id: its place among the digests, and its shape. */
  private readonly readAt: Int32Array;
  private readonly shapeAt: Int32Array;
  private readonly sizes: string[];

  constructor(project: Project) {
    const shapes = readShapes(project);
    const ofShapes = shapes.map(({ ids }) => JSON.parse(ids) as number[]);
    const read = ([] as number[]).concat(...ofShapes);
    this.digests = shapes.map(({ digests }) => digests).join('');
    this.sizes = shapes.map((shape) => contentKey('', shape));
    this.readAt = new Int32Array(1 + read.reduce((top, id) => Math.max(top, id), 0));
    this.shapeAt = this.readAt.slice();
    for (let at = 0; at < read.length; at++) this.readAt[read[at]] = at;
    for (const [shape, ids] of ofShapes.entries()) for (const id of ids) this.shapeAt[id] = shape;

    const prefixes = new Float64Array(read.length).map((_, at) =>
      prefixOf(this.digests, DIGEST_LETTERS * at),
    );
    const byKey = (a: number, b: number): number => compare(this.keyOf(read[a]), this.keyOf(read[b]));
    const order = new Int32Array(
      roughOrder(prefixes).sort((a, b) => prefixes[a] - prefixes[b] || byKey(a, b)),
    );
    this.sorted = order.map((at) => read[at]);
    this.prefixes = prefixes.map((_, place) => prefixes[order[place]]);
    this.orderDuplicates(project);
    this.crowds = this.duplicates.filter(({ length }) => length > MOST_TOGETHER);
    this.ids = this.withCrowdsSpread();
  }

  /** Among copies of one image, the paths decide. */
  private orderDuplicates(project: Project): void {
    const { sorted: ids, prefixes } = this;
    const runs: Int32Array[] = [];
    for (let from = 0, to = 1; from < ids.length; from = to++) {
      while (prefixes[to] === prefixes[from] && this.keyOf(ids[to]) === this.keyOf(ids[from])) to++;
      if (to - from > 1) runs.push(ids.subarray(from, to));
    }
    const copies = runs.flatMap((run) => [...run]);
    const paths = new Map(itemPaths(project, copies).map((path, i) => [copies[i], path]));
    for (const run of runs)
      this.duplicates.push([...run.sort((a, b) => compare(paths.get(a) ?? '', paths.get(b) ?? ''))]);
  }

  /** Each copy in a crowd stands where a digest of its own would put it. */
  private withCrowdsSpread(): Int32Array {
    if (this.crowds.length === 0) return this.sorted;
    const prefixes = this.prefixes.slice();
    const placeOf = placesIn(this.sorted);
    for (const crowd of this.crowds)
      for (const [nth, id] of crowd.entries())
        prefixes[placeOf(id)] = prefixOf(digestOf(`${this.keyOf(id)} ${nth}`));
    return ascendingPlaces(prefixes).map((place) => this.sorted[place]);
  }

  /** One more than the highest id, which is the length of an array that ids can index. */
  get idBound(): number {
    return this.readAt.length;
  }

  keyOf = (id: number): string => {
    const from = DIGEST_LETTERS * this.readAt[id];
    return this.digests.slice(from, from + DIGEST_LETTERS) + this.sizes[this.shapeAt[id]];
  };

  /** The items that have this content key. */
  idsOf(key: string): number[] {
    const { sorted: ids, prefixes } = this;
    const prefix = prefixOf(key);
    let low = 0;
    let high = ids.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (prefixes[middle] < prefix) low = middle + 1;
      else high = middle;
    }
    const found: number[] = [];
    for (; prefixes[low] === prefix; low++) if (this.keyOf(ids[low]) === key) found.push(ids[low]);
    return found;
  }
}

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);

export const readContents: (project: Project) => Contents = derived(
  ['pictures'],
  (project) => new Contents(project),
);

/** The items that are not excluded, in the order of their content. */
export const includedIds = (project: Project): Int32Array =>
  without(readContents(project).ids, excludedIds(project));

/** `ids`, with only the first few copies of an image that has a crowd of them. */
export function withoutCrowds(project: Project, ids: Int32Array): Int32Array {
  const { crowds } = readContents(project);
  if (crowds.length === 0) return ids;
  const placeOf = placesIn(ids);
  return without(
    ids,
    crowds.flatMap((crowd) => crowd.filter((id) => placeOf(id) >= 0).slice(MOST_TOGETHER)),
  );
}

/** Of `ids`, those that are images and not other matrices. */
export const imagesAmong = (project: Project, ids: Int32Array): Int32Array =>
  without(ids, project.list("SELECT item AS value FROM copies WHERE encoding = 'float64'"));

/** Returns a function from an id to its place in `ids`, or −1. */
export function placesIn(ids: Int32Array): (id: number) => number {
  const places = new Int32Array(1 + ids.reduce((top, id) => Math.max(top, id), 0)).fill(-1);
  for (let place = 0; place < ids.length; place++) places[ids[place]] = place;
  return (id) => places[id] ?? -1;
}
