import type { LabelSource, TruthSource } from '../../../api/labels';
import type { ClassInfo, Counts } from '../../../api/projects';
import { UserError } from '../../../model/user-error';
import { digestOf } from '../../formats/bytes';
import type { WorkingCopy } from '../../formats/working-copy';
import { looseAnswers } from '../answers/derived-labels';
import { derived, versionOf } from '../project/derived';
import { FIRST_QUESTION, type Project } from '../project/project';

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

const MARKS = 'items INDEXED BY marked_items WHERE (label NOT NULL OR truth NOT NULL OR excluded)';

const withOtherLabels = ({ question }: Project, condition: string): string =>
  `(SELECT id, path, excluded, cut, picture, w, h, own.label, own.label_source, ifnull(own.confirmed, 0) AS confirmed, own.truth, own.truth_source
    FROM items LEFT JOIN other_labels AS own ON (item, question) = (id, ${question}) WHERE ${condition}) AS items`;

/** Stands for the table in a query that reads labels or truth, and gives those of the project's question. */
export const itemsTable = (project: Project): string =>
  project.cases?.table('all') ??
  (project.question === FIRST_QUESTION ? 'items' : withOtherLabels(project, 'TRUE'));

/** The same for only the items with a label, a truth or an exclusion. They come in id order. */
export function markedTable(project: Project): string {
  if (project.cases) return project.cases.table('marked');
  if (project.question === FIRST_QUESTION) return `(SELECT * FROM ${MARKS} AND cut IS NULL) AS items`;
  return withOtherLabels(
    project,
    `cut IS NULL AND id IN (SELECT item FROM other_labels WHERE question = ${project.question} AND ifnull(label, truth) NOT NULL UNION SELECT id FROM ${MARKS} AND excluded)`,
  );
}

/** A picture that is cut up keeps its row, but only its regions count as items. */
export const CUT_PICTURES = '(SELECT id FROM items WHERE cut NOT NULL)';

/** Under a megabyte of rows, and few enough that the window is answered between two chunks. */
const ROWS_AT_ONCE = 2000;

function* chunksOf(project: Project, table: string): Generator<ItemRow[]> {
  const after = (id: number): ItemRow[] =>
    project.all(
      `SELECT ${ITEM_COLUMNS} FROM ${table} WHERE id > ? AND cut IS NULL ORDER BY id LIMIT ${ROWS_AT_ONCE}`,
      id,
    );
  for (let rows = after(0); rows.length > 0; rows = after(rows[rows.length - 1].id)) yield rows;
}

/** Every item in id order, a chunk at a time. */
export const itemChunks = (project: Project): Generator<ItemRow[]> => chunksOf(project, itemsTable(project));

/** The same for the items that have a label, a truth or an exclusion. */
export const markedChunks = (project: Project): Generator<ItemRow[]> =>
  chunksOf(project, markedTable(project));

export function* markedItems(project: Project): Generator<ItemRow> {
  for (const chunk of markedChunks(project)) yield* chunk;
}

/** In ascending order. */
export const allIds: (project: Project) => Int32Array = derived(['pictures'], (project) => {
  if (project.cases) return project.cases.read().ids;
  const count = itemCount(project);
  // Until an item is removed there are no gaps, and the ids need not be read.
  return lastItemId(project) === count
    ? new Int32Array(count).map((_, i) => i + 1)
    : new Int32Array(project.list<number>('SELECT id AS value FROM items WHERE cut IS NULL ORDER BY id'));
});

/** Of `ids`, those that are not among `others`. With no others, it is `ids` itself. */
export function without(ids: Int32Array, others: readonly number[]): Int32Array {
  if (others.length === 0) return ids;
  const isOther = new Uint8Array(1 + others.reduce((top, id) => Math.max(top, id)));
  for (const id of others) isOther[id] = 1;
  return ids.filter((id) => id >= isOther.length || isOther[id] === 0);
}

/** The ids of the marked items that meet a condition in SQL. */
export const markedIds = (project: Project, condition = 'TRUE'): number[] =>
  project.list(`SELECT id AS value FROM ${markedTable(project)} WHERE ${condition}`);

export const excludedIds = (project: Project): number[] => markedIds(project, 'excluded');

export const unmarkedIds = (project: Project): Int32Array => without(allIds(project), markedIds(project));

/** In the order of `ids`, which must all be in the project. A case's path is its name. */
export function itemPaths(project: Project, ids: readonly number[]): string[] {
  const cases = project.cases?.read();
  if (cases) return ids.map((id) => cases.names[cases.placeOf(id)]);
  return project.list(
    'SELECT items.path AS value FROM json_each(?) AS wanted JOIN items ON items.id = wanted.value ORDER BY key',
    JSON.stringify(ids),
  );
}

