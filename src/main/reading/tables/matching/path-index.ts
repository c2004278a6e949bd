import type { KnownItems, LocatedItem } from '../../../formats/known-items';
import { isSplitName } from '../../classes/folder-names';
import { itemPath } from '../../item-paths';
import { isAnotherFolder } from './other-folders';

export interface Match {
  /** One item, or all that it could mean. */
  items: LocatedItem[];
  /** Set when the cell is no spelling of the item's path, and only means it. */
  isLoose?: boolean;
  /** Set when the cell names folders that the item is not in. */
  isElsewhere?: boolean;
}

/** Longer than any path. */
const LONGEST_CELL = 4096;
/** Label Studio puts eight hexadecimal digits before an uploaded file's name, and other tools a UUID. A date is neither. */
const UPLOAD_PREFIX = /^(?!\d{8}_|(19|20)\d{6}-)[0-9a-f]{8}(-([0-9a-f]{4}-){3}[0-9a-f]{12})?[-_](?=.)/;

const segmentsOf = (path: string): string[] =>
  path
    .normalize('NFC')
    .split(/[\\/]/)
    .filter((name) => name !== '' && name !== '.');

const fold = (path: string): string => path.toLowerCase();
const withoutExtension = (path: string): string => path.replace(/\.[^./#]+(#\d+|#t=[\d.]+)?$/, '$1');

/** A name as a spreadsheet or an upload may leave it: `007` and `7.0` are `7`, and spaces are underscores. */
function plainName(stem: string): string {
  if (/^\d+(\.\d+)?e\+\d+$/i.test(stem)) return String(Number(stem));
  return /^\d+(\.0+)?$/.test(stem) ? stem.replace(/^0+(?=\d)|\.0+$/g, '') : stem.replaceAll(' ', '_');
}

const changeName = (path: string, change: (name: string) => string): string =>
  path.replace(/[^\\/]*$/, change);
/** An ending that begins with a digit, as in `cat.12` or `3.0`, is part of the name. */
const stemOfCell = (text: string): string => text.replace(/\.[a-z]\w{1,3}(#\d+|#t=[\d.]+)?$/, '$1');

/** Ways to spell an item's path and a cell alike, strictest first. A cell takes the first that finds anything. */
const SPELLINGS: { item(path: string): string; cell(text: string): string; isLoose?: boolean }[] = [
  { item: (path) => path, cell: (text) => text },
  { item: fold, cell: fold },
  { item: (path) => fold(withoutExtension(path)), cell: fold },
  { item: fold, cell: fold, isLoose: true },
  { item: (path) => fold(withoutExtension(path)), cell: (text) => stemOfCell(fold(text)), isLoose: true },
  {
    item: (path) => changeName(fold(withoutExtension(path)), plainName),
    cell: (text) => changeName(stemOfCell(fold(text)), plainName),
    isLoose: true,
  },
];

/** What a cell may have been before it became an address or an upload's name. */
function earlierForms(cell: string): string[] {
  let path = cell;
  if (/[%?]/.test(cell)) {
    const address = cell.replace(/^.*\?d=|\?.*$/g, '');
    try {
      path = decodeURIComponent(address);
    } catch {
      path = address;
    }
  }
  const name = segmentsOf(path).at(-1) ?? '';
  return [
    ...(path === cell ? [] : [path]),
    ...(UPLOAD_PREFIX.test(name) ? [name.replace(UPLOAD_PREFIX, '')] : []),
  ];
}

const CODE = { one: 49, nine: 57, a: 97, z: 122, lowerCase: 32, lastAscii: 127, open: 40, close: 41 };
const FNV_PRIME = 16_777_619;
/** Keeps a hash among the integers that V8 never boxes. */
const HASH_MASK = 2 ** 30 - 1;

/**
 * A hash that every spelling of a file's name shares. It passes over case, zeros, punctuation, the numbers in
 * brackets that `distinctName` adds, and the extension unless that is kept. It makes no strings, as it meets every path.
 */
function bucketOf(path: string, start: number, keepsExtension = false): number {
  const dot = keepsExtension ? -1 : path.lastIndexOf('.');
  const page = dot > start ? path.indexOf('#', dot) : -1;
  let hash = 0;
  for (let at = start, isInBrackets = false; at < path.length; at++) {
    if (at === dot && at > start) {
      if (page < 0) break;
      at = page;
    }
    let code = path.charCodeAt(at);
    if (code === CODE.open || code === CODE.close) isInBrackets = code === CODE.open;
    else if (code > CODE.lastAscii) code = path[at].toUpperCase().charCodeAt(0);
    else if ((code | CODE.lowerCase) >= CODE.a && (code | CODE.lowerCase) <= CODE.z) code |= CODE.lowerCase;
    const isDigit = code >= CODE.one && code <= CODE.nine;
    if (isDigit ? !isInBrackets : (code >= CODE.a && code <= CODE.z) || code > CODE.lastAscii)
      hash = Math.imul(hash ^ code, FNV_PRIME);
  }
  return hash & HASH_MASK;
}

function bucketsOf(cell: string): number[] {
  if (cell === '' || cell.length > LONGEST_CELL) return [];
  return [cell, ...earlierForms(cell)].flatMap((form) => {
    const name = plainName(segmentsOf(form).at(-1) ?? '');
    return [bucketOf(name, 0), bucketOf(name, 0, true)];
  });
}

/** Most keys have one item, and a million lists of one would take more room than the items do. */
class ItemsByKey {
  private readonly found = new Map<string, LocatedItem | LocatedItem[]>();

  add(key: string, item: LocatedItem): void {
    const earlier = this.found.get(key) ?? item;
    if (!Array.isArray(earlier)) this.found.set(key, earlier === item ? item : [earlier, item]);
    else if (earlier.at(-1) !== item) earlier.push(item);
  }

  get(key: string): LocatedItem[] | undefined {
    const items = this.found.get(key);
    return items === undefined || Array.isArray(items) ? items : [items];
  }
}

interface Lookup {
  byEnding: ItemsByKey;
  byWhole: ItemsByKey;
}

/** Finds items by the end of a path. It holds only the items whose names the loaded cells may mean. */
export class PathIndex {
  private readonly buckets = new Set<number>();
  private readonly filled = new Set<number>();
  private readonly folders = new Set<string>();
  private readonly items: LocatedItem[] = [];
  private lookups: Lookup[] = [];

  constructor(private readonly known: KnownItems) {}

  /** Makes these cells ready to be found, with one pass over the project's paths if any is new. */
  load(cells: Iterable<string>): void {
    const wanted = new Set<number>();
    for (const cell of new Set(cells)) {
      for (const bucket of bucketsOf(cell)) if (!this.buckets.has(bucket)) wanted.add(bucket);
    }
    if (wanted.size === 0) return;
    let lastFolder = '';
    for (const paths of this.known.pathsInChunks()) {
      const found: string[] = [];
      for (const path of paths) {
        const start = path.lastIndexOf('/') + 1;
        if (start !== lastFolder.length || !path.startsWith(lastFolder)) {
          lastFolder = path.slice(0, start);
          for (const folder of segmentsOf(fold(lastFolder))) this.folders.add(folder);
        }
        // A table's cell cannot tell a backslash in a name from one between folders.
        const bucket = bucketOf(path, Math.max(start, path.lastIndexOf('\\') + 1));
        const mark = path.indexOf('#', start);
        // A unit of a table is also known by its own name, which follows the table's.
        const ownBucket = mark < 0 ? bucket : bucketOf(path, mark + 1, true);
        if (!wanted.has(bucket) && !wanted.has(ownBucket)) continue;
        // An earlier load may have found it by its other name.
        if (!this.buckets.has(bucket) && !this.buckets.has(ownBucket)) found.push(path);
        for (const each of [bucket, ownBucket]) if (wanted.has(each)) this.filled.add(each);
      }
      if (found.length > 0) this.items.push(...this.known.locate(found));
    }
    for (const bucket of wanted) this.buckets.add(bucket);
    this.lookups = [];
  }

  private lookup(level: number): Lookup {
    if (this.lookups[level]) return this.lookups[level];
    const lookup: Lookup = { byEnding: new ItemsByKey(), byWhole: new ItemsByKey() };
    const spell = SPELLINGS[level].item;
    for (const item of this.items) {
      const names = segmentsOf(spell(item.path));
      const whole = names.join('/');
      lookup.byWhole.add(whole, item);
      lookup.byEnding.add(whole, item);
      if (item.entry && item.path.endsWith(`#${item.entry}`)) lookup.byEnding.add(spell(item.entry), item);
      for (let from = 1; from < names.length; from++) lookup.byEnding.add(names.slice(from).join('/'), item);
      const fragment = item.picture === null ? '' : item.path.slice(item.path.lastIndexOf('#'));
      lookup.byWhole.add(
        segmentsOf(spell(itemPath(item.location, item, item.page, item.pages) + fragment)).join('/'),
        item,
      );
    }
    this.lookups[level] = lookup;
    return lookup;
  }

  /** The cell is the end of an item's path, or ends with it. */
  private findStrictly(names: string[], { byEnding, byWhole }: Lookup): Match | null {
    let items = byWhole.get(names.join('/')) ?? byEnding.get(names.join('/'));
    for (let from = 1; !items && from < names.length; from++)
      items = byWhole.get(names.slice(from).join('/'));
    return items ? { items } : null;
  }

  /** The two paths end alike, and the rest of the cell does not point to another part of this project. */
  private findLoosely(cell: string, names: string[], lookup: Lookup): Match | null {
    const inPlace = this.findStrictly(names, lookup);
    if (inPlace) return { ...inPlace, isLoose: true };
    for (let from = 1; from < names.length; from++) {
      const items = lookup.byEnding.get(names.slice(from).join('/'));
      if (!items) continue;
      const folder = names[from - 1];
      const own = segmentsOf(fold(items[0].path)).slice(0, -1);
      const isAnother =
        this.folders.has(folder) ||
        (isSplitName(folder) && own.some(isSplitName)) ||
        isAnotherFolder(cell, folder, own[own.length - (names.length - from)]);
      return isAnother && !own.includes(folder) ? null : { items, isLoose: true, isElsewhere: true };
    }
    return null;
  }

  find(cell = ''): Match | null {
    if (!bucketsOf(cell).some((bucket) => this.filled.has(bucket))) return null;
    const search = (form: string): Match | null => {
      for (const [level, { cell: spell, isLoose }] of SPELLINGS.entries()) {
        const names = segmentsOf(spell(form));
        const match = isLoose
          ? this.findLoosely(cell, names, this.lookup(level))
          : this.findStrictly(names, this.lookup(level));
        if (match) return match;
      }
      return null;
    };
    let match = search(cell);
    if (match) return match;
    for (const form of earlierForms(cell)) match ??= search(form);
    return match && { ...match, isLoose: true };
  }
}
