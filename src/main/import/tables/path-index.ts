export interface IndexedItem {
  id: number;
  path: string;
  /** Where the file is on disk, in the form of `path`. */
  location: string;
}

const segmentsOf = (path: string): string[] =>
  path
    .normalize('NFC')
    .split(/[\\/]/)
    .filter((name) => name !== '' && name !== '.');

const fold = (path: string): string => path.toLowerCase();
const withoutExtension = (path: string): string => path.replace(/\.[^./#]+(#\d+)?$/, '$1');

/** Ways to spell an item's path and a cell alike, strictest first. A cell takes the first that finds anything. */
const SPELLINGS: { item(path: string): string; cell(text: string): string }[] = [
  { item: (path) => path, cell: (text) => text },
  { item: fold, cell: fold },
  { item: (path) => fold(withoutExtension(path)), cell: fold },
];

interface Lookup {
  byEnding: Map<string, IndexedItem[]>;
  byWhole: Map<string, IndexedItem[]>;
}

function add(map: Map<string, IndexedItem[]>, key: string, item: IndexedItem): void {
  const found = map.get(key);
  if (!found) map.set(key, [item]);
  // Two are enough to show that a name is ambiguous.
  else if (found.length < 2 && found[0] !== item) found.push(item);
}

/** Finds items by the end of a path: the cell may be the end of an item's path, or may end with it. */
export class PathIndex {
  private readonly lookups: Lookup[] = [];

  constructor(private readonly items: IndexedItem[]) {}

  private lookup(level: number): Lookup {
    if (this.lookups[level]) return this.lookups[level];
    const lookup: Lookup = { byEnding: new Map(), byWhole: new Map() };
    const spell = SPELLINGS[level].item;
    for (const item of this.items) {
      const names = segmentsOf(spell(item.path));
      for (let from = 0; from < names.length; from++) add(lookup.byEnding, names.slice(from).join('/'), item);
      add(lookup.byWhole, names.join('/'), item);
      add(lookup.byWhole, segmentsOf(spell(item.location)).join('/'), item);
    }
    this.lookups[level] = lookup;
    return lookup;
  }

  /** No item, one, or two of several. */
  find(cell: string): IndexedItem[] {
    if (cell === '' || cell.length > 4096) return [];
    for (const [level, spelling] of SPELLINGS.entries()) {
      const { byEnding, byWhole } = this.lookup(level);
      const names = segmentsOf(spelling.cell(cell));
      const key = names.join('/');
      let found = byWhole.get(key) ?? byEnding.get(key);
      for (let from = 1; !found && from < names.length; from++) found = byWhole.get(names.slice(from).join('/'));
      if (found) return found;
    }
    return [];
  }
}
