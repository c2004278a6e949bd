// Where each item's picture was last seen. Call whatever writes here inside a step.

import { join } from 'node:path';
import { VIDEO_FIELD } from '../../../api/cases';
import type { ReadingRules } from '../../../api/imports';
import { UserError } from '../../../model/user-error';
import { videoOfPath } from '../../formats/frames';
import type { WorkingCopy } from '../../formats/working-copy';
import type { Project } from '../project/project';

/** A page of a file. */
export interface SourceKey {
  root: number;
  below: string;
  entry: string;
  page: number;
}

/** What tells one picture from another. */
export interface Identity {
  /** Of its working copy. */
  digest: string;
  width: number;
  height: number;
  /** The time of capture. */
  taken: string | null;
  /** Of its file. Another checksum need not mean another picture. */
  checksum: string | null;
}

/** Why an item has no file: that is gone, or it shows another picture. */
export type Absence = 'gone' | 'replaced';

export interface KnownPage {
  item: number;
  page: number;
  pages: number;
  stamp: string;
  missing: Absence | null;
  /** The first release read files otherwise, so they no longer give its working copies. */
  isFromFirstRelease: number;
}

const KNOWN_PAGE = 'item, page, pages, stamp, missing, bands IS NULL AS isFromFirstRelease';

/** Where an item was read from, and what came of it. A region has its picture's. */
export interface Origin extends SourceKey, Identity, KnownPage {
  file: string;
  encoding: WorkingCopy['encoding'];
}

export function readOrigins(project: Project, items: readonly number[]): Origin[] {
  const rows = project.all<Origin>(
    `SELECT ${KNOWN_PAGE}, sources.root, location AS file, below, entry, encoding, digest, width, height, taken, checksum
     FROM json_each(?) AS wanted JOIN items ON items.id = wanted.value JOIN sources ON item = ifnull(picture, items.id)
     JOIN roots ON roots.id = sources.root JOIN copies USING (item)
     ORDER BY wanted.key`,
    JSON.stringify(items),
  );
  for (const row of rows) row.file = join(row.file, row.below);
  return rows;
}

export function readOrigin(project: Project, item: number): Origin {
  const [origin] = readOrigins(project, [item]);
  if (!origin) throw new UserError('That item is not in this project.');
  return origin;
}

/** How this project's files become items. A model must store it as its `levels`, for `predict` to read files alike. */
export const readingRules = (project: Project): ReadingRules => project.setting<ReadingRules>('levels') ?? {};

/** Set while the range is the user's, and is never widened. */
export const RANGE_IS_CHOSEN = 'range is chosen';

export const hasChosenRange = (project: Project): boolean =>
  project.setting<boolean>(RANGE_IS_CHOSEN) ?? false;

/** Returns `id` if that import is still on record, and otherwise a new one's. */
export const recordImport = (project: Project, name: string, id: number | null): number =>
  project.column<number>('SELECT id FROM imports WHERE id = ?', id)[0] ??
  project.run('INSERT INTO imports (name, created_at) VALUES (?, ?)', name, new Date().toISOString());

/** What was found on reading a page. */
export interface SourceRecord extends Omit<Identity, 'digest'> {
  pages: number;
  stamp: string;
  bands: number;
  depth: 'integer' | 'float' | null;
}

type FileMarks = Pick<SourceRecord, 'stamp' | 'taken' | 'checksum'>;

/** An item whose place another picture has taken is no longer known by that place. */
const KNOWN_PAGES = `SELECT ${KNOWN_PAGE} FROM sources WHERE (root, below, entry) = (?, ?, ?) AND missing IS NOT 'replaced'`;

export const knownPages = (project: Project, root: number, below: string, entry: string): KnownPage[] =>
  project.all(KNOWN_PAGES, root, below, entry);

const ROWS_AT_ONCE = 2000;

export type KnownFile = KnownPage & Omit<SourceKey, 'page'>;

/** A page of each of the project's files, or several. The rest of a long stack or archive is skipped, and never read. */
export function* knownFiles(project: Project): Generator<KnownFile[]> {
  const sql = `SELECT ${KNOWN_PAGE}, root, below, entry FROM sources WHERE (root, below) > (?, ?) ORDER BY root, below LIMIT ${ROWS_AT_ONCE}`;
  for (let rows = project.all<KnownFile>(sql, -1, ''); rows.length > 0; ) {
    yield rows;
    const { root, below } = rows[rows.length - 1];
    rows = project.all(sql, root, below);
  }
}

