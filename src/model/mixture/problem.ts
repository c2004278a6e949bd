import type { Stack } from '../numeric/stack';
import type { Spread } from './spread';

/** What a mixture is fitted to. */
export interface Problem {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  labelledWeight: number;
  unlabelledWeight: number;
  spread: Spread;
}
