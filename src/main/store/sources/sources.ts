import { join } from 'node:path';
import type { ReadingRules } from '../../../api/imports';
import { UserError } from '../../../model/user-error';
import type { WorkingCopy } from '../../formats/working-copy';
import type { Project } from '../project/project';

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

/** How this project's files become items. A model must store it as its `levels`, for `predict` to read files alike. */
export const readingRules = (project: Project): ReadingRules => project.setting<ReadingRules>('levels') ?? {};

export const recordImport = (project: Project, name: string): number =>
  project.run('INSERT INTO imports (name, created_at) VALUES (?, ?)', name, new Date().toISOString());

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

/** Undefined if the path is taken. `importId` is asked only when the item is added. */
export function addItem(
  project: Project,
  path: string,
  key: SourceKey,
  record: SourceRecord,
  importId: () => number,
): number | undefined {
  const item = project.tryInsert('INSERT OR IGNORE INTO items (path) VALUES (?)', path);
  if (item === undefined) return undefined;
  const { pages, stamp, width, height, bands, depth } = record;
  project.run(
    `INSERT INTO sources (item, root, below, entry, page, pages, stamp, width, height, bands, depth, import)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    [item, key.root, key.below, key.entry, key.page, pages, stamp, width, height, bands, depth, importId()],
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

const COPY_KEY = 'item, encoding, rows, cols, channels, digest';

export function hasCopy(
  project: Project,
  item: number,
  { encoding, rows, cols, channels }: WorkingCopy,
  digest: string,
): boolean {
  const values = [item, encoding, rows, cols, channels, digest];
  return project.one(`SELECT 1 FROM copies WHERE (${COPY_KEY}) = (?, ?, ?, ?, ?, ?)`, values) !== undefined;
}

const SAVE_COPY = `INSERT OR REPLACE INTO copies (${COPY_KEY}, data) VALUES (?, ?, ?, ?, ?, ?, ?)`;

export function saveCopy(
  project: Project,
  item: number,
  { encoding, rows, cols, channels, data }: WorkingCopy,
  digest: string,
): void {
  project.run(SAVE_COPY, item, encoding, rows, cols, channels, digest, data);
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
