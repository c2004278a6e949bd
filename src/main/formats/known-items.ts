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
}

export interface KnownItems {
  pathsInChunks(): Iterable<string[]>;
  locate(paths: string[]): LocatedItem[];
  /** To show how paths are spelled. Undefined if there are no items. */
  firstPath(): string | undefined;
}
