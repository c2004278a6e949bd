import { createRandom } from '../../numeric/random';
import { gigSampler } from '../../numeric/special/gig';
import { FAMILIES } from '../families/index';
import type { Component, Mixture } from '../mixture';

/** Enough to place a tenth of the way along to within a twentieth of a standard deviation. */
const DRAWS = 4000;

/** Where a component puts a tenth, a half and nine tenths of the values of each of `cells`. These exist however heavy the tail is. */
export function cellSpreads(
  { family, rows, cols }: Mixture,
  { M, A, Sigma, Psi, tail }: Component,
  cells: number[],
): { low: number; median: number; high: number }[] {
  const random = createRandom(1);
  const mixing = FAMILIES[family]?.mixing(tail);
  const weights = Float64Array.from({ length: DRAWS }, mixing ? gigSampler(mixing, random) : (): number => 1);
  const noise = weights.map((w) => Math.sqrt(w) * random.normal());
  return cells.map((e) => {
    const deviation = Math.sqrt(Sigma[Math.floor(e / cols) * (rows + 1)] * Psi[(e % cols) * (cols + 1)]);
    const values = weights.map((w, i) => M[e] + w * A[e] + deviation * noise[i]).sort();
    return { low: values[0.1 * DRAWS], median: values[0.5 * DRAWS], high: values[0.9 * DRAWS] };
  });
}
