import { atPlaces, type Filter, type ItemList } from '../../api/items';
import type { Reply, ValidInput } from '../../api/requests';
import { range } from '../../model/numeric/arrays';
import { idsPassing, isStoredFilter } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';

import { isQueue, type Query, queueOf, type WithJob } from './queue-filters';
import { isRunFilter, passingRun } from './run-filters';
import { sortedPlaces } from './sorting';

async function applyFilters(query: Query, filters: Filter[], search: string): Promise<ItemList> {
  const { project, run } = query;
  const queueFilters = filters.filter(isQueue);
  const queues: ItemList[] = [];
  for (const filter of queueFilters) queues.push(await queueOf(query, filter));
  const stored = [
    ...filters.filter(isStoredFilter),
    ...queues.map(({ ids }) => ({ kind: 'chosen' as const, ids })),
  ];
  const ids = passingRun(project, run, idsPassing(project, stored, search), filters.filter(isRunFilter));
  if (queues.length === 0) return { ids };
  // Words give the order, whichever list they narrow.
  const ordered = queues.find((_, q) => queueFilters[q].kind === 'words') ?? queues[0];
  return atPlaces(
    ordered,
    range(ordered.ids.length).filter((place) => positionOf(ids, ordered.ids[place]) >= 0),
  );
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
    sortedPlaces(project, run, list.ids, sort) ??
    (limit === undefined ? null : range(Math.min(limit, total)));
  return { ...(places ? atPlaces(list, places.slice(0, limit)) : list), total };
}
