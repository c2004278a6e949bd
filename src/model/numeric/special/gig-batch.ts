// Many GIG distributions that differ only in b, summarised together and without allocating.
import type { Heap } from '../kernels/heap';
import type { Kernels } from '../kernels/kernels';
import { emptyBump } from './bessel';
import { type BumpTables, createBumpTables, lookUpBumps, readBump, setOrder } from './bump-table';
import { emptySummary, type Gig, peakOf, summariseBump } from './gig';

/** One thread's working space and results, per lane. */
export interface GigBatch {
  tables: BumpTables;
  logSquares: Float64Array;
  logPeaks: Float64Array;
  logNormaliser: Float64Array;
  mean: Float64Array;
  meanInverse: Float64Array;
  meanLog: Float64Array;
}

export const createGigBatch = (heap: Heap, tables: number, lanes: number): GigBatch => ({
  tables: createBumpTables(heap, tables, lanes),
  logSquares: heap.f64(lanes),
  logPeaks: heap.f64(lanes),
  logNormaliser: heap.f64(lanes),
  mean: heap.f64(lanes),
  meanInverse: heap.f64(lanes),
  meanLog: heap.f64(lanes),
});

// Small enough to stand for zero, and large enough that no product of it underflows.
export const TINY = 1e-100;
const bump = emptyBump();
const summary = emptySummary();

/** Summarises GIG(a, b + extra, λ) for each of the first `count` of `extras` (a value per lane). A table is kept while its λ stays the same. */
export function summariseBatch(
  kernels: Kernels,
  batch: GigBatch,
  table: number,
  gig: Gig,
  extras: Float64Array,
  count: number,
): void {
  const { tables, logSquares, logPeaks, logNormaliser, mean, meanInverse, meanLog } = batch;
  const { b, lambda } = gig;
  const a = Math.max(gig.a, TINY);
  for (let lane = 0; lane < count; lane++) {
    const own = Math.max(b + extras[lane], TINY);
    logSquares[lane] = a * own;
    logPeaks[lane] = peakOf(a, own, lambda);
  }
  kernels.logarithms(logSquares.byteOffset, count);
  kernels.logarithms(logPeaks.byteOffset, count);
  setOrder(tables, table, Math.abs(lambda));
  lookUpBumps(kernels, tables, table, logSquares, count);
  for (let lane = 0; lane < count; lane++) {
    summariseBump(
      a,
      Math.max(b + extras[lane], TINY),
      lambda,
      logPeaks[lane],
      readBump(tables, lane, bump),
      summary,
    );
    logNormaliser[lane] = summary.logNormaliser;
    mean[lane] = summary.mean;
    meanInverse[lane] = summary.meanInverse;
    meanLog[lane] = summary.meanLog;
  }
}
