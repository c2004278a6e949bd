import { createRandom, mixSeed } from '../numeric/random';

export interface Jitter {
  /** Zeros become a draw from 0, 0.1, … up to this. */
  noise: number;
  /** Other values are raised by this. */
  offset: number;
  seed: number;
}

/**
 * The paper's cure for rows that are always zero. An image's noise depends on the seed and its own pixels, so it
 * is the same in a fit, in a later prediction and in any shard.
 */
export function jitterZeros(
  out: Float64Array,
  grey: Uint8Array,
  size: number,
  { noise, offset, seed }: Jitter,
): Float64Array {
  const steps = Math.round(noise * 10) + 1;
  for (let start = 0; start < grey.length; start += size) {
    const random = createRandom(seed, mixSeed(grey.subarray(start, start + size)));
    for (let at = start; at < start + size; at++)
      out[at] = grey[at] === 0 ? random.below(steps) / 10 : grey[at] + offset;
  }
  return out;
}
