import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { options } from './harness';

// One thread where ours has one, and an allocator that keeps its pages: page faults would otherwise slow NumPy sevenfold.
const FAIR = {
  OPENBLAS_NUM_THREADS: '1',
  MALLOC_MMAP_THRESHOLD_: '33554432',
  MALLOC_TRIM_THRESHOLD_: '1073741824',
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

export const peerSeconds = (...task: string[]): number =>
  Number(
    execFileSync(options.python, [join(__dirname, 'peers.py'), ...task], {
      env: { ...process.env, ...FAIR, ...(task[0] === 'automatic' && { OPENBLAS_NUM_THREADS: undefined }) },
    }),
  );
