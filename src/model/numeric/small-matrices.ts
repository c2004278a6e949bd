// Row-major operations on one component's parameters. They run in every iteration, so none allocates.

/** The product of `length` values from x[i] and y[j]. Four running sums, because one would wait on each addition. */
export function dot(x: Float64Array, i: number, y: Float64Array, j: number, length: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let k = 0;
  for (; k + 3 < length; k += 4) {
    a += x[i + k] * y[j + k];
    b += x[i + k + 1] * y[j + k + 1];
    c += x[i + k + 2] * y[j + k + 2];
    d += x[i + k + 3] * y[j + k + 3];
  }
  for (; k < length; k++) a += x[i + k] * y[j + k];
  return a + b + c + d;
}

/** A pivot this small a share of its diagonal entry has about four digits left that are not rounding. */
const SINGULAR_PIVOT = 1e-12;

/** Writes the lower factor of `matrix`, both order × order. False when a pivot shows it singular to working precision. */
export function cholesky(out: Float64Array, matrix: Float64Array, order: number): boolean {
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      const value = matrix[i * order + j] - dot(out, i * order, out, j * order, j);
      if (j < i) out[i * order + j] = value / out[j * order + j];
      else if (value > SINGULAR_PIVOT * matrix[i * order + i]) out[i * order + i] = Math.sqrt(value);
      else return false;
    }
  }
  return true;
}

/** log |L·L′|, from the lower factor L (order × order). */
export function logDeterminant(lower: Float64Array, order: number): number {
  let total = 0;
  for (let i = 0; i < order; i++) total += Math.log(lower[i * order + i]);
  return 2 * total;
}

/** Both are lower triangular, order × order. */
export function invertLower(out: Float64Array, lower: Float64Array, order: number): void {
  out.fill(0);
  for (let i = 0; i < order; i++) {
    const inverse = 1 / lower[i * order + i];
    for (let k = 0; k < i; k++) {
      const factor = lower[i * order + k] * inverse;
      for (let j = 0; j <= k; j++) out[i * order + j] -= factor * out[k * order + j];
    }
    out[i * order + i] = inverse;
  }
}

/** out = (L·X)′, for lower-triangular L and X of rows × cols. Twice over, it gives L·X·K′. */
export function multiplyTransposing(
  out: Float64Array,
  lower: Float64Array,
  matrix: Float64Array,
  rows: number,
  cols: number,
): void {
  for (let i = 0; i < rows; i++) {
    let j = 0;
    // Four columns at once, because one sum would wait on each addition.
    for (; j + 3 < cols; j += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = 0, at = j; k <= i; k++, at += cols) {
        const factor = lower[i * rows + k];
        a += factor * matrix[at];
        b += factor * matrix[at + 1];
        c += factor * matrix[at + 2];
        d += factor * matrix[at + 3];
      }
      out[j * rows + i] = a;
      out[(j + 1) * rows + i] = b;
      out[(j + 2) * rows + i] = c;
      out[(j + 3) * rows + i] = d;
    }
    for (; j < cols; j++) {
      let value = 0;
      for (let k = 0; k <= i; k++) value += lower[i * rows + k] * matrix[k * cols + j];
      out[j * rows + i] = value;
    }
  }
}

/** Adds factor·X·Y′ to the lower triangle of `out`, for X and Y of order × length. */
export function addOuter(
  out: Float64Array,
  factor: number,
  x: Float64Array,
  y: Float64Array,
  order: number,
  length: number,
): void {
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      out[i * order + j] += factor * dot(x, i * length, y, j * length, length);
    }
  }
}

/** Copies the lower triangle of order × order upward. Left alone, rounding's asymmetry would grow at each iteration. */
export function mirrorLower(matrix: Float64Array, order: number): void {
  for (let i = 0; i < order; i++) for (let j = 0; j < i; j++) matrix[j * order + i] = matrix[i * order + j];
}

export function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

export function addInto(out: Float64Array, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) out[i] += values[i];
}

export function squaredNorm(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i];
  return total;
}
