// The kernels' contracts in plain TypeScript.
import { type Kernels, SUBSTITUTED } from '../../../../src/model/numeric/kernels/kernels';

/** Those for missing cells are tested through the densities and the fits that they give, and those for patches through their features. */
export type BatchKernels = Omit<
  Kernels,
  | 'factorBlock'
  | 'invertFactored'
  | 'sandwichAt'
  | 'mixRows'
  | 'addStripResponses'
  | 'poolBands'
  | 'rootAndNormalise'
>;

function total(count: number, term: (index: number) => number) {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(i);
  return sum;
}

function grid(rows: number, cols: number, visit: (i: number, j: number) => void) {
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) visit(i, j);
}

export function plainKernels(memory: WebAssembly.Memory): BatchKernels {
  const f64 = (address: number) => new Float64Array(memory.buffer, address);
  const f32 = (address: number) => new Float32Array(memory.buffer, address);
  return {
    gather(out, lanes, size, sources, stride, centre, scales) {
      const addresses = new Int32Array(memory.buffer, sources);
      grid(size, lanes, (e, lane) => {
        f64(out)[e * lanes + lane] = (f64(addresses[lane])[e * stride] - f64(centre)[e]) * f64(scales)[lane];
      });
    },
    multiplyTransposing(out, factor, batch, rows, cols, lanes) {
      const [to, lower, from] = [out, factor, batch].map(f64);
      grid(rows * cols, lanes, (e, lane) => {
        const i = Math.floor(e / cols);
        const j = e % cols;
        to[(j * rows + i) * lanes + lane] = total(
          i + 1,
          (k) => lower[i * rows + k] * from[(k * cols + j) * lanes + lane],
        );
      });
    },
    mahalanobis(squares, products, batch, lanes, size, direction) {
      const [from, along] = [batch, direction].map(f64);
      for (let lane = 0; lane < lanes; lane++) {
        f64(squares)[lane] = total(size, (e) => from[e * lanes + lane] ** 2);
        f64(products)[lane] = total(size, (e) => from[e * lanes + lane] * along[e]);
      }
    },
    addWeightedSums(firstSums, secondSums, batch, lanes, size, first, second) {
      const [from, ...weights] = [batch, first, second].map(f64);
      grid(2, size, (which, e) => {
        f64(which ? secondSums : firstSums)[e] += total(
          lanes,
          (lane) => from[e * lanes + lane] * weights[which][lane],
        );
      });
    },
    removeOverlap(vector, unit, length) {
      const [x, u] = [vector, unit].map(f64);
      const overlap = total(length, (k) => x[k] * u[k]);
      for (let k = 0; k < length; k++) x[k] -= overlap * u[k];
    },
    addScatter(out, batch, order, length) {
      const [to, from] = [out, batch].map(f64);
      grid(order, order, (i, j) => {
        if (j <= i) to[i * order + j] += total(length, (k) => from[i * length + k] * from[j * length + k]);
      });
    },
    substitute(batch, lower, order, stride) {
      const [x, factor] = [batch, lower].map(f64);
      grid(order, SUBSTITUTED, (i, lane) => {
        const known = total(i, (k) => factor[i * stride + k] * x[k * SUBSTITUTED + lane]);
        x[i * SUBSTITUTED + lane] = (x[i * SUBSTITUTED + lane] - known) / factor[i * stride + i];
      });
    },
    logarithms(values, count) {
      const to = f64(values);
      for (let i = 0; i < count + (count % 2); i++) to[i] = Math.log(to[i]);
    },
    chebyshev(out, sources, points, count, terms) {
      const addresses = new Int32Array(memory.buffer, sources);
      grid(count, 4, (i, j) => {
        f64(out)[4 * i + j] = total(
          terms,
          (k) => f64(addresses[i])[4 * k + j] * Math.cos(k * Math.acos(f64(points)[i])),
        );
      });
    },
    addProduct(out, left, right, rows, depth, cols, leftRow, leftStep) {
      const [to, a, b] = [out, left, right].map(f32);
      grid(rows, cols, (i, j) => {
        to[i * cols + j] += total(depth, (k) => a[i * leftRow + k * leftStep] * b[k * cols + j]);
      });
    },
    gaussians(products, rows, cols, rowSquares, colSquares, sharpness) {
      const [to, own, theirs] = [products, rowSquares, colSquares].map(f32);
      grid(rows, cols, (i, j) => {
        to[i * cols + j] = Math.exp(-sharpness * (own[i] + theirs[j] - 2 * to[i * cols + j]));
      });
    },
    clear(values, bytes) {
      f32(values).fill(0, 0, bytes / 4);
    },
    strongest(values, count) {
      const sizes = f32(values).slice(0, count).map(Math.abs);
      return sizes.indexOf(Math.max(...sizes));
    },
  };
}
