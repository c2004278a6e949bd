import digamma from '@stdlib/math-base-special-digamma';
import trigamma from '@stdlib/math-base-special-trigamma';

/** A smaller gap means a shape above 500,000, far past every family's bound. */
const SMALLEST_GAP = 1e-6;
/** Newton's method doubles the digits at each step, so neither limit is a close call. */
const MAX_STEPS = 30;
const RELATIVE_PRECISION = 1e-10;

/** Solves log k − ψ(k) = gap for k. */
export function gammaShape(gap: number): number {
  if (!(gap > SMALLEST_GAP)) return Infinity;
  // The left side is convex and exceeds 1/(2k), so Newton's method climbs to the root from here.
  let shape = 0.5 / gap;
  for (let step = 0; step < MAX_STEPS; step++) {
    const change = (Math.log(shape) - digamma(shape) - gap) / (trigamma(shape) - 1 / shape);
    shape += change;
    if (change < RELATIVE_PRECISION * shape) break;
  }
  return shape;
}
