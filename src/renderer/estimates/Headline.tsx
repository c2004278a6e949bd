import type { ReactNode } from 'react';
import { headline } from '../../api/estimate-wording';
import type { Estimate, RunEstimate } from '../../api/estimates';
import type { Call } from '../../api/requests';
import type { ScoredRun } from '../../api/runs';
import { percent } from '../../api/wording';
import { useIsBusy } from '../backend/queries';
import { useWorkspace } from '../workspace/context';
import './estimates.css';
import { type QueryFunctionContext, useQueries } from '@tanstack/react-query';

/** Every spot check moves every run's estimate. Those of the runs that are not shown wait for a pause in the checking. */
const PAUSE_MILLISECONDS = 1500;

let queue: Promise<unknown> = Promise.resolve();

/** One at a time, so that a key press never waits behind more than one. */
async function inTurn(ask: Call, run: number, delay: number, signal: AbortSignal): Promise<RunEstimate> {
  await new Promise((resolve) => setTimeout(resolve, delay));
  const reply = queue.then(() => {
    signal.throwIfAborted();
    return ask('estimates.get', { run });
  });
  queue = reply.catch(() => {});
  return reply;
}

/** Each run's estimate as it stands today, or nothing while it is on its way. */
function useEstimates(runs: number[]): (RunEstimate | undefined)[] {
  const { run: shown, byCase, ask } = useWorkspace();
  const replies = useQueries({
    queries: runs.map((run) => ({
      queryKey: ['live', 'estimates.get', byCase, { run }],
      queryFn: ({ signal, client, queryKey }: QueryFunctionContext) =>
        inTurn(ask, run, client.getQueryData(queryKey) ? PAUSE_MILLISECONDS : 0, signal),
    })),
  });
  return replies.map(({ data }, i) => (runs[i] === shown?.run ? shown : data));
}

const PENDING = {
  title: 'Working out the accuracy…',
  basis: 'These predictions are a first answer, and a few may still change.',
};

/** The range on a scale from none right to all right. The words say the same, so it is only for the eye. */
export function RangeBar({ accuracy, interval }: Pick<Estimate, 'accuracy' | 'interval'>): ReactNode {
  return (
    <div className="range-bar" aria-hidden>
      <span style={{ left: percent(interval[0]), width: percent(interval[1] - interval[0]) }} />
      <i style={{ left: percent(accuracy) }} />
    </div>
  );
}

/** The accuracy to expect and what it rests on. `compact` is for the narrow panel. */
export function Headline({ run, compact }: { run: ScoredRun; compact?: boolean }): ReactNode {
  // A first answer has no folds, and the run that will replace it is being fitted.
  const isPending = useIsBusy('fit') && run.origin === 'fitted' && run.settings.folds === 0 && !run.estimate;
  const { title, basis } = isPending ? PENDING : headline(run);
  return (
    <section className={compact ? 'headline compact' : 'headline'} aria-label="Accuracy to expect">
      <b>{title}</b>
      <p className="quiet">{basis}</p>
      {run.estimate && <RangeBar {...run.estimate} />}
    </section>
  );
}

/** The headline's figure alone, for a list of runs. */
export function RunFigure({ run }: { run: number }): ReactNode {
  const [estimate] = useEstimates([run]);
  const words = estimate && headline(estimate);
  return <span title={words?.sentence}>{words?.figure}</span>;
}