const CHECKED = "truth_source IS 'check' AND label_source IS NOT 'person'";

/** Every item is in exactly one of these, by where its final answer comes from. */
export const STATES = {
  excluded: 'excluded',
  checked: `NOT excluded AND ${CHECKED}`,
  labelled: `NOT excluded AND NOT (${CHECKED}) AND label_source IN ('person', 'cluster')`,
  accepted: `NOT excluded AND NOT (${CHECKED}) AND label_source = 'accepted'`,
  unlabelled: `NOT excluded AND NOT (${CHECKED}) AND label IS NULL`,
};

/** By class id. */
export const answersByClass = (project: Project): Map<number, Pick<ClassInfo, 'labelled' | 'answered'>> =>
  new Map(
    project
      .all<Pick<ClassInfo, 'id' | 'labelled' | 'answered'>>(
        `SELECT iif(${CHECKED}, truth, label) AS id, count(*) AS answered, count(*) FILTER (WHERE ${STATES.labelled}) AS labelled
         FROM ${markedTable(project)} WHERE NOT excluded GROUP BY 1`,
      )
      .map(({ id, ...counts }) => [id, counts]),
  );

export const itemCount = (project: Project): number =>
  project.cases?.read().ids.length ??
  project.column<number>(`SELECT (SELECT count(*) FROM items) - (SELECT count(*) FROM ${CUT_PICTURES})`)[0];

export const lastItemId = (project: Project): number =>
  project.column<number>('SELECT ifnull(max(id), 0) FROM items')[0];

export const countItems = (project: Project): Counts =>
  project.one(
    `SELECT :items AS items,
       count(*) FILTER (WHERE ${STATES.labelled}) AS labelled,
       count(*) FILTER (WHERE ${STATES.accepted}) AS accepted,
       count(*) FILTER (WHERE truth_source = 'truth') AS truth,
       count(*) FILTER (WHERE ${STATES.checked}) AS checked,
       count(*) FILTER (WHERE ${STATES.excluded}) AS excluded,
       :items - count(*) FILTER (WHERE NOT (${STATES.unlabelled})) AS unlabelled
     FROM ${markedTable(project)}`,
    { items: itemCount(project) },
  ) as Counts;

/**
 * Differs whenever a new fit would see other items, labels or truth. A spot check leaves a run current, unless it takes
 * a cluster's label out of training. Stored runs hold this digest, so its text cannot change for marks that they had.
 */
export function inputsDigest({ byItem: project }: Project): string {
  const [marks] = project.column<string | null>(
    `SELECT group_concat(concat_ws(' ', id, iif(label_source != 'accepted', label, 0), iif(truth_source = 'truth', truth, 0), excluded,
       iif(label_source = 'cluster', iif(truth IS NULL, 'cluster', 'tested'), NULL)))
     FROM ${markedTable(project)} WHERE label_source != 'accepted' OR truth_source = 'truth' OR excluded`,
  );
  const [ofCases] = project.column<string | null>(
    `SELECT group_concat(concat_ws(' ', item, role, class, of_case)) FROM ${looseAnswers(project)} AND source IN ('person', 'cluster')`,
  );
  const rule = ofCases === null ? '' : ofCases + JSON.stringify(project.setting('cases'));
  return digestOf(`${versionOf(project, 'pictures')} ${marks}${rule}`);
}

export function readCopy(project: Project, id: number): WorkingCopy {
  const copy = project.one<WorkingCopy>(
    'SELECT encoding, rows, cols, channels, data FROM copies WHERE item = ?',
    id,
  );
  if (!copy) throw new UserError('That item is not in this project.');
  return copy;
}

export const isSourceFile = (project: Project, root: number, below: string | null): boolean =>
  project.one('SELECT 1 FROM sources WHERE root = ? AND below = ? LIMIT 1', root, below) !== undefined;

export type CopyShape = Omit<WorkingCopy, 'data'> & { count: number };

export const copyShapes: (project: Project) => CopyShape[] = derived(['pictures'], (project) =>
  project.all(
    `SELECT encoding, rows, cols, channels, count(*) AS count FROM copies WHERE item NOT IN ${CUT_PICTURES} GROUP BY encoding, rows, cols, channels`,
  ),
);

export const hasImages = (project: Project): boolean =>
  project.one("SELECT 1 FROM copies WHERE encoding IN ('raw', 'deflated', 'jpeg') LIMIT 1") !== undefined;
