// Symmetric matrices of one component's size, row-major and order × order. Unlike small-matrices.ts, these allocate.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { cholesky, dot, invertLower, mirrorLower } from './small-matrices';

export interface Spectrum {
  /** order, largest first. */
  values: Float64Array;
  /** order × order, with an eigenvector in each row. */
  vectors: Float64Array;
}

export function spectrumOf(matrix: Float64Array, order: number): Spectrum {
  const solved = new EigenvalueDecomposition(Matrix.from1DArray(order, order, matrix), {
    assumeSymmetric: true,
  });
  const columns = solved.eigenvectorMatrix;
  const vectors = new Float64Array(order * order);
  for (let i = 0; i < order; i++)
    for (let j = 0; j < order; j++) vectors[i * order + j] = columns.get(j, order - 1 - i);
  return { values: Float64Array.from(solved.realEigenvalues).reverse(), vectors };
}

/** Writes Σ values[k]·v·v′ over the rows v of `vectors` (values.length × order). */
export function composeSpectrum(out: Float64Array, { values, vectors }: Spectrum, order: number): void {
  out.fill(0);
  for (let k = 0; k < values.length; k++) {
    for (let i = 0; i < order; i++) {
      const factor = values[k] * vectors[k * order + i];
      for (let j = 0; j <= i; j++) out[i * order + j] += factor * vectors[k * order + j];
    }
  }
  mirrorLower(out, order);
}

/** Null when the matrix is not positive definite. */
export function inverseOf(matrix: Float64Array, order: number): Float64Array | null {
  const lower = new Float64Array(order * order);
  const vectors = new Float64Array(order * order);
  if (!cholesky(lower, matrix, order)) return null;
  invertLower(vectors, lower, order);
  composeSpectrum(lower, { values: new Float64Array(order).fill(1), vectors }, order);
  return lower;
}

/** tr(X·Y). */
export const traceOfProduct = (x: Float64Array, y: Float64Array): number => dot(x, 0, y, 0, x.length);

export const diagonalOf = (matrix: Float64Array, order: number): Float64Array =>
  new Float64Array(order).map((_, i) => matrix[i * order + i]);

/** Adds `factor` times `diagonal` (order) to the diagonal of `matrix`, which it returns. */
export function addToDiagonal(matrix: Float64Array, factor: number, diagonal: Float64Array): Float64Array {
  for (let i = 0; i < diagonal.length; i++) matrix[i * diagonal.length + i] += factor * diagonal[i];
  return matrix;
}

/** The sum of arrays of one length. */
export const sumOf = (arrays: Float64Array[]): Float64Array =>
  arrays.reduce((total, array) => total.map((value, e) => value + array[e]));
