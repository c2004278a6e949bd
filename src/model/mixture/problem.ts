import type { Stack } from '../numeric/stack';
import type { CellVariances } from './cell-variances';

/** What a mixture is fitted to. */
export interface Problem {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  labelledWeight: number;
  unlabelledWeight: number;
  variances: CellVariances;
}
