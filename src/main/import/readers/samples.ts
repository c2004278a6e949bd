import sharp, { type Sharp } from 'sharp';
import { LIMITS } from '../../../api/limits';
import { MAX_COPY_SIDE, type Pixels } from '../../store/working-copy';
import { covers, type Depth, type Levels, usualRange } from '../levels';
import type { NeedsLevels, Raster, Size } from './document';

/** A decoded image: grey or RGB, each with or without alpha. Any array but bytes is deep. */
export interface Samples {
  rows: number;
  cols: number;
  channels: number;
  data: Uint8Array | Uint16Array | Float32Array;
}

export function checkPixelCount(width: number, height: number): void {
  if (!(width > 0 && height > 0)) throw new Error('the image has no pixels');
  if (width * height > LIMITS.pixelsPerImage) {
    throw new Error(`it has ${Math.round((width * height) / 1e6)} megapixels, over the limit of ${LIMITS.pixelsPerImage / 1e6}`);
  }
}

export const fromRaw = ({ rows, cols, channels, data }: Samples): Sharp =>
  sharp(data, { raw: { width: cols, height: rows, channels: channels as 1 | 2 | 3 | 4 }, limitInputPixels: false });

/** To `size`, or else to that of a working copy. */
export const resized = (image: Sharp, size?: Size, copyKernel: 'lanczos3' | 'linear' = 'lanczos3'): Sharp =>
  size
    ? image.resize(size.cols, size.rows, { fit: 'fill', kernel: 'cubic' })
    : image.resize(MAX_COPY_SIDE, MAX_COPY_SIDE, { fit: 'inside', withoutEnlargement: true, kernel: copyKernel });

const LIGHT_INK = 170;

/** Onto white, or onto black where what shows is light. */
function flatten(pixels: Pixels): Pixels {
  const { data, channels } = pixels;
  if (channels % 2 === 1) return pixels;
  const colours = channels - 1;
  let ink = 0;
  let cover = 0;
  for (let at = 0; at < data.length; at += channels) {
    for (let c = 0; c < colours; c++) ink += data[at + c] * data[at + colours];
    cover += colours * data[at + colours];
  }
  const ground = ink > LIGHT_INK * cover ? 0 : 255;
  const flat = new Uint8Array((data.length / channels) * colours);
  for (let at = 0, to = 0; at < data.length; at += channels) {
    for (let c = 0; c < colours; c++) flat[to++] = Math.round(ground + ((data[at + c] - ground) * data[at + colours]) / 255);
  }
  return { ...pixels, channels: colours, data: flat };
}

function toEightBits(samples: Samples, depth: Depth, levels: Levels): Pixels | NeedsLevels {
  const { data, channels } = samples;
  const isAlpha = (at: number): boolean => channels % 2 === 0 && at % channels === channels - 1;
  const seen = { low: 0, high: 0 };
  let opaque = 0;
  for (let at = 0; at < data.length; at++) {
    if (!Number.isFinite(data[at])) continue;
    if (isAlpha(at)) opaque = Math.max(opaque, data[at]);
    else {
      seen.low = Math.min(seen.low, data[at]);
      seen.high = Math.max(seen.high, data[at]);
    }
  }
  const range = levels[depth] ?? (levels.final ? usualRange(depth, seen) : undefined);
  if (!range || !(levels.final || covers(range, seen))) return { depth, seen };
  const scaled = Uint8ClampedArray.from(
    data,
    (value, at) => 255 * (isAlpha(at) ? value / opaque : (value - range.low) / (range.high - range.low)),
  );
  return { ...samples, data: new Uint8Array(scaled.buffer) };
}

/** Many grey images are saved with three equal channels. */
function withoutIdleColour(pixels: Pixels): Pixels {
  const { data, channels } = pixels;
  if (channels === 1) return pixels;
  const grey = new Uint8Array(data.length / 3);
  for (let i = 0, at = 0; i < grey.length; i++, at += 3) {
    const red = data[at];
    if ((red ^ data[at + 1]) | (red ^ data[at + 2])) return pixels;
    grey[i] = red;
  }
  return { ...pixels, channels: 1, data: grey };
}

/** `width` and `height` are the original's, of which `samples` may be a reduction. */
export function rasterOf(
  samples: Samples,
  width: number,
  height: number,
  levels: Levels,
  depth: Depth = 'integer',
): Raster | NeedsLevels {
  const { data } = samples;
  const eightBit = data instanceof Uint8Array ? { ...samples, data } : toEightBits(samples, depth, levels);
  return 'seen' in eightBit ? eightBit : { pixels: withoutIdleColour(flatten(eightBit)), width, height };
}
