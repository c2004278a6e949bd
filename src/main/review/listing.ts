// One grid, many queries: every set of filters, sort and search ends as a list of ids.
import {
  atPlaces,
  byKind,
  type Filter,
  type ForEachKind,
  type Item,
  type ItemList,
  type QueueFilter,
  type RunFilter,
  type Sort,
} from '../../api/items';
import type { Reply, ValidInput } from '../../api/requests';
import { range } from '../../model/numeric/arrays';
import { naturalOrder } from '../store/classes';
import { fieldValues } from '../store/fields';
import { idsPassing, isStoredFilter, itemsWithSizes, pathsOf } from '../store/listing';
import type { Project } from '../store/project';
import { positionOf, type RunArrays, readArrays, readRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { distinctInOrder } from './field-order';
import { disputedLabels, duplicates, labelNext, outliers, spotCheck, suspectLabels, unfamiliarItems } from './queues';

const BATCH = 30;
const QUEUE = 500;
const OUTLIERS = 100;

type WithJob = (task: (job: JobContext) => Promise<ItemList>) => Promise<ItemList>;

interface Query {
  project: Project;
  run: number | null;
  withJob: WithJob;
}

function disagreements(project: Project, run: number | null, other: number): ItemList {
  if (run === null) return { ids: [] };
  const [ours, theirs] = [run, other].map((each) => {
    const { ids, predicted } = readArrays(project, each);
    const { predicts } = readRun(project, each);
    return (id: number): string | undefined => predicts[predicted[positionOf(ids, id)]]?.name;
  });
  const ids = Array.from(readArrays(project, run).ids.filter((id) => (theirs(id) ?? ours(id)) !== ours(id)));
  return { ids, reasons: ids.map((id) => `#${other} says ${theirs(id)}`) };
}

const QUEUES: ForEachKind<QueueFilter, ItemList | Promise<ItemList>, [Query]> = {
  next: (_, { project, run, withJob }) => withJob((job) => labelNext(project, job, run, BATCH)),
  'spot-check': (_, { project }) => spotCheck(project, BATCH),
  suspect: (_, { project, run }) => suspectLabels(project, run, QUEUE),
  disputed: (_, { project, run }) => disputedLabels(project, run, QUEUE),
  unfamiliar: (_, { project, run }) => unfamiliarItems(project, run, QUEUE),
  outliers: (_, { project, withJob }) => withJob((job) => outliers(project, job, OUTLIERS)),
  duplicates: (_, { project, withJob }) => withJob((job) => duplicates(project, job)),
  differ: ({ other }, { project, run }) => disagreements(project, run, other),
};

/** Each gives a test of a position in the run's arrays. */
const RUN_TESTS: ForEachKind<RunFilter, (at: number) => boolean, [RunArrays, classOfGroup: (number | null)[]]> = {
  predicted:
    ({ group }, { predicted }) =>
    (at) =>
      predicted[at] === group,
  'predicted-class':
    ({ id }, { predicted }, classOfGroup) =>
    (at) =>
      classOfGroup[predicted[at]] === id,
  confidence:
    ({ from, below = Number.POSITIVE_INFINITY }, { confidence }) =>
    (at) =>
      confidence[at] >= from && confidence[at] < below,
  cell:
    ({ actual, predicted }, { scoredActual, scoredPredicted }) =>
    (at) =>
      scoredActual[at] === actual && scoredPredicted[at] === predicted,
};

const isQueue = (filter: Filter): filter is QueueFilter => filter.kind in QUEUES;
const isRunFilter = (filter: Filter): filter is RunFilter => filter.kind in RUN_TESTS;

function passingRun({ project, run }: Query, ids: number[], filters: RunFilter[]): number[] {
  if (filters.length === 0) return ids;
  if (run === null) return [];
  const arrays = readArrays(project, run);
  const classOfGroup = readRun(project, run).predicts.map(({ classId }) => classId);
  const tests = filters.map((filter) => byKind(RUN_TESTS, filter, arrays, classOfGroup));
  return ids.filter((id) => {
    const at = positionOf(arrays.ids, id);
    return at >= 0 && tests.every((test) => test(at));
  });
}

async function applyFilters(query: Query, filters: Filter[]): Promise<ItemList> {
  const queues: ItemList[] = [];
  for (const filter of filters.filter(isQueue)) queues.push(await byKind(QUEUES, filter, query));
  const stored = [...filters.filter(isStoredFilter), ...queues.map(({ ids }) => ({ kind: 'chosen' as const, ids }))];
  const ids = passingRun(query, idsPassing(query.project, stored), filters.filter(isRunFilter));
  const [ordered] = queues;
  if (!ordered) return { ids };
  return atPlaces(
    ordered,
    range(ordered.ids.length).filter((place) => positionOf(ids, ordered.ids[place]) >= 0),
  );
}

function runSortKeys(arrays: RunArrays, sort: string, ids: number[]): Float64Array {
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

/** Items with no value come last. */
function fieldSortKeys(values: (string | null)[]): Float64Array {
  const distinct = distinctInOrder(values);
  const ranks = new Map<string | null, number>(distinct.map((value, rank) => [value, rank]));
  return Float64Array.from(values, (value) => ranks.get(value) ?? distinct.length);
}

/** How two places in `ids` compare, or null to leave them as they are. */
function comparer({ project, run }: Query, ids: number[], sort: Sort): ((a: number, b: number) => number) | null {
  if (sort === 'default') return null;
  if (sort === 'name') {
    const paths = pathsOf(project, ids);
    return (a, b) => naturalOrder(paths[a], paths[b]);
  }
  const keys =
    typeof sort === 'object'
      ? fieldSortKeys(fieldValues(project, sort.field, ids))
      : run !== null && runSortKeys(readArrays(project, run), sort, ids);
  return keys ? (a, b) => keys[a] - keys[b] : null;
}

export async function listItemIds(
  project: Project,
  withJob: WithJob,
  { filter, filters, sort, search, limit, run }: ValidInput<'items.list'>,
): Promise<Reply<'items.list'>> {
  const query = { project, run, withJob };
  let list = await applyFilters(query, filter ? [filter, ...filters] : filters);
  const wanted = search.trim().normalize('NFC').toLowerCase();
  if (wanted) {
    const paths = pathsOf(project, list.ids);
    list = atPlaces(
      list,
      range(paths.length).filter((place) => paths[place].toLowerCase().includes(wanted)),
    );
  }
  const compare = comparer(query, list.ids, sort);
  const total = list.ids.length;
  if (!compare && limit === undefined) return { ...list, total };
  return { ...atPlaces(list, (compare ? range(total).sort(compare) : range(total)).slice(0, limit)), total };
}

export function describeItems(project: Project, ids: number[], run: number | null): Item[] {
  const arrays = run === null ? null : readArrays(project, run);
  return itemsWithSizes(project, ids).map(({ excluded, confirmed, ...row }) => {
    const at = arrays ? positionOf(arrays.ids, row.id) : -1;
    const prediction = arrays && at >= 0 ? { group: arrays.predicted[at], confidence: arrays.confidence[at] } : null;
    return { ...row, accepted: row.labelSource === 'accepted', excluded: excluded === 1, confirmed: confirmed === 1, prediction };
  });
}
