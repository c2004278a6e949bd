import { join } from 'node:path';
import type { ReadingRules } from '../../api/imports';
import { UserError } from '../../model/user-error';
import type { Project } from './project';
import type { WorkingCopy } from './working-copy';

/** Where an item was read from, and what came of it. */
export interface Origin {
  file: string;
  entry: string;
  page: number;
  pages: number;
  stamp: string;
  encoding: WorkingCopy['encoding'];
  digest: string;
}

export function readOrigin(project: Project, item: number): Origin {
  const row = project.one<Omit<Origin, 'file'> & { location: string; below: string }>(
    `SELECT location, below, entry, page, pages, stamp, encoding, digest
     FROM sources JOIN roots ON roots.id = root JOIN copies USING (item) WHERE item = ?`,
    item,
  );
  if (!row) throw new UserError('That item is not in this project.');
  const { location, below, ...origin } = row;
  return { ...origin, file: join(location, below) };
}

/** An item, with where it is on disk and the classes that a table might replace. */
export interface LocatedItem {
  id: number;
  path: string;
  location: string;
  below: string;
  entry: string;
  page: number;
  pages: number;
  /** Its label, unless that is an accepted prediction. */
  givenLabel: number | null;
  truth: number | null;
}

const LOCATED = `SELECT items.id, path, location, below, entry, page, pages, iif(label_source = 'accepted', NULL, label) AS givenLabel, truth
  FROM items JOIN sources ON item = items.id JOIN roots ON roots.id = root`;

export const locatedItem = (project: Project, path: string): LocatedItem =>
  project.one(`${LOCATED} WHERE path = ?`, path) as LocatedItem;

export const firstPath = (project: Project): string | undefined =>
  project.column<string>('SELECT path FROM items ORDER BY id LIMIT 1')[0];

const PATHS_AT_ONCE = 20_000;

/** Every item's path. One JSON text for a chunk crosses from SQLite several times faster than its rows would. */
export function* pathsInChunks(project: Project): Generator<string[]> {
  const sql = `SELECT json_group_array(path) FROM (SELECT path FROM items WHERE path > ? ORDER BY path LIMIT ${PATHS_AT_ONCE})`;
  for (let after: string | undefined = ''; after !== undefined; ) {
    const paths: string[] = JSON.parse(project.column<string>(sql, after)[0]);
    yield paths;
    after = paths[PATHS_AT_ONCE - 1];
  }
}

/** The first item of each stack of this many pages. */
export const stacksOfLength = (project: Project, pages: number): { id: number; path: string }[] =>
  project.all(
    'SELECT items.id, path, min(page) FROM items JOIN sources ON item = items.id WHERE pages = ? GROUP BY root, below, entry',
    pages,
  );

/** The items from the same file as this one. */
export const pagesOfStack = (project: Project, item: number): LocatedItem[] =>
  project.all(
    `${LOCATED} WHERE (root, below, entry) = (SELECT root, below, entry FROM sources WHERE item = ?) ORDER BY page`,
    item,
  );

/** How this project's files become items. A model must store it as its `levels`, for `predict` to read files alike. */
export const readingRules = (project: Project): ReadingRules => project.setting<ReadingRules>('levels') ?? {};

export const recordImport = (project: Project, name: string): number =>
  project.run('INSERT INTO imports (name, created_at) VALUES (?, ?)', name, new Date().toISOString());
