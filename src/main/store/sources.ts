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

export const itemCount = (project: Project): number => project.column<number>('SELECT count(*) FROM items')[0];

/** A page of a file. */
export interface SourceKey {
  root: number;
  below: string;
  entry: string;
  page: number;
}

/** What was found on reading it. */
export interface SourceRecord {
  pages: number;
  stamp: string;
  width: number;
  height: number;
  bands: number;
  depth: 'integer' | 'float' | null;
}

export interface KnownPage {
  item: number;
  page: number;
  pages: number;
  stamp: string;
}

export const knownPages = (project: Project, root: number, below: string, entry: string): KnownPage[] =>
  project.all('SELECT item, page, pages, stamp FROM sources WHERE (root, below, entry) = (?, ?, ?)', root, below, entry);

/** The item that has this path, and whether it is from this very page. */
export const holderOfPath = (
  project: Project,
  path: string,
  { root, below, entry, page }: SourceKey,
): { id: number; isSame: number } | undefined =>
  project.one(
    'SELECT id, (root, below, entry, page) = (?, ?, ?, ?) AS isSame FROM items JOIN sources ON item = id WHERE path = ?',
    root,
    below,
    entry,
    page,
    path,
  );

export function addItem(project: Project, path: string, key: SourceKey, record: SourceRecord, importId: number): number {
  const item = project.run('INSERT INTO items (path) VALUES (?)', path);
  const { pages, stamp, width, height, bands, depth } = record;
  project.run(
    `INSERT INTO sources (item, root, below, entry, page, pages, stamp, width, height, bands, depth, import)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    [item, key.root, key.below, key.entry, key.page, pages, stamp, width, height, bands, depth, importId],
  );
  return item;
}

export function renameItem(project: Project, item: number, path: string): void {
  project.run('UPDATE items SET path = ? WHERE id = ?', path, item);
}

/** False if the item has left the project. */
export const updateSource = (project: Project, item: number, record: SourceRecord): boolean =>
  project.one(
    `UPDATE sources SET pages = :pages, stamp = :stamp, width = :width, height = :height, bands = :bands, depth = :depth, outdated = 0
     WHERE item = :item RETURNING 1`,
    { ...record, item },
  ) !== undefined;

/** False if the item has this very copy already. */
export function saveCopy(
  project: Project,
  item: number,
  { encoding, rows, cols, channels, data }: WorkingCopy,
  digest: string,
): boolean {
  const values = [item, encoding, rows, cols, channels, digest];
  if (project.one('SELECT 1 FROM copies WHERE (item, encoding, rows, cols, channels, digest) = (?, ?, ?, ?, ?, ?)', values))
    return false;
  project.run(
    'INSERT OR REPLACE INTO copies (item, encoding, rows, cols, channels, digest, data) VALUES (?, ?, ?, ?, ?, ?, ?)',
    values,
    data,
  );
  return true;
}

const IMPORTED_CLASS = {
  label: { isOpen: 'label IS NULL AND truth IS NULL', set: "label = ?, label_source = 'person'" },
  truth: { isOpen: 'truth IS NULL', set: "truth = ?, truth_source = 'truth'" },
};

export const isOpenTo = (project: Project, item: number, role: keyof typeof IMPORTED_CLASS): boolean =>
  project.one(`SELECT 1 FROM items WHERE id = ? AND ${IMPORTED_CLASS[role].isOpen}`, item) !== undefined;

export function giveClass(project: Project, item: number, role: keyof typeof IMPORTED_CLASS, classId: number): void {
  project.run(`UPDATE items SET ${IMPORTED_CLASS[role].set} WHERE id = ?`, classId, item);
}

/** The shapes of the project's items, but for the stacks under these roots. */
export const shapesBesideStacks = (project: Project, roots: number[]): Pick<WorkingCopy, 'encoding' | 'rows' | 'cols'>[] =>
  project.all(
    `SELECT DISTINCT encoding, rows, cols FROM copies JOIN sources USING (item) JOIN items ON id = item
     WHERE NOT (root IN (SELECT value FROM json_each(?)) AND (pages > 0 OR path LIKE '%.npy'))`,
    JSON.stringify(roots),
  );

/** The rule on which an item's pixels depend: one of the two ranges, or the choice of bands. */
export type Dependence = 'integer' | 'float' | 'bands';

/** An image from the first release has no record of its bands or its depth, so it may depend on anything. */
const dependsOn = (dependence: Dependence): string =>
  `(${dependence === 'bands' ? 'bands > 1' : `depth = '${dependence}'`}
    OR (bands IS NULL AND (SELECT encoding FROM copies WHERE copies.item = sources.item) != 'float64'))`;

const FILES_AT_ONCE = 2000;

export function* dependentFiles(project: Project, dependence: Dependence): Generator<Pick<Origin, 'file' | 'entry' | 'stamp'>> {
  const sql = `SELECT item, location, below, entry, stamp FROM sources JOIN roots ON roots.id = root
    WHERE item > ? AND ${dependsOn(dependence)} ORDER BY item LIMIT ${FILES_AT_ONCE}`;
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: { item: number; location: string; below: string; entry: string; stamp: string }[] = project.all(sql, after);
    for (const { location, below, entry, stamp } of rows) yield { file: join(location, below), entry, stamp };
    after = rows.at(-1)?.item;
  }
}

/** Returns how many items must now be read again. They stay marked until they are, whatever stops an import. */
export const markOutdated = (project: Project, dependence: Dependence): number =>
  project.column(`UPDATE sources SET outdated = 1 WHERE ${dependsOn(dependence)} RETURNING 1`).length;

export function markCurrent(project: Project, item: number): void {
  project.run('UPDATE sources SET outdated = 0 WHERE item = ?', item);
}

/** Each file that has outdated pages, with those pages. */
export function* outdatedFiles(project: Project): Generator<Omit<SourceKey, 'page'> & { pages: KnownPage[] }> {
  const sql = `SELECT root, below, entry, json_group_array(json_object('item', item, 'page', page, 'pages', pages, 'stamp', stamp)) AS json
    FROM sources INDEXED BY outdated_sources WHERE outdated AND (root, below, entry) > (?, ?, ?) GROUP BY root, below, entry LIMIT ${FILES_AT_ONCE}`;
  for (let after: Omit<SourceKey, 'page'> | undefined = { root: -1, below: '', entry: '' }; after; ) {
    const rows: (Omit<SourceKey, 'page'> & { json: string })[] = project.all(sql, after.root, after.below, after.entry);
    for (const { json, ...file } of rows) yield { ...file, pages: JSON.parse(json) };
    after = rows.at(-1);
  }
}

/** The fewest bands that any image with a choice of them has. */
export const fewestBands = (project: Project): number | null =>
  project.column<number | null>('SELECT min(bands) FROM sources WHERE bands > 1')[0];

/** Some of the items that a range or a choice of bands bears on, spread over the project by Knuth's hash. */
export const itemsWithChoices = (project: Project, count: number): number[] =>
  project.column(
    'SELECT item FROM sources WHERE depth NOT NULL OR ifnull(bands, 2) > 1 ORDER BY depth IS NULL, item * 2654435761 % 4294967296 LIMIT ?',
    count,
  );
