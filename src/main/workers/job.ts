import { setTimeout as sleep } from 'node:timers/promises';
import type { Progress } from '../../api/events';
import type { Tasks } from './channel';
import type { FitTasks } from './fitter/tasks';
import { Pool } from './pool';
import type { Runtime } from './runtime';

/** What a long task is given: processes to work in, a way to report, and a way to be stopped. */
export interface JobContext {
  fitters: Pool<FitTasks>;
  /** Higher layers define what these two kinds of process offer. */
  decoders: Pool<Tasks>;
  networks: Pool<Tasks>;
  systemProxy?(url: string): Promise<string | undefined>;
  /** How many cores it may use. */
  cores: number;
  signal: AbortSignal;
  report(progress: Progress): void;
}

export type Pools = Pick<JobContext, 'fitters' | 'decoders' | 'networks'>;

/** Each holds its own copy of the network, and an 8 GB laptop has room for about this many. */
const MOST_NETWORKS = 8;

export const createPools = (runtime: Runtime, cores: number): Pools => ({
  decoders: new Pool(runtime.launchDecoder, cores),
  fitters: new Pool(() => runtime.launchWorker('fit-process'), cores),
  networks: new Pool(() => runtime.launchWorker('network-process'), Math.min(MOST_NETWORKS, cores)),
});

/** A request from the window takes several turns of the event loop, so one turn is too short a pause. */
const PAUSE_MILLISECONDS_PER_ITEM = 40 / 1e6;

/** Goes between steps that take a second each for a million items, so that the window's requests wait for one step at most. */
export const answerWaitingRequests = (items: number): Promise<void> =>
  sleep(items * PAUSE_MILLISECONDS_PER_ITEM);
