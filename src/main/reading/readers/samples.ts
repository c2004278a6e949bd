// What readers share.
import sharp, { type Sharp } from 'sharp';
import { LIMITS } from '../../../api/limits';
import { number } from '../../../api/wording';
import { range } from '../../../model/numeric/arrays';
import { MAX_COPY_SIDE, type Pixels } from '../../formats/working-copy';
import type { Document, Reduction, SampleArray, Samples } from './document';

export const COPY_REDUCTION: Reduction = { rows: MAX_COPY_SIDE, cols: MAX_COPY_SIDE, fit: 'inside' };

/** A deep image is held whole while its range is found. Beyond this side, only every few rows and columns are kept. */
const LONGEST_DEEP_SIDE = 4096;

export const longestSideFor = ({ rows, cols }: Reduction): number => Math.max(LONGEST_DEEP_SIDE, rows, cols);

export const cutShort = (): Error => new Error('the file is cut short');

export function checkPixelCount(width: number, height: number, most: number = LIMITS.pixelsPerImage): void {
  if (!(width > 0 && height > 0)) throw new Error('the image has no pixels');
  if (Math.max(width, height) > LIMITS.imageSide && width * height <= most)
    throw new Error(`it is ${width}×${height}, over the limit of ${number(LIMITS.imageSide)} pixels a side`);
  if (width * height > most) {
    throw new Error(
      `it has ${Math.round((width * height) / 1e6)} megapixels, over the limit of ${most / 1e6}`,
    );
  }
}

/** For a decoder that holds all of an image's samples at once. */
export function checkUnpackedSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes)
    throw new Error(`it unpacks to more than the limit of ${LIMITS.fileBytes / 1e9} GB`);
}

export const oneImage = (samples: Samples, capture?: Document['capture']): Document => ({
  pages: 0,
  capture,
  decode: async () => samples,
});

export const fromRaw = ({ rows, cols, channels, data }: Pixels): Sharp =>
  sharp(data, {
    raw: { width: cols, height: rows, channels: channels as 1 | 2 | 3 | 4 },
    limitInputPixels: false,
  });

export const reduce = (image: Sharp, { rows, cols, fit }: Reduction): Sharp =>
  image.resize(cols, rows, fit === 'fill' ? { fit, kernel: 'cubic' } : { fit, withoutEnlargement: true });

/** Which of an image's `count` bands to read, from 0. An image with one band has no choice. */
export function chosenBands(count: number, bands?: number[]): number[] {
  if (count > LIMITS.bands) throw new Error(`it has ${count} bands, over the limit of ${LIMITS.bands}`);
  if (!bands || count === 1) return range(Math.min(count, 3));
  if (Math.max(...bands) > count)
    throw new Error(`it has ${count} bands, and so no band ${Math.max(...bands)}; choose other bands`);
  return bands.map((band) => band - 1);
}

export const arrayLike = (data: SampleArray, length: number): SampleArray =>
  new (data.constructor as new (length: number) => SampleArray)(length);

/** Single-channel planes of one size and type, as one image. */
export function interleavePlanes(planes: Samples[]): Samples {
  const [first] = planes;
  if (planes.length === 1) return first;
  const data = arrayLike(first.data, first.data.length * planes.length);
  for (const [channel, { data: plane }] of planes.entries())
    for (let i = 0; i < plane.length; i++) data[i * planes.length + channel] = plane[i];
  return { ...first, channels: planes.length, data };
}

/** Full-range YCbCr, by the equations of JPEG. */
export function fromYCbCr(stored: SampleArray): Uint8Array {
  const data = new Uint8ClampedArray(stored.length);
  for (let at = 0; at < data.length; at += 3) {
    const y = stored[at];
    const blue = stored[at + 1] - 128;
    const red = stored[at + 2] - 128;
    data[at] = y + 1.402 * red;
    data[at + 1] = y - 0.344136 * blue - 0.714136 * red;
    data[at + 2] = y + 1.772 * blue;
  }
  return new Uint8Array(data.buffer);
}
