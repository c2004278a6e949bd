import { createHash } from 'node:crypto';
import { join } from 'node:path';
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

export const allIds = (project: Project): Int32Array =>
  Int32Array.from(project.column<number>('SELECT id FROM items ORDER BY id'));

/** The class that a person gave, which is all that a fit may learn from. */
export const personLabel = ({ label, labelSource }: ItemRow): number | null => (labelSource === 'accepted' ? null : label);

export const countItems = (project: Project): Counts =>
  project.one(
    `SELECT count(*) AS items,
       count(*) FILTER (WHERE label_source != 'accepted') AS labelled,
       count(*) FILTER (WHERE label_source = 'accepted') AS accepted,
       count(truth) AS truth,
       count(*) FILTER (WHERE excluded) AS excluded,
       count(*) FILTER (WHERE label IS NULL AND NOT excluded) AS unlabelled
     FROM items`,
  ) as Counts;

export const digestOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('base64url').slice(0, 16);

/** Differs whenever a new fit would see other items, labels or truth. */
export function inputsDigest(project: Project): string {
  const [marks] = project.column<string | null>(
    `SELECT group_concat(concat_ws(' ', id, iif(label_source != 'accepted', label, 0), ifnull(truth, 0), excluded)) FROM items
     WHERE label_source != 'accepted' OR truth NOT NULL OR excluded`,
  );
  return digestOf(`${project.contents} ${marks}`);
}

export function readCopy(project: Project, id: number): WorkingCopy {
  const copy = project.one<WorkingCopy>('SELECT encoding, rows, cols, channels, data FROM copies WHERE item = ?', id);
  if (!copy) throw new UserError('That item is not in this project.');
  return copy;
}

/** Where an item was read from. */
export function readSource(project: Project, id: number): { file: string; entry: string; page: number; pages: number } {
  const row = project.one<{ location: string; below: string; entry: string; page: number; pages: number }>(
    'SELECT location, below, entry, page, pages FROM sources JOIN roots ON roots.id = root WHERE item = ?',
    id,
  );
  if (!row) throw new UserError('That item is not in this project.');
  return { ...row, file: join(row.location, row.below) };
}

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
