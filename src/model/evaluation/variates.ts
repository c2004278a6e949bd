// Random shares and counts. They are drawn by the hundred thousand, so they write into arrays that the caller keeps.

import type { Random } from '../numeric/random';

/** A tiny shape can underflow to zero, and shares must still sum to one. */
const TINY = 1e-200;

/** A gamma variable of rate one, by Marsaglia and Tsang's method. d3 builds a function for each shape, and these all differ. */
export function drawGamma(shape: number, random: Random): number {
  if (shape <= 0) return 0;
  if (shape < 1)
    return Math.max(TINY, drawGamma(shape + 1, random) * Math.exp(Math.log(random.uniform()) / shape));
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const x = random.normal();
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = random.uniform();
    if (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < (x * x) / 2 + d * (1 - v + Math.log(v))) return d * v;
  }
}

/** Scales the values from `from` up to `to` so that they sum to `total`. */
export function scaleToSum(values: Float64Array, from: number, to: number, total = 1): void {
  let found = 0;
  for (let i = from; i < to; i++) found += values[i];
  for (let i = from; i < to; i++) values[i] *= total / found;
}

/** Above this, a Dirichlet draw with the multinomial's mean and variance stands in for it. */
const MOST_DEALT_SINGLY = 30;

/** Deals `count` items to the places from `from` up to `to`, by their chances. Large counts come out fractional. */
export function deal(
  out: Float64Array,
  count: number,
  chances: Float64Array,
  from: number,
  to: number,
  random: Random,
): void {
  if (count > MOST_DEALT_SINGLY) {
    for (let i = from; i < to; i++) out[i] = drawGamma(chances[i] * (count - 1), random);
    scaleToSum(out, from, to, count);
    return;
  }
  out.fill(0, from, to);
  for (let left = count; left > 0; left--) {
    let place = from;
    for (let lot = random.uniform() - chances[place]; lot > 0 && place < to - 1; lot -= chances[place])
      place++;
    out[place] += Math.min(1, left);
  }
}

/** Shares with density ∝ Dirichlet(shares | shapes) · exp(−tilts · shares). Runs of the arrays are separate distributions. */
export class TiltedDirichlet {
  readonly shares: Float64Array;
  readonly shapes: Float64Array;
  readonly tilts: Float64Array;
  private readonly proposed: Float64Array;

  constructor(size: number) {
    [this.shares, this.shapes, this.tilts, this.proposed] = [0, 0, 0, 0].map(() => new Float64Array(size));
  }

  /**
   * One Metropolis step for the run from `from` up to `to`. It proposes gammas with rates v + tilts, scaled to sum to one.
   * Their density differs from the target by a function of tilts · shares, which is nearly flat when their means sum to one.
   */
  step(from: number, to: number, random: Random): void {
    const { shares, shapes, tilts, proposed } = this;
    let least = Infinity;
    let total = 0;
    let v = TINY;
    for (let i = from; i < to; i++) least = Math.min(least, tilts[i]);
    for (let i = from; i < to; i++) {
      total += shapes[i];
      v = Math.max(v, shapes[i] - (tilts[i] - least));
    }
    // Newton's method on the reciprocal of the sum of the means, from below. Any v is valid, so a few steps do.
    for (let round = 0; round < 3; round++) {
      let means = 0;
      let slope = 0;
      for (let i = from; i < to; i++) {
        const inverse = 1 / (v + (tilts[i] - least));
        means += shapes[i] * inverse;
        slope += shapes[i] * inverse * inverse;
      }
      v += Math.max(0, (means * (means - 1)) / slope) || 0;
    }
    for (let i = from; i < to; i++) proposed[i] = drawGamma(shapes[i], random) / (v + (tilts[i] - least));
    scaleToSum(proposed, from, to);
    let next = 0;
    let now = 0;
    let started = 0;
    for (let i = from; i < to; i++) {
      next += (tilts[i] - least) * proposed[i];
      now += (tilts[i] - least) * shares[i];
      started += shares[i];
    }
    const gain = total * Math.log((v + next) / (v + now)) - (next - now);
    if (started === 0 || Math.log(random.uniform()) < gain)
      for (let i = from; i < to; i++) shares[i] = proposed[i];
  }
}
