// The shared axes have no closed form. They are turned a pair at a time, as in Flury and Gautschi's common principal
// components: each turn is the best in its plane, so the likelihood never falls.
import { dot } from '../../numeric/small-matrices';
import { composeSpectrum, diagonalOf, spectrumOf, sumOf } from '../../numeric/symmetric';
import { orientationParameters, type ScaleStructure } from './structure';

/** ECM comes back to this step, so it need not finish at once. */
const MAX_SWEEPS = 5;
/** In radians. The gain from a turn is of the order of its square. */
const SETTLED_ANGLE = 1e-5;

/** axes · matrix · axes′, all order × order, for a symmetric `matrix`. */
function alongAxes(matrix: Float64Array, axes: Float64Array, order: number): Float64Array {
  const timesTransposed = (right: Float64Array): Float64Array =>
    right.map((_, e) => dot(axes, e - (e % order), right, (e % order) * order, order));
  return timesTransposed(timesTransposed(matrix));
}

/** Turns two lines of a matrix into each other. They begin at `first` and `second`, with their values `stride` apart. */
function turn(
  matrix: Float64Array,
  first: number,
  second: number,
  stride: number,
  order: number,
  cos: number,
  sin: number,
): void {
  for (let at = 0; at < order * stride; at += stride) {
    const x = matrix[first + at];
    const y = matrix[second + at];
    matrix[first + at] = cos * x + sin * y;
    matrix[second + at] = cos * y - sin * x;
  }
}

/** 1/Δ (order), where Δ is the diagonal of `scatter` (order × order) brought to determinant 1. */
function inverseShape(scatter: Float64Array, order: number): Float64Array {
  const variances = diagonalOf(scatter, order);
  const volume = Math.exp(variances.reduce((total, variance) => total + Math.log(variance), 0) / order);
  return variances.map((variance) => volume / variance);
}

/** Turns each pair of `axes` once, and `scatters` with them (all order × order). Returns the largest angle. */
function sweep(axes: Float64Array, scatters: Float64Array[], order: number): number {
  const weights = scatters.map((scatter) => inverseShape(scatter, order));
  let largest = 0;
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < i; j++) {
      // A turn by θ changes the objective to a constant + alongCos·cos 2θ + alongSin·sin 2θ.
      let alongCos = 0;
      let alongSin = 0;
      for (let k = 0; k < scatters.length; k++) {
        const gap = weights[k][i] - weights[k][j];
        alongCos += (gap * (scatters[k][i * order + i] - scatters[k][j * order + j])) / 2;
        alongSin += gap * scatters[k][i * order + j];
      }
      if (alongCos === 0 && alongSin === 0) continue;
      const angle = Math.atan2(-alongSin, -alongCos) / 2;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      largest = Math.max(largest, Math.abs(angle));
      turn(axes, i * order, j * order, 1, order, cos, sin);
      for (const scatter of scatters) {
        turn(scatter, i * order, j * order, 1, order, cos, sin);
        turn(scatter, i, j, order, order, cos, sin);
      }
    }
  }
  return largest;
}

/** The same axes in every component, with its own eigenvalues. The memory is those axes, one to a row. */
export const sharedOrientation: ScaleStructure = {
  code: 'VE',
  title: 'Shared orientation',
  parameters: (order, components) => components * (order - 1) + orientationParameters(order),
  vectorsNeeded: (order) => order,
  estimate(components, order) {
    const axes =
      components[0].memory?.slice() ??
      spectrumOf(sumOf(components.map(({ scatter }) => scatter)), order).vectors;
    const scatters = components.map(({ scatter }) => alongAxes(scatter, axes, order));
    for (let done = 0; done < MAX_SWEEPS; done++) if (!(sweep(axes, scatters, order) > SETTLED_ANGLE)) break;
    for (const [k, component] of components.entries()) {
      composeSpectrum(component.scale, { values: diagonalOf(scatters[k], order), vectors: axes }, order);
      component.memory = axes;
    }
    return true;
  },
};
