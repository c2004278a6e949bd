// One grid, many queries: every set of filters, sort and search ends as a list of ids.

import { naturalOrder } from '../../api/class-names';
import {
  atPlaces,
  byKind,
  type Facet,
  type Filter,
  type ForEachKind,
  type Item,
  type ItemList,
  type QueueFilter,
  type RunFilter,
  type Sort,
} from '../../api/items';
import { YES } from '../../api/questions';
import type { Reply, ValidInput } from '../../api/requests';
import { clamp, groupBy, range } from '../../model/numeric/arrays';
import { ascendingPlaces } from '../../model/numeric/order';
import { disagreementQueue } from '../estimates/agreement';
import { closedIds } from '../store/answers/labels';
import { listTags, questionOf, requireQuestion } from '../store/answers/questions';
import { placesIn } from '../store/items/contents';
import { fieldValues } from '../store/items/fields';
import { groupValues } from '../store/items/groupings';
import { allIds, excludedIds, itemCount, itemPaths } from '../store/items/items';
import { answeredIds, idsPassing, isStoredFilter, itemsWithSizes } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { classesOfRun, readArrays, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { distinctInOrder } from './field-order';
import { outliers } from './outliers';
import { disputedLabels, duplicates, labelNext, spotCheck, suspectLabels, unfamiliarItems } from './queues';
import { similarItems } from './similar';
import { matchingWords } from './words';

const BATCH = 30;
const QUEUE = 500;
/** Outliers are a ranking, which is cut at this share of the items: at least a batch, and at most so many. */
const OUTLIER_SHARE = 0.05;
const MOST_OUTLIERS = 100;
/** In a larger project, counting the lists after every edit would slow labelling down. */
const MOST_COUNTED = 20_000;
/** Nobody scrolls further, and by then the images are no longer alike. */
const MOST_SIMILAR = 5000;

type WithJob = (task: (job: JobContext) => Promise<ItemList>) => Promise<ItemList>;

interface Query {
  project: Project;
  run: number | null;
  withJob: WithJob;
}

function differences(project: Project, run: number | null, other: number): ItemList {
  if (run === null) return { ids: [] };
  const [ours, theirs] = [run, other].map((each) => {
    const { ids, predicted } = readArrays(project, each);
    const { predicts } = readRun(project, each);
    return (id: number): string | undefined => predicts[predicted[positionOf(ids, id)]]?.name;
  });
  const ids = Array.from(readArrays(project, run).ids.filter((id) => (theirs(id) ?? ours(id)) !== ours(id)));
  return { ids, reasons: ids.map((id) => `#${other} says ${theirs(id)}`) };
}

const outlierCount = (project: Project): number =>
  clamp(Math.round(OUTLIER_SHARE * itemCount(project)), BATCH, MOST_OUTLIERS);

function assignedItems(query: Query, id: number): ItemList {
  const { project } = query;
  const predicted = passingRun(query, idsPassing(project, [{ kind: 'unlabelled' }]), [
    { kind: 'predicted-class', id },
  ]);
  return { ids: [...predicted, ...answeredIds(project, id)] };
}

const QUEUES: ForEachKind<QueueFilter, ItemList | Promise<ItemList>, [Query]> = {
  next: (_, { project, run, withJob }) => withJob((job) => labelNext(project, job, run, BATCH)),
  'spot-check': (_, { project }) => spotCheck(project, BATCH),
  suspect: (_, { project, run }) => suspectLabels(project, run, QUEUE),
  disputed: (_, { project, run }) => disputedLabels(project, run, QUEUE),
  unfamiliar: (_, { project, run }) => unfamiliarItems(project, run, BATCH, QUEUE),
  outliers: (_, { project, withJob }) => withJob((job) => outliers(project, job, outlierCount(project))),
  duplicates: (_, { project, withJob }) => withJob((job) => duplicates(project, job)),
  similar: ({ ids }, { project, run, withJob }) =>
    withJob(async (job) => ({ ids: await similarItems(project, job, ids, run, MOST_SIMILAR) })),
  assigned: ({ id }, query) => assignedItems(query, id),
  period({ name, period, value }, { project }) {
    const ids = Array.from(allIds(project));
    const values = groupValues(project, { field: name, period }, ids);
    return { ids: ids.filter((_, i) => values[i] === value) };
  },
  answer({ name, value }, { project }) {
    const ids = Array.from(allIds(project));
    const answers = finalAnswers(project.asking(requireQuestion(project, name).id), ids);
    return { ids: ids.filter((_, i) => (answers[i]?.name ?? null) === value) };
  },
  disagreements: (_, { project }) => disagreementQueue(project),
  words: ({ text }, { project, withJob }) => withJob((job) => matchingWords(project, job, text)),
  differ: ({ other }, { project, run }) => differences(project, run, other),
};

/** Each gives a test of a position in the run's arrays. */
const RUN_TESTS: ForEachKind<
  RunFilter,
  (at: number) => boolean,
  [RunArrays, classOfGroup: (number | null)[]]
> = {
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
  const classOfGroup = classesOfRun(project, run).map((each) => each?.id ?? null);
  const tests = filters.map((filter) => byKind(RUN_TESTS, filter, arrays, classOfGroup));
  const placeOf = placesIn(arrays.ids);
  return ids.filter((id) => {
    const at = placeOf(id);
    return at >= 0 && tests.every((test) => test(at));
  });
}

async function applyFilters(query: Query, filters: Filter[], search: string): Promise<ItemList> {
  const queues: ItemList[] = [];
  for (const filter of filters.filter(isQueue)) queues.push(await byKind(QUEUES, filter, query));
  const stored = [
    ...filters.filter(isStoredFilter),
    ...queues.map(({ ids }) => ({ kind: 'chosen' as const, ids })),
  ];
  const ids = passingRun(query, idsPassing(query.project, stored, search), filters.filter(isRunFilter));
  // Words give the order, whichever list they narrow.
  const ordered =
    queues[
      Math.max(
        0,
        filters.filter(isQueue).findIndex(({ kind }) => kind === 'words'),
      )
    ];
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
    : (at: number): number => arrays.confidence[at] + 1e-9 * Math.min(1e6, arrays.margin[at] || 0);
  const placeOf = placesIn(arrays.ids);
  return new Float64Array(ids).map((id) => {
    const at = placeOf(id);
    const key = at < 0 ? Number.NaN : direction * keyAt(at);
    return Number.isNaN(key) ? Number.POSITIVE_INFINITY : key;
  });
}

/** Items with no value come last. */
function fieldSortKeys(values: (string | null)[]): Float64Array {
  const distinct = distinctInOrder(values);
  const ranks = new Map<string | null, number>(distinct.map((value, rank) => [value, rank]));
  return Float64Array.from(values, (value) => ranks.get(value) ?? distinct.length);
}

/** The places of `ids` in their new order, or null to leave them as they are. */
function sortedPlaces({ project, run }: Query, ids: number[], sort: Sort): number[] | null {
  if (sort === 'default') return null;
  if (typeof sort === 'object')
    return [...ascendingPlaces(fieldSortKeys(fieldValues(project, sort.field, ids)))];
  if (sort !== 'name')
    return run === null ? null : [...ascendingPlaces(runSortKeys(readArrays(project, run), sort, ids))];
  const paths = itemPaths(project, ids);
  return range(ids.length).sort((a, b) => naturalOrder(paths[a], paths[b]));
}

export async function listItemIds(
  project: Project,
  withJob: WithJob,
  { filter, filters, sort, search, limit, run }: ValidInput<'items.list'>,
): Promise<Reply<'items.list'>> {
  const query = { project, run, withJob };
  const list = await applyFilters(query, filter ? [filter, ...filters] : filters, search);
  const total = list.ids.length;
  const places =
    sortedPlaces(query, list.ids, sort) ?? (limit === undefined ? null : range(Math.min(limit, total)));
  return { ...(places ? atPlaces(list, places.slice(0, limit)) : list), total };
}

export async function queueSizes(
  project: Project,
  job: JobContext,
  run: number | null,
): Promise<Reply<'review.sizes'>> {
  const items = itemCount(project);
  const batch = Math.min(BATCH, items - closedIds(project).length);
  const sizes = {
    next: batch,
    'spot-check': batch,
    outliers: Math.min(outlierCount(project), items - excludedIds(project).length),
  };
  if (items > MOST_COUNTED || items === 0) return sizes;
  const query: Query = { project, run, withJob: (task) => task(job) };
  for (const kind of ['disagreements', 'duplicates', 'suspect', 'disputed', 'unfamiliar'] as const)
    Object.assign(sizes, { [kind]: (await byKind(QUEUES, { kind }, query)).ids.length });
  return sizes;
}

export function answerFacets(project: Project, name: string, search: string): Facet[] {
  const answers = finalAnswers(
    project.asking(requireQuestion(project, name).id),
    Array.from(allIds(project)),
  );
  return [...groupBy(answers, (answer) => answer?.name ?? null)]
    .map(
      ([value, { length }]): Facet => ({
        filter: { kind: 'answer', name, value },
        name: value ?? 'No answer',
        items: length,
      }),
    )
    .filter((facet) => facet.name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => naturalOrder(a.name, b.name));
}

function tagsOfItems(project: Project, ids: number[]): Item['tags'][] {
  const tags = listTags(project).map(({ id, name }) => ({
    name,
    answers: finalAnswers(project.asking(id), ids),
  }));
  return ids.map((_, i) => ({
    present: tags.flatMap(({ name, answers }) =>
      answers[i]?.name === YES ? { name, isPredicted: answers[i].isPredicted } : [],
    ),
    areAnswered: tags.every(({ answers }) => answers[i]?.isPredicted === false),
  }));
}

export function describeItems(project: Project, ids: number[], run: number | null): Item[] {
  const arrays = run === null ? null : readArrays(project, run);
  const tags = questionOf(project).isTag ? tagsOfItems(project, ids) : [];
  return itemsWithSizes(project, ids).map(({ excluded, confirmed, ...row }, i) => {
    const at = arrays ? positionOf(arrays.ids, row.id) : -1;
    const prediction =
      arrays && at >= 0 ? { group: arrays.predicted[at], confidence: arrays.confidence[at] } : null;
    return {
      ...row,
      accepted: row.labelSource === 'accepted',
      excluded: excluded === 1,
      confirmed: confirmed === 1,
      prediction,
      tags: tags[i],
    };
  });
}
