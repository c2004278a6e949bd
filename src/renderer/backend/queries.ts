import {
  keepPreviousData,
  QueryClient,
  skipToken,
  type UseQueryResult,
  useQuery,
} from '@tanstack/react-query';
import { useSyncExternalStore } from 'react';
import type { Activity, ActivityKind } from '../../api/events';
import type { Input, Reply, RequestName } from '../../api/requests';
import { call, onEvent } from './connection';
import { createSignal } from './signal';

// Nothing is kept once it is off the screen, so no reply outlives its project. 'always' is for working offline.
export const queries = new QueryClient({
  defaultOptions: { queries: { staleTime: Infinity, gcTime: 0, retry: false, networkMode: 'always' } },
});

interface Options {
  /** Fetch again only when this changes, not at every edit. For what is costly, or must not move under the cursor. */
  steadyUntil?: unknown[];
  /** Show the last reply while the next is on its way. */
  keep?: boolean;
}

/** A null input asks nothing. */
export function useRequest<Name extends RequestName>(
  name: Name,
  input: Input<Name> | null,
  { steadyUntil, keep }: Options = {},
): UseQueryResult<Reply<Name>> {
  return useQuery<Reply<Name>>({
    queryKey: steadyUntil ? ['steady', name, input === null, ...steadyUntil] : ['live', name, input],
    queryFn: input === null ? skipToken : () => call(name, input),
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
