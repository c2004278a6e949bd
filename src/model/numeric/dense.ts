import { concatenated, roundUp, sum } from './arrays';
import type { Engine, ParallelLoop } from './kernels/engine';
import type { Heap } from './kernels/heap';

/** A single-precision matrix, row-major. */
export interface Dense {
  rows: number;
  cols: number;
  values: Float32Array;
}

/** A right factor's width must be a multiple of this. */
const LANES = 16;
const ROWS_PER_PART = 128;

export const heapDense = (heap: Heap, rows: number, cols: number): Dense => ({
  rows,
  cols,
  values: heap.f32(rows * cols),
});

export function denseFrom(rows: number, cols: number, at: (row: number, col: number) => number): Dense {
  const values = new Float32Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) values[i * cols + j] = at(i, j);
  return { rows, cols, values };
}

export const rowOf = ({ cols, values }: Dense, row: number): Float32Array =>
  values.subarray(row * cols, (row + 1) * cols);

export const rowSpan = ({ cols, values }: Dense, from: number, to: number): Dense => ({
  rows: to - from,
  cols,
  values: values.subarray(from * cols, to * cols),
});

export function selectRows(matrix: Dense, rows: ArrayLike<number>): Dense {
  const values = new Float32Array(rows.length * matrix.cols);
  for (let i = 0; i < rows.length; i++) values.set(rowOf(matrix, rows[i]), i * matrix.cols);
  return { rows: rows.length, cols: matrix.cols, values };
}

/** Cut, or padded with zeros, to `cols` columns. */
export function withWidth(matrix: Dense, cols: number): Dense {
  if (cols === matrix.cols) return matrix;
  const values = new Float32Array(matrix.rows * cols);
  for (let i = 0; i < matrix.rows; i++) values.set(rowOf(matrix, i).subarray(0, cols), i * cols);
  return { rows: matrix.rows, cols, values };
}

export function joinColumns(blocks: Dense[]): Dense {
  const { rows } = blocks[0];
  const cols = blocks.reduce((total, block) => total + block.cols, 0);
  const values = new Float32Array(rows * cols);
  for (let i = 0, at = 0; i < rows; i++) {
    for (const block of blocks) {
      values.set(rowOf(block, i), at);
      at += block.cols;
    }
  }
  return { rows, cols, values };
}

export const joinRows = (blocks: Dense[]): Dense => ({
  rows: sum(blocks.map(({ rows }) => rows)),
  cols: blocks[0].cols,
  values: concatenated(
    Float32Array,
    blocks.map(({ values }) => values),
  ),
});

export function transposed({ rows, cols, values }: Dense): Dense {
  const out = new Float32Array(values.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[j * rows + i] = values[i * cols + j];
  return { rows: cols, cols: rows, values: out };
}

export function squaredLengths({ rows, cols, values }: Dense): Float64Array {
  const lengths = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let at = i * cols; at < (i + 1) * cols; at++) total += values[at] * values[at];
    lengths[i] = total;
  }
  return lengths;
}

/** A row of zeros stays so. */
export function unitRows(matrix: Dense): Dense {
  const { rows, cols } = matrix;
  const values = matrix.values.slice();
  for (const [i, squared] of squaredLengths(matrix).entries()) {
    const length = Math.sqrt(squared || 1);
    for (let at = i * cols; at < (i + 1) * cols; at++) values[at] /= length;
  }
  return { rows, cols, values };
}

/** Multiplies each column by its factor, in place. */
export function scaleColumns(matrix: Dense, factors: readonly number[]): Dense {
  const { rows, cols, values } = matrix;
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j < cols; j++) values[at++] *= factors[j];
  return matrix;
}

export const product: ParallelLoop<{ out: Dense; left: Dense; right: Dense; transposeLeft: boolean }> = {
  name: 'product',
  run(kernels, { out, left, right, transposeLeft }, part) {
    const first = part * ROWS_PER_PART;
    const [leftRow, leftStep] = transposeLeft ? [1, left.cols] : [left.cols, 1];
    const rows = Math.min(ROWS_PER_PART, out.rows - first);
    kernels.addProduct(
      out.values.byteOffset + 4 * first * out.cols,
      left.values.byteOffset + 4 * first * leftRow,
      right.values.byteOffset,
      rows,
      right.rows,
      right.cols,
      leftRow,
      leftStep,
    );
  },
};

/** On the heap, and padded with zeros to the width that a right factor needs. */
export function asRightFactor(heap: Heap, matrix: Dense): Dense {
  const padded = withWidth(matrix, roundUp(matrix.cols, LANES));
  return { ...padded, values: heap.adopt(padded.values) };
}

/** As `multiply`, but the result stays on the heap, and padded. */
export function multiplyOnHeap(engine: Engine, left: Dense, right: Dense, transposeLeft = false): Dense {
  const { heap } = engine;
  const factors = { left: { ...left, values: heap.adopt(left.values) }, right: asRightFactor(heap, right) };
  const out = heapDense(heap, transposeLeft ? left.cols : left.rows, factors.right.cols);
  engine.run(product, { out, ...factors, transposeLeft }, Math.ceil(out.rows / ROWS_PER_PART));
  return out;
}

/** left·right, or left′·right; columns of `left` past the rows of `right` are ignored. A row of the result does not depend on which other rows are computed with it. */
export function multiply(engine: Engine, left: Dense, right: Dense, transposeLeft = false): Dense {
  return engine.heap.scope(() => {
    const out = multiplyOnHeap(engine, left, right, transposeLeft);
    return out.cols === right.cols ? { ...out, values: out.values.slice() } : withWidth(out, right.cols);
  });
}
