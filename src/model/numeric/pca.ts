import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { range, roundUp } from './arrays';
import { type Dense, denseFrom, multiply } from './dense';
import type { Engine } from './kernels/engine';
import { LANE_MULTIPLE } from './kernels/kernels';
import type { Random } from './random';
import { dot } from './small-matrices';

/** Scores are x·basis − centre, in falling order of variance. */
export interface Projection {
  basis: Dense;
  centre: Float32Array;
  variances: Float32Array;
}

/** Of a symmetric matrix, largest first, with the vectors as columns. */
export function eigen({ rows: order, values }: Dense): { values: number[]; vectors: Dense } {
  const solved = new EigenvalueDecomposition(Matrix.from1DArray(order, order, Array.from(values)), {
    assumeSymmetric: true,
  });
  const vectors = solved.eigenvectorMatrix;
  return {
    values: solved.realEigenvalues.slice().reverse(),
    vectors: denseFrom(order, order, (i, j) => vectors.get(i, order - 1 - j)),
  };
}

/** Gram–Schmidt on the columns. One that adds no direction becomes zero. */
export function orthonormal({ heap, kernels }: Engine, { rows, cols, values }: Dense): Dense {
  return heap.scope(() => {
    const length = roundUp(rows, LANE_MULTIPLE);
    const columns = heap.f64(cols * length);
    const addressOf = (j: number): number => columns.byteOffset + 8 * j * length;
    const squaredLength = (j: number): number => dot(columns, j * length, columns, j * length, rows);
    for (let j = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) columns[j * length + i] = values[i * cols + j];
      const before = squaredLength(j);
      for (let earlier = 0; earlier < j; earlier++)
        kernels.removeOverlap(addressOf(j), addressOf(earlier), length);
      const left = squaredLength(j);
      const factor = left > 1e-12 * before ? 1 / Math.sqrt(left) : 0;
      for (let i = 0; i < rows; i++) columns[j * length + i] *= factor;
    }
    return denseFrom(rows, cols, (i, j) => columns[j * length + i]);
  });
}

export function columnMeans({ rows, cols, values }: Dense): Float64Array {
  const means = new Float64Array(cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) means[j] += values[i * cols + j];
  return means.map((total) => total / (rows || 1));
}

export function subtractFromRows({ rows, cols, values }: Dense, row: ArrayLike<number>): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) values[i * cols + j] -= row[j];
}

/** As Halko, Martinsson and Tropp advise for a spectrum that falls slowly. */
const SPARE_DIRECTIONS = 16;
const POWER_STEPS = 3;
/** Beside the largest variance, a share below this is single precision's rounding. */
const NEGLIGIBLE = 1e-6;

/** The first `count` principal components of `data` (items × dimensions), by randomised subspace iteration. Those past the data's rank are zero. */
export function principalComponents(engine: Engine, data: Dense, count: number, random: Random): Projection {
  return engine.heap.scope(() => {
    const means = columnMeans(data);
    const centred = { ...data, values: engine.heap.f32(data.values.length) };
    centred.values.set(data.values);
    subtractFromRows(centred, means);
    let span = denseFrom(data.cols, Math.min(count, data.rows) + SPARE_DIRECTIONS, random.normal);
    for (let step = 0; step < POWER_STEPS; step++)
      span = orthonormal(engine, multiply(engine, centred, multiply(engine, centred, span), true));
    const scores = multiply(engine, centred, span);
    const { values, vectors } = eigen(multiply(engine, scores, scores, true));
    const variances = new Float32Array(count).map((_, j) =>
      values[j] > Math.max(NEGLIGIBLE * values[0], 1e-20) ? values[j] / data.rows : 0,
    );
    const basis = multiply(
      engine,
      span,
      denseFrom(vectors.rows, count, (i, j) => (variances[j] > 0 ? vectors.values[i * vectors.cols + j] : 0)),
    );
    return {
      basis,
      variances,
      centre: multiply(engine, { rows: 1, cols: data.cols, values: Float32Array.from(means) }, basis).values,
    };
  });
}

export function project(engine: Engine, data: Dense, { basis, centre }: Projection): Dense {
  const scores = multiply(engine, data, basis);
  subtractFromRows(scores, centre);
  return scores;
}

/** Factors that divide the first `count` scores by their variances to the power `whitening`, leaving a mean variance of 1. */
export function whiteningFactors(variances: Float32Array, count: number, whitening: number): number[] {
  const factors = range(count).map((j) => (variances[j] > 0 ? variances[j] ** -whitening : 0));
  const total = factors.reduce((sum, factor, j) => sum + factor ** 2 * variances[j], 0);
  return factors.map((factor) => factor * Math.sqrt(count / (total || 1)));
}
