import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { luma } from '../../model/features/images';
import { bufferOf } from './bytes';

export const MAX_COPY_SIDE = 128;
/** A region's copy is as large as the networks see it, so that its picture is decoded once and never again. */
export const REGION_COPY_SIDE = 224;
const SMALL_BYTES = 3072;

/** What a project keeps of an item. It is the thumbnail, and it feeds every recipe. */
export interface WorkingCopy {
  /** `float64` is a matrix that is not an image. */
  encoding: 'raw' | 'deflated' | 'jpeg' | 'float64';
  rows: number;
  cols: number;
  channels: number;
  data: Uint8Array;
}

/** Eight bits a sample, with channels interleaved. */
export interface Pixels {
  rows: number;
  cols: number;
  channels: number;
  data: Uint8Array;
}

export const fitsInCopy = (rows: number, cols: number): boolean => Math.max(rows, cols) <= MAX_COPY_SIDE;

export const losslessCopy = (pixels: Pixels): WorkingCopy =>
  pixels.data.length <= SMALL_BYTES
    ? { ...pixels, encoding: 'raw' }
    : { ...pixels, encoding: 'deflated', data: deflateRawSync(pixels.data) };

export const losslessPixels = (copy: WorkingCopy): Pixels => ({
  ...copy,
  data:
    copy.encoding === 'raw'
      ? copy.data
      : inflateRawSync(copy.data, { maxOutputLength: copy.rows * copy.cols * copy.channels }),
});

export const exactValues = (copy: WorkingCopy): Float64Array => new Float64Array(bufferOf(copy.data));

/** Between grey and RGB. */
export function withChannels(pixels: Pixels, channels: number): Pixels {
  if (pixels.channels === channels) return pixels;
  const from = pixels.data;
  const data = new Uint8Array(pixels.rows * pixels.cols * channels);
  for (let i = 0; i < data.length; i++) {
    data[i] = channels === 1 ? luma(from[3 * i], from[3 * i + 1], from[3 * i + 2]) : from[Math.floor(i / 3)];
  }
  return { ...pixels, channels, data };
}