export const itemsOfFile = (project: Project, root: number, below: string): number[] =>
  project.column('SELECT item FROM sources WHERE (root, below) = (?, ?)', root, below);

export const missingIds = (project: Project): number[] =>
  project.list('SELECT item AS value FROM sources INDEXED BY missing_sources WHERE missing NOT NULL');

export const countMissing = (project: Project): number =>
  project.column<number>('SELECT count(*) FROM sources INDEXED BY missing_sources WHERE missing NOT NULL')[0];

export function markMissing(project: Project, item: number, why: Absence): void {
  project.run('UPDATE sources SET missing = ? WHERE item = ?', why, item);
}

/** The item that has this path, and whether it is from this very page. */
export const holderOfPath = (
  project: Project,
  path: string,
  { root, below, entry, page }: SourceKey,
): { id: number; isSame: number; missing: Absence | null } | undefined =>
  project.one(
    'SELECT id, (root, below, entry, page) = (?, ?, ?, ?) AS isSame, missing FROM items JOIN sources ON item = id WHERE path = ?',
    [root, below, entry, page, path],
  );

/** Undefined if the path is taken. `importId` is asked only when the item is added. */
export function addItem(
  project: Project,
  path: string,
  key: SourceKey,
  record: SourceRecord,
  importId: () => number,
): number | undefined {
  const item = project.tryChange('INSERT OR IGNORE INTO items (path) VALUES (?)', path);
  if (item === undefined) return undefined;
  const { pages, stamp, width, height, bands, depth, taken, checksum } = record;
  project.run(
    `INSERT INTO sources (item, root, below, entry, page, pages, stamp, width, height, bands, depth, taken, checksum, import)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    [
      item,
      key.root,
      key.below,
      key.entry,
      key.page,
      pages,
      stamp,
      width,
      height,
      bands,
      depth,
      taken,
      checksum,
      importId(),
    ],
  );
  return item;
}

/** The field of a region that holds its picture's path. */
export const IMAGE_FIELD = 'image';

/** False if the path is taken. A picture's regions follow it, and so does a frame's field. */
export function renameItem(project: Project, item: number, path: string): boolean {
  if (project.tryChange('UPDATE OR IGNORE items SET path = ? WHERE id = ?', path, item) === undefined)
    return false;
  const video = videoOfPath(path);
  if (video !== path)
    project.run(
      'UPDATE field_values SET value = ? WHERE field = (SELECT id FROM fields WHERE name = ?) AND item = (SELECT item FROM sources WHERE item = ? AND pages < 0)',
      [video, VIDEO_FIELD, item],
    );
  if (
    project.tryChange(
      "UPDATE items SET path = format('%s#xywh=%d,%d,%d,%d', ?, x, y, w, h) WHERE picture = ?",
      path,
      item,
    ) !== undefined
  )
    project.run(
      'UPDATE field_values SET value = ? WHERE field = (SELECT id FROM fields WHERE name = ?) AND item IN (SELECT id FROM items WHERE picture = ?)',
      [path, IMAGE_FIELD, item],
    );
  return true;
}

/** The item's picture has been found at this place. */
export function placeItem(
  project: Project,
  item: number,
  { root, below, entry, page }: SourceKey,
  { pages, stamp, taken, checksum }: Pick<SourceRecord, 'pages'> & FileMarks,
): void {
  project.run(
    'UPDATE sources SET (root, below, entry, page, pages, stamp, taken, checksum, missing) = (?, ?, ?, ?, ?, ?, ifnull(?, taken), ?, NULL) WHERE item = ?',
    [root, below, entry, page, pages, stamp, taken, checksum, item],
  );
}

/** The file has another stamp and the same picture. That is no step, so any write will do. */
export function restamp(project: Project, item: number, { stamp, taken, checksum }: FileMarks): void {
  project.run(
    'UPDATE sources SET stamp = ?, taken = ifnull(taken, ?), checksum = ? WHERE item = ?',
    stamp,
    taken,
    checksum,
    item,
  );
}

/** False if the item has left the project. */
export const updateSource = (project: Project, item: number, record: SourceRecord): boolean =>
  project.one(
    `UPDATE sources SET pages = :pages, stamp = :stamp, width = :width, height = :height, bands = :bands, depth = :depth,
       taken = ifnull(:taken, taken), checksum = :checksum, outdated = 0
     WHERE item = :item RETURNING 1`,
    { ...record, item },
  ) !== undefined;

const COPY_COLUMNS = 'encoding, rows, cols, channels, digest';

export const hasCopy = (
  project: Project,
  item: number,
  { encoding, rows, cols, channels }: WorkingCopy,
  digest: string,
): boolean =>
  project.one(
    `SELECT 1 FROM copies WHERE (${COPY_COLUMNS}, item) = (?, ?, ?, ?, ?, ?) AND length(data) > 0`,
    [encoding, rows, cols, channels, digest, item],
  ) !== undefined;

const ADD_COPY = `INSERT INTO copies (${COPY_COLUMNS}, data, item) VALUES (?, ?, ?, ?, ?, ?, ?)`;
const REPLACE_COPY = `UPDATE copies SET (${COPY_COLUMNS}, data) = (?, ?, ?, ?, ?, ?) WHERE item = ?`;

export function saveCopy(
  project: Project,
  item: number,
  copy: WorkingCopy,
  digest: string,
  isNew = false,
): void {
  project.run(
    isNew ? ADD_COPY : REPLACE_COPY,
    copy.encoding,
    copy.rows,
    copy.cols,
    copy.channels,
    digest,
    copy.data,
    item,
  );
}

/** The working copies of the items just before and after this one, other than copies of it. */
export const neighbouringCopies = (project: Project, item: number): WorkingCopy[] =>
  project.all(
    `SELECT encoding, rows, cols, channels, data FROM copies WHERE digest != (SELECT digest FROM copies WHERE item = :item)
     AND item IN ((SELECT max(item) FROM sources WHERE item < :item), (SELECT min(item) FROM sources WHERE item > :item))`,
    { item },
  );

/** The shapes of the project's items, but for the stacks under these roots that can be read again. */
export const shapesBesideStacks = (
  project: Project,
  roots: number[],
): Pick<WorkingCopy, 'encoding' | 'rows' | 'cols'>[] =>
  project.all(
    `SELECT DISTINCT encoding, rows, cols FROM copies JOIN sources USING (item) JOIN items ON id = item
     WHERE missing NOT NULL OR NOT (root IN (SELECT value FROM json_each(?)) AND (pages > 0 OR path LIKE '%.npy'))`,
    JSON.stringify(roots),
  );

const TABLES_READ = 'tables read';

export const wasReadAsTable = (project: Project, file: string): boolean =>
  project.setting<string[]>(TABLES_READ)?.includes(file) ?? false;

/** No undo forgets it, because the table may then be the only place that has its labels. */
export function rememberTable(project: Project, file: string): void {
  project.setSetting(TABLES_READ, [...new Set([...(project.setting<string[]>(TABLES_READ) ?? []), file])]);
}

const EXPORTED_FOLDERS = 'exportedFolders';

export const exportedFolders = (project: Project): string[] =>
  project.setting<string[]>(EXPORTED_FOLDERS) ?? [];

export function rememberExport(project: Project, folder: string): void {
  project.setSetting(EXPORTED_FOLDERS, [...new Set([...exportedFolders(project), folder])]);
}

export const hasCaptureTimes = (project: Project): boolean =>
  project.one('SELECT 1 FROM sources WHERE taken NOT NULL LIMIT 1') !== undefined;

/** For each of `ids`, when the camera took it, or null. */
export const captureTimes = (project: Project, ids: number[]): (string | null)[] =>
  project.list(
    'SELECT taken AS value FROM json_each(?) AS wanted JOIN items ON items.id = wanted.value JOIN sources ON item = ifnull(picture, items.id) ORDER BY wanted.key',
    JSON.stringify(ids),
  );

const TIME_OF_DAY = / \d\d:\d\d/;

/** Null for an item of which at most the day is known. */
export const captureTimesOfDay = (project: Project, ids: number[]): (string | null)[] =>
  captureTimes(project, ids).map((time) => (time && TIME_OF_DAY.test(time) ? time : null));

/** A frame's checksum goes on with its time. */
export interface PictureIdentity extends Pick<Identity, 'checksum'> {
  id: number;
  path: string;
  /** The same for the same picture, in any project. */
  content: string;
}

export const listPictures = (project: Project): PictureIdentity[] =>
  project.all(
    `SELECT id, path, iif(pages < 0, checksum || ' ' || page, checksum) AS checksum, concat_ws(' ', digest, width, height) AS content
     FROM copies INDEXED BY copies_by_shape CROSS JOIN sources USING (item) JOIN items ON id = item ORDER BY id`,
  );
