import type { Random } from '../numeric/random';
import { cholesky, multiplyTransposing } from '../numeric/small-matrices';
import { gigSampler, summariseGig } from '../numeric/special/gig';
import { FAMILIES } from './families/index';
import type { Component, Mixture } from './mixture';

/** Each call draws X = M + W·A + √W·V, rows × cols. The mixture must be valid, as one from a fit or `toMixture` is. */
export function componentSampler(
  { family, rows, cols }: Mixture,
  component: Component,
  random: Random,
): () => Float64Array {
  const rowFactor = new Float64Array(rows * rows);
  const colFactor = new Float64Array(cols * cols);
  cholesky(rowFactor, component.Sigma, rows);
  cholesky(colFactor, component.Psi, cols);
  const mixing = FAMILIES[family]?.mixing(component.tail);
  const drawW = mixing ? gigSampler(mixing, random) : (): number => 1;
  const half = new Float64Array(rows * cols);
  return () => {
    const w = drawW();
    const noise = Float64Array.from(half, random.normal);
    multiplyTransposing(half, rowFactor, noise, rows, cols);
    multiplyTransposing(noise, colFactor, half, cols, rows);
    return noise.map((v, e) => component.M[e] + w * component.A[e] + Math.sqrt(w) * v);
  };
}

/** M + E[W]·A (rows × cols), or null where the tail is too heavy to have a mean. */
export function componentMean({ family }: Mixture, { M, A, tail }: Component): Float64Array | null {
  const mixing = FAMILIES[family]?.mixing(tail);
  const meanW = mixing ? summariseGig(mixing).mean : 1;
  return Number.isFinite(meanW) ? M.map((location, e) => location + meanW * A[e]) : null;
}
