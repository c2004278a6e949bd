import { type QueryFunctionContext, useQueries } from '@tanstack/react-query';
import type { RunEstimate } from '../../api/estimates';
import { call } from '../backend/connection';
import { useWorkspace } from '../workspace/context';

/** Every spot check moves every run's estimate. Those of the runs that are not shown wait for a pause in the checking. */
const PAUSE_MILLISECONDS = 1500;

let queue: Promise<unknown> = Promise.resolve();

/** One at a time, so that a key press never waits behind more than one. */
async function inTurn(run: number, delay: number, signal: AbortSignal): Promise<RunEstimate> {
  await new Promise((resolve) => setTimeout(resolve, delay));
  const reply = queue.then(() => {
    signal.throwIfAborted();
    return call('estimates.get', { run });
  });
  queue = reply.catch(() => {});
  return reply;
}

/** Each run's estimate as it stands today, or nothing while it is on its way. */
export function useEstimates(runs: number[]): (RunEstimate | undefined)[] {
  const { run: shown } = useWorkspace();
  const replies = useQueries({
    queries: runs.map((run) => ({
      queryKey: ['live', 'estimates.get', { run }],
      queryFn: ({ signal, client, queryKey }: QueryFunctionContext) =>
        inTurn(run, client.getQueryData(queryKey) ? PAUSE_MILLISECONDS : 0, signal),
    })),
  });
  return replies.map(({ data }, i) => (runs[i] === shown?.run ? shown : data));
}
