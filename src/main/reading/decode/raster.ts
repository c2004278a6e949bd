// From what a reader gives to eight-bit grey or RGB: the choice of bands, the range, and transparency.

import type { Range } from '../../../api/imports';
import type { Pixels } from '../../formats/working-copy';
import type { Guess } from '../guesses';
import { type Depth, type Levels, usualRange } from '../levels';
import type { Samples } from '../readers/document';
import type { Capture } from '../readers/exif';
import { arrayLike, chosenBands } from '../readers/samples';
import { isMeasurement, valueRange } from './value-range';

/** What is known of an image besides its pixels. */
export interface Traits {
  /** Of the original. */
  width: number;
  height: number;
  /** How many bands there were to choose from. */
  bands: number;
  /** Set for an image of more than eight bits. */
  depth?: Depth;
  guesses?: Guess[];
  capture?: Capture;
  checksum?: string;
}

/** An image that is ready to become a working copy: grey or RGB, and perhaps reduced already. */
export interface Raster extends Traits {
  pixels: Pixels;
}

/** A deep image, which is decoded again once the import's range is known. */
export interface NeedsLevels {
  depth: Depth;
  seen: Range | null;
}

/** Ink whose mean level is above this would be lost on white. */
const LIGHT_INK = 170;

/** Onto white, or onto black where what shows is light. */
function flatten(pixels: Pixels): Pixels {
  const { data, channels } = pixels;
  const colours = channels - 1;
  let ink = 0;
  let cover = 0;
  for (let at = 0; at < data.length; at += channels) {
    for (let c = 0; c < colours; c++) ink += data[at + c] * data[at + colours];
    cover += colours * data[at + colours];
  }
  const background = ink > LIGHT_INK * cover ? 0 : 255;
  const flat = new Uint8Array((data.length / channels) * colours);
  for (let at = 0, to = 0; at < data.length; at += channels) {
    for (let c = 0; c < colours; c++)
      flat[to++] = Math.round(background + ((data[at + c] - background) * data[at + colours]) / 255);
  }
  return { ...pixels, channels: colours, data: flat };
}

/** These channels, in this order. */
function withBands(samples: Samples, bands: number[]): Samples {
  const { channels, rows, cols } = samples;
  if (bands.length === channels && bands.every((band, i) => band === i)) return samples;
  const data = arrayLike(samples.data, rows * cols * bands.length);
  const source = samples.data;
  const step = bands.length;
  for (const [first, band] of bands.entries())
    for (let to = first, from = band; to < data.length; to += step, from += channels) data[to] = source[from];
  return { ...samples, channels: bands.length, data };
}

function toEightBits({ data, channels, hasAlpha, noData }: Samples, { low, high }: Range): Uint8Array {
  const scaled = new Uint8ClampedArray(data.length);
  const factor = 255 / (high - low);
  for (let at = 0; at < data.length; at++)
    scaled[at] = isMeasurement(data[at], noData) ? factor * (data[at] - low) : 0;
  if (hasAlpha) {
    let opaque = 0;
    for (let at = channels - 1; at < data.length; at += channels) if (data[at] > opaque) opaque = data[at];
    for (let at = channels - 1; at < data.length; at += channels) scaled[at] = (255 * data[at]) / opaque;
  }
  return new Uint8Array(scaled.buffer);
}

const inverted = (data: Uint8Array, { channels, hasAlpha }: Samples): Uint8Array =>
  data.map((value, at) => (hasAlpha && at % channels === channels - 1 ? value : 255 - value));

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

/** sharp gives a grey image three equal channels, and it has no bands to choose from. */
function isGreyAsColour({ data, channels, hasAlpha, isMultiband }: Samples): boolean {
  if (isMultiband || channels - (hasAlpha ? 1 : 0) !== 3) return false;
  for (let at = 0; at < data.length; at += channels)
    if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return false;
  return true;
}

function bandsGuess(count: number): Guess {
  const taken =
    count === 2
      ? 'the first is shown as cyan and the second as red'
      : 'the first three are shown as red, green and blue';
  return { code: 'guessed-bands', clause: `it has ${count} bands, and ${taken}; you can choose other bands` };
}

function rangeOf(samples: Samples, depth: Depth, levels: Levels): Range | NeedsLevels {
  const shared = levels[depth];
  if (levels.final && shared && !levels.each) return shared;
  const seen = valueRange(samples);
  if (!levels.final && !levels.each) return { depth, seen };
  return levels.each && seen && seen.high > seen.low ? seen : usualRange(depth, seen ?? { low: 0, high: 0 });
}

export function rasterOf(given: Samples, levels: Levels): Raster | NeedsLevels {
  // For the commonest kind of image, this does in one pass what the general way below does in two.
  const isPlainColour =
    given.data instanceof Uint8Array &&
    given.channels === 3 &&
    !(given.hasAlpha || given.isMultiband || given.bandsInFile);
  const read: Samples = isPlainColour ? withoutIdleColour(given as Pixels) : given;
  const alpha = read.hasAlpha ? [read.channels - 1] : [];
  const bands = read.bandsInFile ?? (isGreyAsColour(read) ? 1 : read.channels - alpha.length);
  const samples = read.bandsInFile ? read : withBands(read, [...chosenBands(bands, levels.bands), ...alpha]);
  const { rows, cols, channels, original = samples } = samples;
  const depth = samples.data instanceof Uint8Array ? undefined : samples.isFloat ? 'float' : 'integer';
  const range = depth && rangeOf(samples, depth, levels);
  if (range && 'seen' in range) return range;
  const data = range ? toEightBits(samples, range) : (samples.data as Uint8Array);
  let pixels: Pixels = { rows, cols, channels, data: samples.isInverted ? inverted(data, samples) : data };
  if (samples.hasAlpha) pixels = flatten(pixels);
  // Cyan and red stay apart for the colour-blind, and most of the grey comes from the first band.
  if (pixels.channels === 2) pixels = withBands(pixels, [1, 0, 0]) as Pixels;
  const guesses = samples.isMultiband && bands > 1 && !levels.bands ? [bandsGuess(bands)] : undefined;
  return {
    pixels: withoutIdleColour(pixels),
    width: original.cols,
    height: original.rows,
    bands,
    depth,
    guesses,
  };
}
