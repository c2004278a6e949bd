import type { Progress } from '../../api/replies';
import type { DecodePool } from '../import/decode-pool';
import type { FitPool } from './fit-pool';

/** What a long task is given: processes to work in, a way to report, and a way to be stopped. */
export interface JobContext {
  decoders: DecodePool;
  fitters: FitPool;
  /** How many cores it may use. */
  cores: number;
  signal: AbortSignal;
  report(progress: Progress): void;
}
