import digamma from '@stdlib/math-base-special-digamma';
import trigamma from '@stdlib/math-base-special-trigamma';

/** Solves log k − ψ(k) = gap for k. */
export function gammaShape(gap: number): number {
  if (!(gap > 1e-6)) return Infinity;
  // The left side is convex and exceeds 1/(2k), so Newton's method climbs to the root from here.
  let shape = 0.5 / gap;
  for (let step = 0; step < 30; step++) {
    const change = (Math.log(shape) - digamma(shape) - gap) / (trigamma(shape) - 1 / shape);
    shape += change;
    if (change < 1e-10 * shape) break;
  }
  return shape;
}
