// A missing cell is NaN. Items that have such gaps are set apart, so that the others keep the fast path.
import { range } from '../../numeric/arrays';
import { type Stack, selectItems } from '../../numeric/stack';
import { UserError } from '../../user-error';

/** An item costs the cube of its gaps. With this many, that is about a tenth of a second in each iteration. */
export const MOST_GAPS = 500;

/** Where a stack's gaps are. Items that lack the same cells are side by side, so that they can share the work. */
export interface GapPlaces {
  /** Item i's gaps are at `starts[i]` up to `starts[i + 1]` in the two arrays below. */
  starts: Int32Array;
  rowOf: Int32Array;
  colOf: Int32Array;
  /** Per item: a number that it shares with the items that lack the same cells. */
  patterns: Int32Array;
  /** The most gaps in one item. */
  most: number;
}

/** Some of a stack's items, with their places in it. Any gaps in `data` hold zero. */
export interface Portion {
  items: number[];
  data: Stack;
  gaps: GapPlaces | null;
}

export const hasGaps = ({ values }: Stack): boolean => values.includes(Number.NaN);

/** How many cells each item has. */
export function observedCells(data: Stack): Int32Array {
  const size = data.rows * data.cols;
  const counts = new Int32Array(data.count).fill(size);
  if (!hasGaps(data)) return counts;
  for (let at = 0; at < data.values.length; at++)
    if (Number.isNaN(data.values[at])) counts[Math.floor(at / size)]--;
  return counts;
}

export const numberedCell = (row: number, col: number): string =>
  `row ${row + 1}, column ${col + 1} (counting from 1)`;

/** Why a matrix of `cells` with so many `gaps` cannot be used, as the end of a sentence about it. Null if it can. */
export function gapsProblem(gaps: number, cells: number): string | null {
  if (gaps === cells) return 'has no values: every cell is missing';
  if (gaps > MOST_GAPS)
    return `has ${gaps} missing cells, and the most that one item may have is ${MOST_GAPS}`;
  return null;
}

function missingCells({ rows, cols, values }: Stack, item: number): number[] {
  const size = rows * cols;
  const cells: number[] = [];
  for (let e = 0; e < size; e++) if (Number.isNaN(values[item * size + e])) cells.push(e);
  const problem = gapsProblem(cells.length, size);
  if (problem) throw new UserError(`Matrix ${item} ${problem}. Leave it out.`);
  return cells;
}

function compareCells(first: number[], second: number[]): number {
  if (first.length !== second.length) return first.length - second.length;
  const at = first.findIndex((cell, place) => cell !== second[place]);
  return at < 0 ? 0 : first[at] - second[at];
}

/** `lists` holds each item's missing cells. */
function placesOf(lists: number[][], cols: number): GapPlaces {
  const starts = new Int32Array(lists.length + 1);
  const patterns = new Int32Array(lists.length);
  for (const [i, cells] of lists.entries()) {
    starts[i + 1] = starts[i] + cells.length;
    patterns[i] = i > 0 && compareCells(cells, lists[i - 1]) === 0 ? patterns[i - 1] : i;
  }
  const rowOf = new Int32Array(starts[lists.length]);
  const colOf = new Int32Array(rowOf.length);
  for (const [i, cells] of lists.entries()) {
    for (let g = 0; g < cells.length; g++) {
      rowOf[starts[i] + g] = Math.floor(cells[g] / cols);
      colOf[starts[i] + g] = cells[g] % cols;
    }
  }
  return { starts, rowOf, colOf, patterns, most: lists[lists.length - 1].length };
}

/** The whole items, if there are any, and then those with gaps, of which there must be some. */
export function splitByGaps(stack: Stack): Portion[] {
  const all = range(stack.count);
  const lists = all.map((item) => missingCells(stack, item));
  const whole = all.filter((item) => lists[item].length === 0);
  const items = all.filter((item) => lists[item].length > 0).sort((a, b) => compareCells(lists[a], lists[b]));
  const data = selectItems(stack, items);
  for (let at = 0; at < data.values.length; at++) if (Number.isNaN(data.values[at])) data.values[at] = 0;
  const gaps = placesOf(
    items.map((item) => lists[item]),
    stack.cols,
  );
  const withGaps = { items, data, gaps };
  return whole.length > 0
    ? [{ items: whole, data: selectItems(stack, whole), gaps: null }, withGaps]
    : [withGaps];
}
