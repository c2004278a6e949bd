// The Bessel bump at one order and many x. All items of a component share the order, so each unit interval of
// log x that they reach is integrated at a few Chebyshev nodes, and the items interpolate to about 1e-11.
import { range } from '../arrays';
import type { Heap } from '../kernels/heap';
import type { Kernels } from '../kernels/kernels';
import { type Bump, emptyBump, integrateBump } from './bessel';

/** Enough for that precision, and even, as the kernel requires. */
const NODES = 14;
const ANGLES = range(NODES).map((node) => (Math.PI * (node + 0.5)) / NODES);
const COSINES = Float64Array.from(
  range(NODES).flatMap((degree) => ANGLES.map((angle) => Math.cos(degree * angle))),
);
/** The intervals that a table holds at once: a power of two, and more than a component's items usually span. */
const SLOTS = 16;
/** The kernel sums four series side by side. A bump takes three. */
const WIDTH = 4;
const SLOT_SIZE = WIDTH * NODES;

/** One thread's tables, one for each component, and the last batch that was looked up. */
export interface BumpTables {
  /** One per table. */
  orders: Float64Array;
  /** Tables × slots: the whole part of log x that each slot holds. */
  intervals: Float64Array;
  /** Tables × slots × nodes × width. */
  coefficients: Float64Array;
  /** Per lane. */
  sources: Int32Array;
  points: Float64Array;
  /** Lanes × width. */
  bumps: Float64Array;
}

export const createBumpTables = (heap: Heap, tables: number, lanes: number): BumpTables => ({
  orders: heap.f64(tables).fill(Number.NaN),
  intervals: heap.f64(tables * SLOTS),
  coefficients: heap.f64(tables * SLOTS * SLOT_SIZE),
  sources: heap.i32(lanes),
  points: heap.f64(lanes),
  bumps: heap.f64(WIDTH * lanes),
});

const atNode = emptyBump();

function tabulate({ orders, intervals, coefficients }: BumpTables, table: number, slot: number): void {
  coefficients.fill(0, slot * SLOT_SIZE, (slot + 1) * SLOT_SIZE);
  for (let node = 0; node < NODES; node++) {
    const bump = integrateBump(
      orders[table],
      Math.exp(intervals[slot] + 0.5 + 0.5 * COSINES[NODES + node]),
      atNode,
    );
    for (let degree = 0, at = slot * SLOT_SIZE; degree < NODES; degree++, at += WIDTH) {
      const weight = ((degree === 0 ? 1 : 2) / NODES) * COSINES[degree * NODES + node];
      coefficients[at] += weight * bump.logArea;
      coefficients[at + 1] += weight * bump.meanDecay;
      coefficients[at + 2] += weight * bump.meanOffset;
    }
  }
}

function interpolate(
  kernels: Kernels,
  { bumps, sources, points }: BumpTables,
  from: number,
  to: number,
): void {
  kernels.chebyshev(
    bumps.byteOffset + 8 * WIDTH * from,
    sources.byteOffset + 4 * from,
    points.byteOffset + 8 * from,
    to - from,
    NODES,
  );
}

export function setOrder({ orders, intervals }: BumpTables, table: number, order: number): void {
  if (orders[table] === order) return;
  orders[table] = order;
  intervals.fill(Number.NaN, table * SLOTS, (table + 1) * SLOTS);
}

/** Finds the bumps at the first `count` values of log x², for `readBump` to give out. */
export function lookUpBumps(
  kernels: Kernels,
  tables: BumpTables,
  table: number,
  logSquares: Float64Array,
  count: number,
): void {
  const { intervals, sources, points } = tables;
  const firstSlot = tables.coefficients.byteOffset;
  let done = 0;
  for (let lane = 0; lane < count; lane++) {
    const logX = 0.5 * logSquares[lane];
    const interval = Math.floor(logX);
    const slot = table * SLOTS + (interval & (SLOTS - 1));
    if (intervals[slot] !== interval) {
      // An earlier lane may need what the slot holds now.
      interpolate(kernels, tables, done, lane);
      done = lane;
      intervals[slot] = interval;
      tabulate(tables, table, slot);
    }
    sources[lane] = firstSlot + 8 * SLOT_SIZE * slot;
    points[lane] = 2 * (logX - interval) - 1;
  }
  interpolate(kernels, tables, done, count);
}

export function readBump({ bumps }: BumpTables, lane: number, out: Bump): Bump {
  out.logArea = bumps[WIDTH * lane];
  out.meanDecay = bumps[WIDTH * lane + 1];
  out.meanOffset = bumps[WIDTH * lane + 2];
  return out;
}
