import { mean, median, range } from '../numeric/arrays';
import type { Stack } from '../numeric/stack';
import { UserError } from '../user-error';

/** A rough variance for each cell, as rows[i]·cols[j]. `rows` and `cols` hold a value per line. All entries are positive, and `rows` averages 1. */
export interface CellVariances {
  rows: Float64Array;
  cols: Float64Array;
  /** Some row or column never varies, so no maximum-likelihood scale exists. */
  hasConstantLine: boolean;
  /** The first cell that is missing from every item. No model can be fitted then. */
  emptyCell?: { row: number; col: number };
}

/** The variances only scale a prior and a start, so a sample of the items serves. */
const SAMPLE_VALUES = 200_000;
const FEWEST_SAMPLED = 200;
const MEDIAN_SAMPLE = 101;
/** Beyond these, the squares and sums of a fit overflow or underflow. */
const LARGEST_VARIANCE = 1e200;
const SMALLEST_VALUE = 1e-90;

/** Cell `e` of the items that begin at `starts`, less its gaps. Where those items lack it, the others are looked at too. */
function cellValues({ count, rows, cols, values }: Stack, starts: number[], e: number): Float64Array {
  const found = new Float64Array(starts.length);
  let length = 0;
  for (const start of starts) if (!Number.isNaN(values[start + e])) found[length++] = values[start + e];
  if (length > 1) return found.subarray(0, length);
  const all = Float64Array.from(range(count), (item) => values[item * rows * cols + e]);
  return all.filter((value) => !Number.isNaN(value));
}

/** With `sameUnits` (pixels, say) every cell gets one variance; otherwise rows and columns keep their own. */
export function measureVariances(data: Stack, sameUnits: boolean): CellVariances {
  const { count, rows, cols, values } = data;
  const size = rows * cols;
  const sampled = Math.min(count, Math.max(FEWEST_SAMPLED, Math.ceil(SAMPLE_VALUES / size)));
  const starts = range(sampled).map((i) => Math.floor((i * count) / sampled) * size);
  const byRow = new Float64Array(rows);
  const byCol = new Float64Array(cols);
  const rowVaries = new Uint8Array(rows);
  const colVaries = new Uint8Array(cols);
  let emptyCell: CellVariances['emptyCell'];
  for (let e = 0; e < size; e++) {
    const row = Math.floor(e / cols);
    const col = e % cols;
    const cell = cellValues(data, starts, e);
    if (cell.length === 0) emptyCell ??= { row, col };
    const middle = median(cell.subarray(0, MEDIAN_SAMPLE));
    // Absolute deviations, because one heavy-tailed outlier would own a variance.
    let deviation = 0;
    for (let i = 0; i < cell.length; i++) deviation += Math.abs(cell[i] - middle) / cell.length;
    byRow[row] += deviation ** 2 / cols;
    byCol[col] += deviation ** 2 / rows;
    for (let at = e; at < count * size && !(rowVaries[row] && colVaries[col]); at += size) {
      if (values[at] !== cell[0] && !Number.isNaN(values[at])) rowVaries[row] = colVaries[col] = 1;
    }
  }
  if (
    !(mean(byRow) < LARGEST_VARIANCE) ||
    (rowVaries.includes(1) && !values.some((value) => Math.abs(value) >= SMALLEST_VALUE))
  ) {
    throw new UserError(
      'These values are too large or too small to square. Rescale them to within 1e-90 to 1e90.',
    );
  }
  const overall = mean(byRow) || cellValues(data, starts, 0)[0] ** 2 || 1;
  return {
    rows: byRow.map((variance) => (sameUnits || variance === 0 ? 1 : variance / overall)),
    cols: byCol.map((variance) => (sameUnits || variance === 0 ? overall : variance)),
    hasConstantLine: rowVaries.includes(0) || colVaries.includes(0),
    emptyCell,
  };
}
