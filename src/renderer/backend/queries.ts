import {
  keepPreviousData,
  QueryClient,
  skipToken,
  type UseQueryResult,
  useQuery,
} from '@tanstack/react-query';
import { createContext, useContext, useSyncExternalStore } from 'react';
import type { Activity, ActivityKind } from '../../api/events';
import { canGoByCase, type Input, type Reply, type RequestName } from '../../api/requests';
import { callBy, onEvent } from './connection';
import { createSignal } from './signal';

// Nothing is kept once it is off the screen, so no reply outlives its project. 'always' is for working offline.
export const queries = new QueryClient({
  defaultOptions: { queries: { staleTime: Infinity, gcTime: 0, retry: false, networkMode: 'always' } },
});

/** Whether the requests that are made inside it see each case as one item. */
export const ByCase = createContext(false);

interface Options {
  /** Fetch again only when this changes, not at every edit. For what is costly, or must not move under the cursor. */
  steadyUntil?: unknown[];
  /** Show the last reply while the next is on its way. */
  keep?: boolean;
  /** About single items, even where the window shows cases. */
  byItem?: boolean;
}

/** A null input asks nothing. */
export function useRequest<Name extends RequestName>(
  name: Name,
  input: Input<Name> | null,
  { steadyUntil, keep, byItem }: Options = {},
): UseQueryResult<Reply<Name>> {
  const byCase = useContext(ByCase) && !byItem && canGoByCase(name);
  return useQuery<Reply<Name>>({
    queryKey: steadyUntil
      ? ['steady', name, byCase, input === null, ...steadyUntil]
      : ['live', name, byCase, input],
    queryFn: input === null ? skipToken : () => callBy(byCase)(name, input),
    placeholderData: keep ? keepPreviousData : undefined,
  });
}

export async function refresh(): Promise<void> {
  // A first fetch that is under way may predate the change, and invalidating alone would wait for it.
  await queries.cancelQueries({ queryKey: ['live'] });
  await queries.invalidateQueries({ queryKey: ['live'] });
}

const activities = createSignal<Activity[]>([]);

const activityOf = (kind: ActivityKind): Activity | undefined =>
  activities.get().find((activity) => activity.kind === kind);

/** Progress comes a dozen times a second, so only a small component that shows it should ask. */
export const useActivity = (kind: ActivityKind): Activity | undefined =>
  useSyncExternalStore(activities.subscribe, () => activityOf(kind));

export const useIsBusy = (kind: ActivityKind): boolean =>
  useSyncExternalStore(activities.subscribe, () => activityOf(kind) !== undefined);

onEvent((event) => {
  if (event.type === 'changed') void refresh();
  if (event.type === 'activities') activities.set(event.activities);
});
