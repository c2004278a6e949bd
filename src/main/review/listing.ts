// One grid, many queries: every filter, sort and search ends as a list of ids.
import type { Filter, Item, ItemList, Sort } from '../../api/items';
import type { ValidInput } from '../../api/requests';
import { range } from '../../model/numeric/arrays';
import { naturalOrder } from '../store/classes';
import { ITEM_COLUMNS, type ItemRow } from '../store/items';
import type { Project } from '../store/project';
import { positionOf, type RunArrays, readArrays, readRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { duplicates, labelNext, outliers, spotCheck, suspectLabels } from './queues';

const BATCH = 30;
const QUEUE = 500;
const OUTLIERS = 100;

const CONDITIONS = {
  all: 'TRUE',
  unlabelled: 'label IS NULL AND NOT excluded',
  labelled: "label_source != 'accepted'",
  accepted: "label_source = 'accepted'",
  truth: 'truth NOT NULL',
  excluded: 'excluded',
};

/** As one JSON array, which leaves SQLite faster than a row for each. */
const idsWhere = (project: Project, condition: string, ...values: unknown[]): number[] =>
  JSON.parse(
    project.column<string>(
      `SELECT json_group_array(id) FROM (SELECT id FROM items WHERE ${condition} ORDER BY id)`,
      ...values,
    )[0],
  );

function inRun(project: Project, run: number | null, test: (arrays: RunArrays, at: number) => boolean): ItemList {
  if (run === null) return { ids: [] };
  const arrays = readArrays(project, run);
  return { ids: Array.from(arrays.ids.filter((_, at) => test(arrays, at))) };
}

function disagreements(project: Project, run: number | null, other: number): ItemList {
  if (run === null) return { ids: [] };
  const [ours, theirs] = [run, other].map((each) => {
    const { ids, predicted } = readArrays(project, each);
    const { predicts } = readRun(project, each);
    return (id: number): string | undefined => predicts[predicted[positionOf(ids, id)]]?.name;
  });
  const { ids } = inRun(project, run, (arrays, at) => (theirs(arrays.ids[at]) ?? ours(arrays.ids[at])) !== ours(arrays.ids[at]));
  return { ids, reasons: ids.map((id) => `#${other} says ${theirs(id)}`) };
}

async function applyFilter(
  project: Project,
  withJob: (task: (job: JobContext) => Promise<ItemList>) => Promise<ItemList>,
  filter: Filter,
  run: number | null,
): Promise<ItemList> {
  switch (filter.kind) {
    case 'class':
      return { ids: idsWhere(project, 'label = ?', filter.id) };
    case 'chosen':
      return { ids: idsWhere(project, 'id IN (SELECT value FROM json_each(?))', JSON.stringify(filter.ids)) };
    case 'predicted':
      return inRun(project, run, ({ predicted }, at) => predicted[at] === filter.group);
    case 'cell':
      return inRun(
        project,
        run,
        ({ scoredActual, scoredPredicted }, at) => scoredActual[at] === filter.actual && scoredPredicted[at] === filter.predicted,
      );
    case 'differ':
      return disagreements(project, run, filter.other);
    case 'spot-check':
      return spotCheck(project, BATCH);
    case 'suspect':
      return suspectLabels(project, run, QUEUE);
    case 'next':
      return withJob((job) => labelNext(project, job, run, BATCH));
    case 'outliers':
      return withJob((job) => outliers(project, job, OUTLIERS));
    case 'duplicates':
      return withJob((job) => duplicates(project, job));
    default:
      return { ids: idsWhere(project, CONDITIONS[filter.kind]) };
  }
}

function sortKeys(arrays: RunArrays, sort: Sort, ids: number[]): Float64Array {
  const direction = sort.startsWith('most') ? -1 : 1;
  // The margin breaks ties where confidence has saturated.
  const keyAt = sort.endsWith('typical')
    ? (at: number): number => arrays.typicality[at]
    : (at: number): number => arrays.confidence[at] + 1e-9 * Math.min(1e6, arrays.margin[at]);
  return Float64Array.from(ids, (id) => {
    const at = positionOf(arrays.ids, id);
    return at < 0 ? Number.MAX_VALUE : direction * keyAt(at);
  });
}

export async function listItemIds(
  project: Project,
  withJob: Parameters<typeof applyFilter>[1],
  { filter, sort, search, run }: ValidInput<'items.list'>,
): Promise<ItemList> {
  const list = await applyFilter(project, withJob, filter, run);
  const wanted = search.trim().normalize('NFC').toLowerCase();
  if (sort === 'default' && !wanted) return list;
  let order = range(list.ids.length);
  if (wanted || sort === 'name') {
    const paths = project.column<string>(
      'SELECT items.path FROM json_each(?) JOIN items ON items.id = value ORDER BY key',
      JSON.stringify(list.ids),
    );
    if (wanted) order = order.filter((i) => paths[i].toLowerCase().includes(wanted));
    if (sort === 'name') order.sort((a, b) => naturalOrder(paths[a], paths[b]));
  }
  if (sort !== 'default' && sort !== 'name' && run !== null) {
    const keys = sortKeys(readArrays(project, run), sort, list.ids);
    order.sort((a, b) => keys[a] - keys[b]);
  }
  const reordered = <Value>(values: Value[]): Value[] => order.map((i) => values[i]);
  return {
    ids: reordered(list.ids),
    reasons: list.reasons && reordered(list.reasons),
    suggestedClasses: list.suggestedClasses && reordered(list.suggestedClasses),
  };
}

export function describeItems(project: Project, ids: number[], run: number | null): Item[] {
  const arrays = run === null ? null : readArrays(project, run);
  const rows = project.all<ItemRow & { width: number; height: number }>(
    `SELECT ${ITEM_COLUMNS}, width, height FROM json_each(?) JOIN items ON items.id = value JOIN sources ON item = items.id ORDER BY key`,
    JSON.stringify(ids),
  );
  return rows.map(({ excluded, confirmed, ...row }) => {
    const at = arrays ? positionOf(arrays.ids, row.id) : -1;
    const prediction = arrays && at >= 0 ? { group: arrays.predicted[at], confidence: arrays.confidence[at] } : null;
    return { ...row, accepted: row.labelSource === 'accepted', excluded: excluded === 1, confirmed: confirmed === 1, prediction };
  });
}
