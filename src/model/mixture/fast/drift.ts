// How far an M-step can have moved any item in a component's whitened coordinates: R becomes P·R·Q′ + S.
import { dot, multiplyTransposing, squaredNorm } from '../../numeric/small-matrices';
import type { Whitening } from '../whitening';

export interface Drift {
  /** ‖P·R·Q′‖ lies between these multiples of ‖R‖. */
  least: number;
  most: number;
  /** ‖S‖. */
  shift: number;
  /** R's product with the whitened A rises by at most turn·‖R‖ + offset. */
  turn: number;
  offset: number;
}

/** A component's coordinates as they were, and working space that holds the square of the longer side. */
export interface Coordinates extends Pick<Whitening, 'M' | 'whiteA' | 'rowFactor' | 'colFactor'> {
  change: Float64Array;
  half: Float64Array;
  whole: Float64Array;
}

export const createDrift = (): Drift => ({
  least: 0,
  most: Infinity,
  shift: Infinity,
  turn: Infinity,
  offset: Infinity,
});

export function copyCoordinates({ M, whiteA, rowFactor, colFactor }: Whitening): Coordinates {
  const square = (): Float64Array => new Float64Array(Math.max(rowFactor.length, colFactor.length));
  return {
    M: M.slice(),
    whiteA: whiteA.slice(),
    rowFactor: rowFactor.slice(),
    colFactor: colFactor.slice(),
    change: square(),
    half: square(),
    whole: square(),
  };
}

/**
 * Takes in one side's change, P or Q, from `inverse` and `oldFactor` (order × order).
 * `before.whole`, of order × length, becomes the transpose of P′ times it.
 */
function applySide(
  drift: Drift,
  before: Coordinates,
  inverse: Float64Array,
  oldFactor: Float64Array,
  order: number,
  length: number,
): void {
  const { change, half, whole } = before;
  // P is a product of lower triangles, and `change` is its transpose.
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) half[i] = oldFactor[i * order + j];
    for (let i = j; i < order; i++) change[j * order + i] = dot(inverse, i * order + j, half, j, i - j + 1);
  }

  // No eigenvalue of P′·P is further from their mean than the root of their summed squared deviations.
  for (let i = 0; i < order; i++)
    for (let j = 0; j <= i; j++)
      half[i * order + j] = dot(change, i * order + i, change, j * order + i, order - i);
  let mean = 0;
  for (let i = 0; i < order; i++) mean += half[i * order + i] / order;
  let squares = 0;
  for (let i = 0; i < order; i++)
    squares += (half[i * order + i] - mean) ** 2 + 2 * dot(half, i * order, half, i * order, i);
  drift.least *= Math.sqrt(Math.max(0, mean - Math.sqrt(squares)));
  drift.most *= Math.sqrt(mean + Math.sqrt(squares));

  for (let i = 0; i < order; i++) {
    for (let j = 0; j < length; j++) {
      let value = 0;
      for (let k = i; k < order; k++) value += change[i * order + k] * whole[k * length + j];
      half[j * order + i] = value;
    }
  }
  whole.set(half);
}

/** Measures the drift from `before` to `now`, and brings `before` up to date. */
export function measureDrift(
  drift: Drift,
  before: Coordinates,
  now: Whitening,
  rows: number,
  cols: number,
): void {
  const { M, half, whole } = before;
  for (let e = 0; e < M.length; e++) M[e] -= now.M[e];
  multiplyTransposing(half, now.rowInverse, M, rows, cols);
  multiplyTransposing(M, now.colInverse, half, cols, rows);
  drift.shift = Math.sqrt(squaredNorm(M));
  drift.offset = dot(M, 0, now.whiteA, 0, M.length);

  drift.least = 1;
  drift.most = 1;
  whole.set(now.whiteA);
  applySide(drift, before, now.rowInverse, before.rowFactor, rows, cols);
  applySide(drift, before, now.colInverse, before.colFactor, cols, rows);
  let turn = 0;
  for (let e = 0; e < M.length; e++) turn += (whole[e] - before.whiteA[e]) ** 2;
  drift.turn = Math.sqrt(turn);

  M.set(now.M);
  before.whiteA.set(now.whiteA);
  before.rowFactor.set(now.rowFactor);
  before.colFactor.set(now.colFactor);
}
