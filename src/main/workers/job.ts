import { setImmediate } from 'node:timers/promises';
import type { Progress } from '../../api/events';
import type { Tasks } from './channel';
import type { FitPool } from './fit-pool';
import type { Pool } from './pool';

/** What a long task is given: processes to work in, a way to report, and a way to be stopped. */
export interface JobContext {
  fitters: FitPool;
  /** Higher layers define what these two kinds of process offer. */
  decoders: Pool<Tasks>;
  networks: Pool<Tasks>;
  /** How many cores it may use. */
  cores: number;
  signal: AbortSignal;
  report(progress: Progress): void;
}

/** Goes between steps that take a second each in a large project, so that the window's requests wait for one step at most. */
export const answerWaitingRequests = (): Promise<void> => setImmediate();
