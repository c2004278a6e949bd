// A run's components and items through time, for the Model screen.
import type { Matrix } from '../model/numeric/stack';

/** What every item's curves are drawn in. */
export interface CurveFrame {
  /** The side that is time, and where each of its lines lies in time. */
  side: 'rows' | 'columns';
  places: number[];
  /** For each measurement, the usual least and most of its values. */
  extents: [low: number, high: number][];
}

/** Each measurement's values through time. */
export const linesOf = (matrix: Matrix, side: CurveFrame['side']): Matrix =>
  side === 'columns' ? matrix : matrix[0].map((_, column) => matrix.map((row) => row[column]));

/** One measurement through time. Every list has a value for each time. */
export interface CurveLine {
  name: string;
  /** A sample of the items. A missing value is null. */
  items: { group: number; values: (number | null)[] }[];
  /** The centre is the mean, or the median where the tail is too heavy for a mean to be typical. Eight in ten values lie from `low` to `high`. */
  components: { group: number; centre: number[]; isMedian: boolean; low: number[]; high: number[] }[];
}

export interface Curves {
  times: string[];
  /** Where each time lies along the axis. */
  places: number[];
  /** The names of all the measurements, of which `lines` has some. */
  names: string[];
  lines: CurveLine[];
}

export const CURVES_AT_ONCE = 12;
