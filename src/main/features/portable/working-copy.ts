// What a project keeps of a large image is a small JPEG. A model that was fitted to those must be shown the same.
import { range } from '../../../model/numeric/arrays';
import { denseFrom, transposed } from '../../../model/numeric/dense';
import { MAX_COPY_SIDE } from '../../formats/working-copy';
import { LANCZOS, linesAt, roundedRatio, shrunkTo } from './resampling';
import { either, joined, type Value } from './value';

const BLOCK = 8;

/** The steps to which a block's frequencies are rounded at the quality of a working copy, for brightness and for colour. */
const BRIGHTNESS_STEPS = [
  [2, 1, 1, 2, 2, 4, 5, 6],
  [1, 1, 1, 2, 3, 6, 6, 6],
  [1, 1, 2, 2, 4, 6, 7, 6],
  [1, 2, 2, 3, 5, 9, 8, 6],
  [2, 2, 4, 6, 7, 11, 10, 8],
  [2, 4, 6, 6, 8, 10, 11, 9],
  [5, 6, 8, 9, 10, 12, 12, 10],
  [7, 9, 10, 10, 11, 10, 10, 10],
];
const COLOUR_STEPS = [
  [2, 2, 2, 5, 10, 10, 10, 10],
  [2, 2, 3, 7, 10, 10, 10, 10],
  [2, 3, 6, 10, 10, 10, 10, 10],
  [5, 7, 10, 10, 10, 10, 10, 10],
  ...range(4).map(() => range(BLOCK).map(() => 10)),
];

/** Rows are red, green and blue, and columns Y, Cb and Cr; and then the other way round. */
const TO_YCBCR = [0.299, -0.168736, 0.5, 0.587, -0.331264, -0.418688, 0.114, 0.5, -0.081312];
const FROM_YCBCR = [1, 1, 1, 0, -0.344136, 1.772, 1.402, -0.714136, 0];
const MIDDLE = 128;

const COSINES = denseFrom(
  BLOCK,
  BLOCK,
  (frequency, x) =>
    Math.sqrt((frequency === 0 ? 1 : 2) / BLOCK) * Math.cos(((x + 0.5) * frequency * Math.PI) / BLOCK),
);

/** With its last row and column repeated, up to a multiple. */
function padded(image: Value, multiple: number): Value {
  const placesOf = (axis: number): Value =>
    image
      .sizeOf(axis)
      .plus(multiple - 1)
      .over(multiple)
      .times(multiple)
      .range();
  return linesAt(linesAt(image, placesOf(0)), placesOf(1), 1);
}

const cropped = (image: Value, like: Value): Value =>
  image.at(like.sizeOf(0).range()).at(like.sizeOf(1).range(), 1);

/**
 * The cosine transform of Arai, Agui and Nakajima along one axis, with its factors in eight bits as our encoder has them.
 * Its rounding changes an image as much as the steps do. Frequency k comes out `gainOf(k)` times too large.
 */
function quickTransform(blocks: Value, axis: number): Value {
  const scaled = (value: Value, factor: number): Value => value.times(Math.round(256 * factor) / 256).floor();
  const lines = range(BLOCK).map((x) => blocks.slice(x, x + 1, axis));
  const sums = range(4).map((x) => lines[x].plus(lines[BLOCK - 1 - x]));
  const gaps = range(4).map((x) => lines[x].minus(lines[BLOCK - 1 - x]));

  const outerSum = sums[0].plus(sums[3]);
  const innerSum = sums[1].plus(sums[2]);
  const outerGap = sums[0].minus(sums[3]);
  const evenTurn = scaled(sums[1].minus(sums[2]).plus(outerGap), Math.SQRT1_2);

  const outer = gaps[0].plus(gaps[1]);
  const inner = gaps[2].plus(gaps[3]);
  const sine = Math.sin(Math.PI / 8);
  const cosine = Math.cos(Math.PI / 8);
  const shared = scaled(inner.minus(outer), sine);
  const innerTurn = scaled(inner, cosine - sine).plus(shared);
  const outerTurn = scaled(outer, cosine + sine).plus(shared);
  const middle = scaled(gaps[1].plus(gaps[2]), Math.SQRT1_2);
  const high = gaps[0].plus(middle);
  const low = gaps[0].minus(middle);
  const frequencies = [
    outerSum.plus(innerSum),
    high.plus(outerTurn),
    outerGap.plus(evenTurn),
    low.minus(innerTurn),
    outerSum.minus(innerSum),
    low.plus(innerTurn),
    outerGap.minus(evenTurn),
    high.minus(outerTurn),
  ];
  return joined(frequencies, axis);
}

