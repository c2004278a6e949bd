// How far each pixel's colour is from a plain background, which lamps and lenses may have shaded.

import { Matrix, solve } from 'ml-matrix';
import { bestBy, range } from '../numeric/arrays';
import type { Grid } from './blobs';

const LINEAR = Float32Array.from(range(256), (level) =>
  level > 10 ? ((level / 255 + 0.055) / 1.055) ** 2.4 : level / 255 / 12.92,
);
const ROOT_STEPS = 8192;
const ROOTS = Float32Array.from(range(ROOT_STEPS + 2), (step) =>
  step > 0.008856 * ROOT_STEPS ? Math.cbrt(step / ROOT_STEPS) : (7.787 * step) / ROOT_STEPS + 16 / 116,
);

/** CIELAB, in which a distance is about what the eye sees. */
export function labOf(rgb: Uint8Array): Float32Array[] {
  const [lightness, a, b] = range(3).map(() => new Float32Array(rgb.length / 3));
  for (let at = 0; at < lightness.length; at++) {
    const red = LINEAR[rgb[3 * at]];
    const green = LINEAR[rgb[3 * at + 1]];
    const blue = LINEAR[rgb[3 * at + 2]];
    const x = ROOTS[(ROOT_STEPS * (0.4339 * red + 0.3762 * green + 0.1898 * blue) + 0.5) | 0];
    const y = ROOTS[(ROOT_STEPS * (0.2126 * red + 0.7152 * green + 0.0722 * blue) + 0.5) | 0];
    const z = ROOTS[(ROOT_STEPS * (0.0177 * red + 0.1095 * green + 0.8728 * blue) + 0.5) | 0];
    lightness[at] = 116 * y - 16;
    a[at] = 500 * (x - y);
    b[at] = 200 * (y - z);
  }
  return [lightness, a, b];
}

const SAMPLES_A_SIDE = 56;
/** The degree rises slowly, so that the surface does not bend towards a heap before it has found the background. */
const DEGREES = [1, 2, 2, 2, 3, 4, 4, 4];
/** The background is taken to be at least this share of the picture, and to reach this many times that share's distance. */
const LEAST_SHARE = 0.3;
const REACH = 3;

const powersUpTo = (degree: number): [number, number][] =>
  range(degree + 1).flatMap((across) =>
    range(degree + 1 - across).map((down): [number, number] => [across, down]),
  );

export const quantile = (values: ArrayLike<number>, share: number): number =>
  new Float32Array(values).sort()[Math.floor(share * (values.length - 1))];

const placeOf = (index: number, length: number): number => (2 * index + 1) / length - 1;

/** `weights` has a row for each pair of powers, and a column for each channel. */
function distancesFromSurface(
  { rows, cols }: Grid,
  lab: Float32Array[],
  powers: [number, number][],
  weights: number[][],
): Float32Array {
  const squares = new Float32Array(rows * cols);
  const places = Float64Array.from(range(cols), (x) => placeOf(x, cols));
  const ofRow = new Float64Array(5);
  for (const [c, channel] of lab.entries())
    for (let y = 0; y < rows; y++) {
      ofRow.fill(0);
      for (const [term, [across, down]] of powers.entries())
        ofRow[across] += weights[term][c] * placeOf(y, rows) ** down;
      const [k0, k1, k2, k3, k4] = ofRow;
      for (let x = 0, at = y * cols; x < cols; x++, at++) {
        const u = places[x];
        const difference = channel[at] - (k0 + u * (k1 + u * (k2 + u * (k3 + u * k4))));
        squares[at] += difference * difference;
      }
    }
  for (let at = 0; at < squares.length; at++) squares[at] = Math.sqrt(squares[at]);
  return squares;
}

export function distancesFromBackground({ rows, cols }: Grid, lab: Float32Array[]): Float32Array {
  const samples = range(SAMPLES_A_SIDE ** 2).map((sample) => {
    const [x, y] = [
      [sample % SAMPLES_A_SIDE, cols],
      [Math.floor(sample / SAMPLES_A_SIDE), rows],
    ].map(([step, length]) => Math.floor(((step + 0.5) * length) / SAMPLES_A_SIDE));
    const [across, down] = [placeOf(x, cols), placeOf(y, rows)].map((place) =>
      range(5).map((power) => place ** power),
    );
    return { across, down, colour: lab.map((channel) => channel[y * cols + x]) };
  });
  const distancesTo = (colour: number[], some = samples): number[] =>
    some.map((other) =>
      Math.hypot(other.colour[0] - colour[0], other.colour[1] - colour[1], other.colour[2] - colour[2]),
    );
  const few = samples.filter((_, i) => i % 13 === 0);
  let distances = distancesTo(
    bestBy(few, ({ colour }) => -quantile(distancesTo(colour, few), LEAST_SHARE)).colour,
  );
  let powers = powersUpTo(0);
  let weights = [] as number[][];
  for (const degree of DEGREES) {
    powers = powersUpTo(degree);
    const limit = REACH * quantile(distances, LEAST_SHARE) + 0.5;
    const terms = samples.map(({ across, down }) => powers.map(([i, j]) => across[i] * down[j]));
    // A little ridge keeps the surface flat where there is no background to hold it.
    const normal = powers.map((_, i) => powers.map((__, j): number => (i === j && i > 0 ? 0.1 : 0)));
    const right = powers.map(() => [0, 0, 0]);
    for (const [s, term] of terms.entries())
      for (let i = 0; i < term.length && distances[s] <= limit; i++) {
        for (let j = 0; j < term.length; j++) normal[i][j] += term[i] * term[j];
        for (let c = 0; c < 3; c++) right[i][c] += term[i] * samples[s].colour[c];
      }
    weights = solve(new Matrix(normal), new Matrix(right)).to2DArray();
    distances = terms.map((term, s) =>
      Math.hypot(
        ...samples[s].colour.map((value, c) =>
          term.reduce((rest, each, i) => rest - each * weights[i][c], value),
        ),
      ),
    );
  }
  return distancesFromSurface({ rows, cols }, lab, powers, weights);
}
