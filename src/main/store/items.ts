import { createHash } from 'node:crypto';
import type { LabelSource, TruthSource } from '../../api/labels';
import type { Counts } from '../../api/projects';
import { UserError } from '../../model/user-error';
import type { Project } from './project';
import type { WorkingCopy } from './working-copy';

export interface ItemRow {
  id: number;
  path: string;
  label: number | null;
  labelSource: LabelSource | null;
  confirmed: number;
  truth: number | null;
  truthSource: TruthSource | null;
  excluded: number;
}

export const ITEM_COLUMNS =
  'items.id, items.path, label, label_source AS labelSource, confirmed, truth, truth_source AS truthSource, excluded';

export const listItems = (project: Project): ItemRow[] => project.all(`SELECT ${ITEM_COLUMNS} FROM items ORDER BY id`);

/** Under a megabyte of rows, and few enough that the window is answered between two chunks. */
const ROWS_AT_ONCE = 2000;

/** Every item in id order, a chunk at a time. */
export function* itemChunks(project: Project): Generator<ItemRow[]> {
  const after = (id: number): ItemRow[] =>
    project.all(`SELECT ${ITEM_COLUMNS} FROM items WHERE id > ? ORDER BY id LIMIT ${ROWS_AT_ONCE}`, id);
  for (let rows = after(0); rows.length > 0; rows = after(rows[rows.length - 1].id)) yield rows;
}

/** As one JSON array, which leaves SQLite faster than a row for each. */
export const allIds = (project: Project): Int32Array =>
  Int32Array.from(JSON.parse(project.column<string>('SELECT json_group_array(id) FROM (SELECT id FROM items ORDER BY id)')[0]));

/** In the order of `ids`, which must all be in the project. */
export const itemPaths = (project: Project, ids: readonly number[]): string[] =>
  project.column('SELECT items.path FROM json_each(?) JOIN items ON items.id = value ORDER BY key', JSON.stringify(ids));

/** By class id. */
export const labelsByClass = (project: Project): Map<number, number> =>
  new Map(
    project
      .all<{ label: number; count: number }>(
        "SELECT label, count(*) AS count FROM items WHERE label_source != 'accepted' GROUP BY label",
      )
      .map(({ label, count }) => [label, count]),
  );

export const countItems = (project: Project): Counts =>
  project.one(
    `SELECT count(*) AS items,
       count(*) FILTER (WHERE label_source != 'accepted') AS labelled,
       count(*) FILTER (WHERE label_source = 'accepted') AS accepted,
       count(*) FILTER (WHERE truth_source = 'truth') AS truth,
       count(*) FILTER (WHERE truth_source = 'check') AS checked,
       count(*) FILTER (WHERE excluded) AS excluded,
       count(*) FILTER (WHERE label IS NULL AND NOT excluded AND truth_source IS NOT 'check') AS unlabelled
     FROM items`,
  ) as Counts;

export const digestOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('base64url').slice(0, 16);

/**
 * Differs whenever a new fit would see other items, labels or truth. A spot check leaves a run current, unless it takes
 * a cluster's label out of training. Stored runs hold this digest, so its text cannot change for marks that they had.
 */
export function inputsDigest(project: Project): string {
  const [marks] = project.column<string | null>(
    `SELECT group_concat(concat_ws(' ', id, iif(label_source != 'accepted', label, 0), iif(truth_source = 'truth', truth, 0), excluded,
       iif(label_source = 'cluster', iif(truth IS NULL, 'cluster', 'tested'), NULL)))
     FROM items WHERE label_source != 'accepted' OR truth_source = 'truth' OR excluded`,
  );
  return digestOf(`${project.contents} ${marks}`);
}

export function readCopy(project: Project, id: number): WorkingCopy {
  const copy = project.one<WorkingCopy>('SELECT encoding, rows, cols, channels, data FROM copies WHERE item = ?', id);
  if (!copy) throw new UserError('That item is not in this project.');
  return copy;
}

export const isSourceFile = (project: Project, root: number, below: string | null): boolean =>
  project.one('SELECT 1 FROM sources WHERE root = ? AND below = ? LIMIT 1', root, below) !== undefined;

export type CopyShape = Omit<WorkingCopy, 'data'> & { count: number };

export const copyShapes = (project: Project): CopyShape[] =>
  project.all('SELECT encoding, rows, cols, channels, count(*) AS count FROM copies GROUP BY encoding, rows, cols, channels');

export const hasImages = (project: Project): boolean =>
  project.one("SELECT 1 FROM copies WHERE encoding IN ('raw', 'deflated', 'jpeg') LIMIT 1") !== undefined;

/** Sets of items whose working copies are identical. */
export const exactDuplicates = (project: Project): number[][] =>
  project
    .column<string>(
      'SELECT json_group_array(item) FROM copies GROUP BY encoding, rows, cols, channels, digest HAVING count(*) > 1',
    )
    .map((json) => JSON.parse(json) as number[]);
