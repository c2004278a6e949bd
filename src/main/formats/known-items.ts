// All that the reader of a table is told of a project's items.

/** An item, with where it is on disk and the classes that a table might replace. */
export interface LocatedItem {
  id: number;
  path: string;
  location: string;
  below: string;
  entry: string;
  page: number;
  pages: number;
  /** For a region. */
  picture: number | null;
  /** Its label, unless that is an accepted prediction. */
  givenLabel: number | null;
  truth: number | null;
  /** Set where it stands for several items, which a row of a table names together. */
  members?: number[];
}

/** Sets that share no item have different ids, and none has an item's. */
export const setOfItems = (name: string, members: number[]): LocatedItem => ({
  id: -members[0],
  path: name,
  members,
  location: '',
  below: '',
  entry: '',
  page: 0,
  pages: 0,
  picture: null,
  givenLabel: null,
  truth: null,
});

export interface KnownFields {
  names: string[];
  values(field: string): string[];
  /** For each value, the items that have it. */
  sets(field: string): Map<string, number[]>;
}

export interface KnownItems {
  /** Left out where a row must name a file. */
  fields?: KnownFields;
  pathsInChunks(): Iterable<string[]>;
  locate(paths: string[]): LocatedItem[];
  /** To show how paths are spelled. Undefined if there are no items. */
  firstPath(): string | undefined;
}
