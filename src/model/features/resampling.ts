// The two resizes of the recipes `paper` and `plain`, on one grey image and with no native code.
import { clamp, range, sum } from '../numeric/arrays';

/** `data` is rows × cols, eight bits a pixel. */
export interface GreyImage {
  rows: number;
  cols: number;
  data: Uint8Array;
}

/** Bilinear samples at the output's pixel centres, with no smoothing: what the paper's own resize does. Returns rows × cols. */
export function pointSample(
  { rows: height, cols: width, data }: GreyImage,
  rows: number,
  cols: number,
): Uint8Array {
  const place = (index: number, from: number, to: number): [number, number, number] => {
    const at = clamp(((index + 0.5) * from) / to - 0.5, 0, from - 1);
    return [Math.floor(at), Math.ceil(at), at % 1];
  };
  return Uint8Array.from({ length: rows * cols }, (_, e) => {
    const [top, bottom, down] = place(Math.floor(e / cols), height, rows);
    const [left, right, across] = place(e % cols, width, cols);
    const along = (row: number): number =>
      data[row * width + left] * (1 - across) + data[row * width + right] * across;
    return Math.round(along(top) * (1 - down) + along(bottom) * down);
  });
}

// The app resizes with sharp. The `paper` recipe sets a 0 far apart from a 1, so the rest of this file rounds as sharp does.
/** Weights are cut to this many steps, and positions rounded to this many between two pixels. */
export const WEIGHT_STEPS = 4096;
export const POSITION_STEPS = 64;
export const LANCZOS_LOBES = 3;
/** Whole blocks of pixels are averaged first, until the filter has between two and four to one left to do. */
export const LEAST_FILTERED = 2;
/** The weight of a pixel in its block is cut to this many steps. */
export const BLOCK_STEPS = 2 ** 24;

/** The weights of one output pixel, on the input pixels from `first`. */
interface Taps {
  first: number;
  weights: number[];
  /** Added before rounding down. A half unless given. */
  bias?: number;
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const lanczos = (x: number): number => (Math.abs(x) > LANCZOS_LOBES ? 0 : sinc(x) * sinc(x / LANCZOS_LOBES));

function catmullRom(distance: number): number {
  const x = Math.abs(distance);
  return x > 2 ? 0 : x > 1 ? 2 - x * (4 - x * (2.5 - x / 2)) : 1 - x * x * (2.5 - 1.5 * x);
}

function tapsAt(position: number, reach: number, kernel: (distance: number) => number): Taps {
  const whole = Math.floor(position);
  const offset = Math.round((position - whole) * POSITION_STEPS) / POSITION_STEPS;
  const weights = range(2 * reach + 1).map((i) => kernel(i - reach + 0.5 - offset));
  const total = sum(weights);
  return {
    first: whole - reach,
    weights: weights.map((weight) => Math.trunc((weight / total) * WEIGHT_STEPS) / WEIGHT_STEPS),
  };
}

/** An image between two filters, which may overshoot eight bits. */
type Levels = Omit<GreyImage, 'data'> & { data: ArrayLike<number> };

/** Gives the image a row for each of `taps`, and transposes it, so that twice over it does both sides. The edges repeat. */
function filterTransposing({ rows, cols, data }: Levels, taps: Taps[]): Levels {
  const out = new Int16Array(cols * taps.length);
  for (const [i, { first, weights, bias = 0.5 }] of taps.entries()) {
    for (let j = 0; j < cols; j++) {
      const value = weights.reduce(
        (total, weight, k) => total + weight * data[clamp(first + k, 0, rows - 1) * cols + j],
        0,
      );
      out[j * taps.length + i] = Math.floor(value + bias);
    }
  }
  return { rows: cols, cols: taps.length, data: out };
}

const clipped = (image: Levels): GreyImage => ({
  ...image,
  data: Uint8Array.from(image.data, (value) => clamp(value, 0, 255)),
});

const transposed = (image: Levels): Levels =>
  filterTransposing(
    image,
    range(image.rows).map((first) => ({ first, weights: [1] })),
  );

/** Brings the image down to `length` rows, if it has more, and transposes it. */
function shrinkTransposing(image: Levels, length: number): GreyImage {
  const shrink = image.rows / length;
  if (shrink <= 1) return clipped(transposed(image));
  const block = Math.max(1, Math.floor(shrink / LEAST_FILTERED));
  const share = Math.floor(BLOCK_STEPS / block) / BLOCK_STEPS;
  const box = { weights: Array(block).fill(share), bias: (block >> 1) * share };
  const boxes = range(Math.ceil(image.rows / block)).map((i) => ({ ...box, first: i * block }));
  const rest = shrink / block;
  const reach = Math.round(LANCZOS_LOBES * rest);
  const taps = range(length).map((i) =>
    tapsAt((i + 0.5) * rest, reach, (distance) => lanczos(distance / rest)),
  );
  return clipped(filterTransposing(transposed(filterTransposing(image, boxes)), taps));
}

const growTransposing = (image: Levels, length: number): Levels =>
  filterTransposing(
    image,
    range(length).map((i) => tapsAt((i * image.rows) / length, 2, catmullRom)),
  );

/** Stretches the image with a Lanczos filter, and then a cubic one if it must grow. Returns rows × cols. */
export function smoothSample(image: GreyImage, rows: number, cols: number): Uint8Array {
  const shrunk = shrinkTransposing(shrinkTransposing(image, rows), cols);
  if (shrunk.rows === rows && shrunk.cols === cols) return shrunk.data;
  return clipped(transposed(growTransposing(growTransposing(transposed(shrunk), cols), rows))).data;
}
