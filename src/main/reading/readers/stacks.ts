// Decides what an array's shape means, and reads its images or matrices.
import type { ReadingRules } from '../../../api/imports';
import { LIMITS } from '../../../api/limits';
import { number } from '../../../api/wording';
import { gapsProblem } from '../../../model/mixture/gaps/gap-items';
import { fitsInCopy } from '../../formats/working-copy';
import type { Document, Reader } from './document';
import { type LargeFile, type NumericArray, readArray } from './numeric-array';
import { checkPixelCount, chosenBands } from './samples';

const SMALLEST_IMAGE_SIDE = 8;
/** Grey, two bands, colour, and colour with one more. */
const USUAL_CHANNELS = 4;
/** Bytes shaped h×w×3 are a picture unless they are longer and thinner than this, as a stack of matrices is. */
const LONGEST_ASPECT = 4;

interface Layout {
  /** Zero for one image. */
  count: number;
  rows: number;
  cols: number;
  channels: number;
  isChannelsFirst?: boolean;
  /** What was assumed, if the shape could mean something else. */
  assumed?: string;
}

const isImageSized = (rows: number, cols: number): boolean => Math.min(rows, cols) >= SMALLEST_IMAGE_SIDE;

function layoutOfFour([count, a, b, c]: number[]): Layout {
  const isChannelsFirst = c > USUAL_CHANNELS && a < b && a < c;
  return isChannelsFirst
    ? { count, channels: a, rows: b, cols: c, isChannelsFirst }
    : { count, rows: a, cols: b, channels: c };
}

/** The first release took only bytes for images, with their bands last, and grey ones only if they were small. */
function firstReleaseLayout({ shape, isBytes }: NumericArray): Layout | null {
  const [count, rows, cols, channels = 1] = shape;
  const isImage =
    channels > 1 ? channels <= USUAL_CHANNELS : isImageSized(rows, cols) && fitsInCopy(rows, cols);
  return isBytes && shape.length >= 3 && isImage ? { count, rows, cols, channels } : null;
}

function imagesInFour({ shape, isBytes }: NumericArray, isForced: boolean): Layout | null {
  const layout = layoutOfFour(shape);
  const { rows, cols, channels, isChannelsFirst } = layout;
  if (channels > 1) {
    const axes = isChannelsFirst ? 'images × bands × rows × columns' : 'images × rows × columns × bands';
    return isChannelsFirst || channels > USUAL_CHANNELS
      ? { ...layout, assumed: `its shape was read as ${axes}` }
      : layout;
  }
  if (isForced) return layout;
  if (!isImageSized(rows, cols)) return null;
  return isBytes
    ? layout
    : { ...layout, assumed: 'it was read as images; to keep its exact values, read it as matrices' };
}

function imagesInThree({ shape: [a, b, c], isBytes }: NumericArray, isForced: boolean): Layout | null {
  if (!isBytes && !isForced) return null;
  if (c <= USUAL_CHANNELS && c !== 2 && isImageSized(a, b) && Math.max(a / b, b / a) <= LONGEST_ASPECT) {
    const assumed = isForced
      ? undefined
      : `it was read as one image; if it is a stack of ${number(a)}, read it as matrices`;
    return { count: 0, rows: a, cols: b, channels: c, assumed };
  }
  return isForced || isImageSized(b, c) ? { count: a, rows: b, cols: c, channels: 1 } : null;
}

/** Null where the array is not read as images. */
function imageLayout(array: NumericArray, arrays: ReadingRules['arrays']): Layout | null {
  const { shape } = array;
  if (arrays === 'matrices') return null;
  if (arrays === undefined) return firstReleaseLayout(array);
  if (shape.length === 2)
    return arrays === 'images' ? { count: 0, rows: shape[0], cols: shape[1], channels: 1 } : null;
  return (shape.length === 4 ? imagesInFour : imagesInThree)(array, arrays === 'images');
}

function imageDocument(
  array: NumericArray,
  { count, rows, cols, channels, isChannelsFirst, assumed }: Layout,
): Document {
  checkPixelCount(cols, rows);
  const size = rows * cols;
  const [pixelStep, bandStep] = isChannelsFirst ? [1, size] : [channels, 1];
  return {
    pages: count,
    guesses: assumed ? [{ code: 'guessed-array', clause: assumed }] : undefined,
    async decode(page, wanted) {
      const bands = chosenBands(channels, wanted.bands);
      const data = new (array.isBytes ? Uint8Array : Float64Array)(size * bands.length);
      for (const [to, band] of bands.entries()) {
        const start = page * size * channels + band * bandStep;
        for (let i = 0; i < size; i++)
          data[i * bands.length + to] = array.at(start + i * pixelStep) as number;
      }
      return {
        rows,
        cols,
        channels: bands.length,
        data,
        isFloat: array.isFloat,
        bandsInFile: channels,
        isMultiband: channels !== 3,
      };
    },
  };
}

function matrixDocument(array: NumericArray): Document {
  const { shape } = array;
  const { count, rows, cols, channels } =
    shape.length === 4
      ? layoutOfFour(shape)
      : { count: shape[0], rows: shape[1], cols: shape[2], channels: 1 };
  if (shape.length < 3 || channels > 1) {
    throw new Error(
      `its shape is (${shape.join(', ')}), not N×n×p; reshape vectors to N×1×d and one matrix to 1×n×p, or read it as images`,
    );
  }
  const size = rows * cols;
  if (Math.max(rows, cols) > LIMITS.matrixSide || size > LIMITS.matrixValues) {
    throw new Error(
      `its matrices are ${rows}×${cols}, over the limit of ${number(LIMITS.matrixSide)} a side and ${number(LIMITS.matrixValues)} values; if they are pictures, read it as images`,
    );
  }
  for (let position = 0; array.isFloat && position < count * size; position++) {
    const value = array.at(position);
    if (value !== Infinity && value !== -Infinity) continue;
    const place = `matrix ${Math.floor(position / size)}, row ${Math.floor(position / cols) % rows}, column ${position % cols}`;
    throw new Error(`it holds ${value} at ${place} (counting from 0); write NaN for a value that is missing`);
  }
  return {
    pages: count,
    matrix: { rows, cols },
    async decode(page) {
      const data = new Float64Array(size);
      for (let e = 0; e < size; e++) data[e] = array.at(page * size + e) as number;
      const problem = gapsProblem(
        data.reduce((gaps, value) => gaps + Number(Number.isNaN(value)), 0),
        size,
      );
      if (problem) throw new Error(`it ${problem}`);
      return { rows, cols, channels: 1, data };
    },
  };
}

export function openStack(file: Buffer | LargeFile, { arrays }: Pick<ReadingRules, 'arrays'>): Document {
  const array = readArray(file);
  const { shape } = array;
  if (shape.length === 1 || array.isText)
    throw new Error('it is a list of labels, so read it as a label table');
  if (shape.length === 0 || shape.length > 4)
    throw new Error(
      `its shape is (${shape.join(', ')}), and a stack has three or four dimensions; save its slices as N×h×w`,
    );
  if (shape[0] > LIMITS.items)
    throw new Error(`it holds ${number(shape[0])} items, over the limit of ${number(LIMITS.items)}`);
  const layout = imageLayout(array, arrays);
  return layout ? imageDocument(array, layout) : matrixDocument(array);
}

export const open: Reader = async (bytes, rules) => openStack(bytes, rules);
