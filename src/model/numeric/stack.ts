import { UserError } from '../user-error';
import { range } from './arrays';

/** An array of rows. */
export type Matrix = number[][];

/** A matrix whose missing cells are null or NaN. */
export type MatrixWithGaps = readonly (readonly (number | null)[])[];

/** `count` matrices of one shape, row-major, in one buffer. A missing cell is NaN. */
export interface Stack {
  count: number;
  rows: number;
  cols: number;
  values: Float64Array;
}

export const toMatrix = (values: ArrayLike<number>, rows: number, cols: number, start = 0): Matrix =>
  range(rows).map((i) => range(cols).map((j) => values[start + i * cols + j]));

export const toMatrices = ({ count, rows, cols, values }: Stack): Matrix[] =>
  range(count).map((i) => toMatrix(values, rows, cols, i * rows * cols));

export function toStack(matrices: readonly MatrixWithGaps[]): Stack {
  const rows = matrices[0]?.length;
  const cols = matrices[0]?.[0]?.length;
  if (!rows || !cols) throw new UserError('Give at least one matrix, as an array of rows of numbers.');
  const values = new Float64Array(matrices.length * rows * cols);
  matrices.forEach((matrix, index) => {
    if (matrix.length !== rows || matrix.some((row) => row.length !== cols)) {
      throw new UserError(
        `Matrix ${index} is not ${rows}×${cols}, as the first is. All must have one shape.`,
      );
    }
    matrix.forEach((row, i) => {
      for (let j = 0; j < cols; j++) {
        const value = row[j] === null ? Number.NaN : row[j];
        if (typeof value !== 'number' || Math.abs(value) === Infinity)
          throw new UserError(
            `Matrix ${index} holds ${value} at row ${i}, column ${j}. All values must be finite numbers, or null or NaN where one is missing.`,
          );
        values[(index * rows + i) * cols + j] = value;
      }
    });
  });
  return { count: matrices.length, rows, cols, values };
}

export function selectItems(stack: Stack, items: ArrayLike<number>): Stack {
  const size = stack.rows * stack.cols;
  const values = new Float64Array(items.length * size);
  for (let i = 0; i < items.length; i++)
    values.set(stack.values.subarray(items[i] * size, (items[i] + 1) * size), i * size);
  return { ...stack, count: items.length, values };
}
