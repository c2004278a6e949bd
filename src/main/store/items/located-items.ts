// Finds items by their paths, for a table.

import type { KnownItems, LocatedItem } from '../../formats/known-items';
import type { Project } from '../project/project';
import { itemsTable } from './items';

const located = (
  project: Project,
): string => `SELECT items.id, path, location, below, entry, page, pages, picture, iif(label_source = 'accepted', NULL, label) AS givenLabel, truth
  FROM ${itemsTable(project)} JOIN sources ON item = ifnull(picture, items.id) JOIN roots ON roots.id = root`;

const locatedItems = (project: Project, paths: string[]): LocatedItem[] =>
  project.all(
    `${located(project)} WHERE path IN (SELECT value FROM json_each(?)) ORDER BY path`,
    JSON.stringify(paths),
  );

const firstPath = (project: Project): string | undefined =>
  project.column<string>('SELECT path FROM items WHERE cut IS NULL ORDER BY id LIMIT 1')[0];

const PATHS_AT_ONCE = 20_000;

function* pathsInChunks(project: Project): Generator<string[]> {
  const sql = `SELECT path AS value FROM items WHERE path > ? ORDER BY path LIMIT ${PATHS_AT_ONCE}`;
  for (let after: string | undefined = ''; after !== undefined; ) {
    const paths: string[] = project.list(sql, after);
    yield paths;
    after = paths[PATHS_AT_ONCE - 1];
  }
}

export const knownItems = (project: Project): KnownItems => ({
  pathsInChunks: () => pathsInChunks(project),
  locate: (paths) => locatedItems(project, paths),
  firstPath: () => firstPath(project),
});

/** The first item of each stack of this many pages. */
export const stacksOfLength = (project: Project, pages: number): { id: number; path: string }[] =>
  project.all(
    'SELECT items.id, path, min(page) FROM items JOIN sources ON item = items.id WHERE pages = ? AND missing IS NULL GROUP BY root, below, entry',
    pages,
  );

/** The items from the same file as this one. */
export const pagesOfStack = (project: Project, item: number): LocatedItem[] =>
  project.all(
    `${located(project)} WHERE (root, below, entry) = (SELECT root, below, entry FROM sources WHERE item = ?) AND missing IS NULL AND picture IS NULL ORDER BY page`,
    item,
  );