const gainOf = (k: number): number => (k === 0 ? Math.sqrt(BLOCK) : 4 * Math.cos((k * Math.PI) / 16));

/** Levels around zero, after their blocks' frequencies are rounded. Both sides are multiples of a block. */
function quantised(levels: Value, table: number[][]): Value {
  const blocks = levels
    .reshaped(levels.sizeOf(0).over(BLOCK), BLOCK, levels.sizeOf(1).over(BLOCK), BLOCK, -1)
    .transposed(1, 3, 0, 2, 4);
  const frequencies = quickTransform(quickTransform(blocks, 1), 0).transposed(2, 3, 4, 0, 1);
  const divisors = denseFrom(BLOCK, BLOCK, (i, j) => Math.round(table[i][j] * gainOf(i) * gainOf(j)));
  const steps = frequencies.abs().over(levels.matrix(divisors)).rounded().times(frequencies.apply('Sign'));
  const kept = steps.times(levels.floats(table.flat(), [BLOCK, BLOCK]));
  const restored = levels.matrix(transposed(COSINES)).dot(kept).dot(levels.matrix(COSINES));
  return restored
    .rounded()
    .within(-MIDDLE, MIDDLE - 1)
    .transposed(0, 3, 1, 4, 2)
    .reshaped(levels.sizeOf(0), levels.sizeOf(1), -1);
}

/** libjpeg rounds the even columns one way and the odd the other, so that no colour drifts. */
const byTurns = (image: Value, even: number, odd: number): Value =>
  image.floats([even, odd]).at(image.sizeOf(1).range().modulo(2)).reshaped(-1, 1);

function halved(colour: Value): Value {
  const pairs = colour.reshaped(-1, 2, colour.sizeOf(1).over(2), 2, 2);
  const sums = pairs.sum(1).sum(3).reshaped(0, -1, 2);
  return sums
    .plus(byTurns(sums, 1, 2))
    .over(4)
    .floor();
}

/** Each pixel takes three parts of the nearer half-size pixel and one of the farther, along both sides. */
function doubled(colour: Value, like: Value): Value {
  function along(image: Value, axis: number): Value {
    const places = like.sizeOf(axis).range();
    const nearer = places.over(2);
    const farther = nearer.plus(places.modulo(2).times(2).minus(1)).within(0, nearer.at(-1));
    return image.at(nearer, axis).times(3).plus(image.at(farther, axis));
  }
  const sums = along(along(colour, 0), 1);
  return sums
    .plus(byTurns(sums, 8, 7))
    .over(16)
    .floor();
}

function throughJpeg(image: Value): Value {
  const levels = padded(image, 2 * BLOCK)
    .minus(MIDDLE)
    .dot(image.floats(TO_YCBCR, [3, 3]))
    .rounded();
  const brightness = cropped(quantised(levels.slice(0, 1, 2), BRIGHTNESS_STEPS), image);
  const colour = doubled(quantised(halved(levels.slice(1, 3, 2)), COLOUR_STEPS), image);
  return joined([brightness, colour], 2)
    .dot(image.floats(FROM_YCBCR, [3, 3]))
    .plus(MIDDLE)
    .rounded()
    .within(0, 255);
}

/** `side` is the most that the copy may have. */
export function workingCopyOf(image: Value, side: number): Value {
  const longest = image.sizeOf(0).atLeast(image.sizeOf(1));
  function reduced(): Value {
    const [rows, cols] = [0, 1].map((axis) =>
      roundedRatio(image.sizeOf(axis).times(longest.atMost(side)), longest).atLeast(1),
    );
    return throughJpeg(shrunkTo(image, rows, cols, LANCZOS));
  }
  return either(longest.isAbove(MAX_COPY_SIDE), reduced, () => image.as('float32'));
}
