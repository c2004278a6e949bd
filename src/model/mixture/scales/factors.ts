// S = D + Λ·Λ′, with D diagonal. The step alternates the best Λ for D, from an eigen-decomposition, with the best of each
// entry of D in turn. It has the optimum of the usual EM step for factor analysis, which crawls as an entry of D nears zero.
import { argMax, range } from '../../numeric/arrays';
import { dot, scale } from '../../numeric/small-matrices';
import {
  addToDiagonal,
  composeSpectrum,
  diagonalOf,
  inverseOf,
  type Spectrum,
  spectrumOf,
  traceOfProduct,
} from '../../numeric/symmetric';
import { type ScaleEstimate, type ScaleStructure, writeAtBestVolume } from './structure';

/** As a share of the variance. The optimum may lie at zero (a Heywood case), where D could not be divided by. */
const LEAST_UNIQUENESS = 1e-6;
/** ECM comes back to this step, so it need not finish at once. */
const MAX_ROUNDS = 3;
/** A change in D, as a share of the variance, that is not worth another round. */
const SETTLED_CHANGE = 1e-3;

/** The best Λ·Λ′ for `scatter` (order × order) and `uniquenesses` (order). Its `vectors` are factors × order. */
function commonPart(scatter: Float64Array, uniquenesses: Float64Array, factors: number): Spectrum {
  const order = uniquenesses.length;
  const roots = uniquenesses.map(Math.sqrt);
  const standardised = scatter.map((value, e) => value / (roots[Math.floor(e / order)] * roots[e % order]));
  const { values, vectors } = spectrumOf(standardised, order);
  return {
    values: values.slice(0, factors).map((value) => Math.max(0, value - 1)),
    vectors: vectors.slice(0, factors * order).map((value, e) => value * roots[e % order]),
  };
}

/**
 * Moves each of `uniquenesses` (order) to its best value, and keeps `inverse`, of D + Λ·Λ′, in step. It and `scatter` are
 * order × order. Returns the largest change, as a share of the variance.
 */
function updateUniquenesses(
  uniquenesses: Float64Array,
  inverse: Float64Array,
  scatter: Float64Array,
): number {
  const order = uniquenesses.length;
  let largest = 0;
  for (let i = 0; i < order; i++) {
    const column = inverse.slice(i * order, (i + 1) * order);
    let seen = 0;
    for (let j = 0; j < order; j++) seen += column[j] * dot(scatter, j * order, column, 0, order);
    const variance = scatter[i * order + i];
    const least = Math.min(uniquenesses[i], LEAST_UNIQUENESS * variance);
    const change = Math.max((seen - column[i]) / column[i] ** 2, least - uniquenesses[i]);
    uniquenesses[i] += change;
    largest = Math.max(largest, Math.abs(change) / variance);
    const factor = change / (1 + change * column[i]);
    for (let j = 0; j < order; j++)
      for (let k = 0; k < order; k++) inverse[j * order + k] -= factor * column[j] * column[k];
  }
  return largest;
}

/** D (order) as the last step left it, at the best volume for the new scatter. At the first step, Jöreskog's start. */
function startingUniquenesses(
  { scatter, scale: present, memory }: ScaleEstimate,
  order: number,
  factors: number,
): Float64Array {
  const inverse = inverseOf(memory ? present : scatter, order);
  if (!inverse) return diagonalOf(scatter, order).map((variance) => variance / 2);
  if (!memory) return diagonalOf(inverse, order).map((precision) => (1 - factors / (2 * order)) / precision);
  const uniquenesses = diagonalOf(present, order).map((variance, i) => variance * memory[i]);
  scale(uniquenesses, traceOfProduct(inverse, scatter) / order);
  return uniquenesses;
}

function estimateOne(component: ScaleEstimate, order: number, factors: number): boolean {
  const { scatter } = component;
  const uniquenesses = startingUniquenesses(component, order, factors);
  const shape = new Float64Array(order * order);
  for (let round = 1; ; round++) {
    if (!uniquenesses.every((value) => value > 0 && value < Infinity)) return false;
    composeSpectrum(shape, commonPart(scatter, uniquenesses, factors), order);
    const inverse = inverseOf(addToDiagonal(shape.slice(), 1, uniquenesses), order);
    if (!inverse) return false;
    if (updateUniquenesses(uniquenesses, inverse, scatter) > SETTLED_CHANGE && round < MAX_ROUNDS) continue;
    writeAtBestVolume(component, addToDiagonal(shape, 1, uniquenesses), inverse, order);
    component.memory = uniquenesses.map((value, i) => value / shape[i * order + i]);
    // With more zeros in D than there are factors, only the floor keeps the matrix from being singular.
    return component.memory.filter((share) => share < 2 * LEAST_UNIQUENESS).length <= factors;
  }
}

/** A factor analyser for each component. The memory is D, as shares of the scale's diagonal. */
export const factors: ScaleStructure = {
  code: 'factors',
  title: 'Factors',
  rank: { symbol: 'Q', noun: 'factor' },
  parameters: (order, components, rank) => components * (order * rank + order - (rank * (rank - 1)) / 2 - 1),
  vectorsNeeded: (_, rank) => rank + 1,
  estimate: (components, order, rank) => components.every((component) => estimateOne(component, order, rank)),
  parts(matrix, memory, order, rank) {
    if (!memory) return {};
    const uniquenesses = diagonalOf(matrix, order).map((variance, i) => variance * memory[i]);
    // Λ is fixed only up to a rotation. Its principal axes, each with its largest entry positive, make it unique.
    const { values, vectors } = spectrumOf(addToDiagonal(matrix.slice(), -1, uniquenesses), order);
    const lengths = range(rank).map((k) => {
      const axis = vectors.subarray(k * order, (k + 1) * order);
      return Math.sign(axis[argMax(axis.map(Math.abs))]) * Math.sqrt(Math.max(0, values[k]));
    });
    return {
      loadings: range(order).map((i) => lengths.map((length, k) => length * vectors[k * order + i])),
      uniquenesses: [...uniquenesses],
    };
  },
};
