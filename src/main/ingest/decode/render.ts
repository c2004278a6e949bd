import sharp from 'sharp';
import type { Resampling } from '../../../api/settings';
import { clamp, groupBy, range } from '../../../model/arrays';
import { asBuffer } from '../../bytes';
import { losslessPixels, type Pixels, type WorkingCopy, withChannels } from '../working-copy';
import { fromRaw } from './samples';

export interface Rendering {
  rows: number;
  cols: number;
  channels: number;
  resample: Resampling;
}

async function pixelsOf(copy: WorkingCopy, channels: number): Promise<Pixels> {
  if (copy.encoding !== 'jpeg') return withChannels(losslessPixels(copy), channels);
  const { data, info } = await sharp(asBuffer(copy.data)).raw().toBuffer({ resolveWithObject: true });
  return withChannels({ rows: info.height, cols: info.width, channels: info.channels, data }, channels);
}

async function stretch(pixels: Pixels, rows: number, cols: number): Promise<Uint8Array> {
  if (pixels.rows === rows && pixels.cols === cols) return pixels.data;
  // sharp's default fit would crop.
  return fromRaw(pixels)
    .resize(cols, rows, { fit: 'fill' })
    .toColourspace(pixels.channels === 1 ? 'b-w' : 'srgb')
    .raw()
    .toBuffer();
}

/** Treats `data` as a table of equal lines, `outer` by `inner`, and transposes the table. */
function transposeLines(data: Uint8Array, outer: number, inner: number): Uint8Array {
  const line = data.length / (outer * inner);
  const out = new Uint8Array(data.length);
  for (let i = 0; i < outer; i++) {
    for (let j = 0; j < inner; j++)
      out.set(data.subarray((i * inner + j) * line, (i * inner + j + 1) * line), (j * outer + i) * line);
  }
  return out;
}

/**
 * Shrinks images of one shape in two pipelines: side by side for the height, then stacked for the width.
 * Nothing bleeds between them, and the bytes are those that a pipeline for each would give.
 */
async function shrinkTogether(images: Pixels[], rows: number, cols: number): Promise<Uint8Array[]> {
  const [first] = images;
  const count = images.length;
  const wide = transposeLines(Buffer.concat(images.map(({ data }) => data)), count, first.rows);
  const short = await stretch({ ...first, cols: first.cols * count, data: wide }, rows, first.cols * count);
  const done = await stretch({ ...first, rows: rows * count, data: transposeLines(short, rows, count) }, rows * count, cols);
  const size = done.length / count;
  return range(count).map((i) => done.subarray(i * size, (i + 1) * size));
}

/** Bilinear samples at the output's pixel centres, with no smoothing: what the paper's own resize does. */
function pointSample({ rows: height, cols: width, data }: Pixels, rows: number, cols: number): Uint8Array {
  const place = (index: number, from: number, to: number): [number, number, number] => {
    const at = clamp(((index + 0.5) * from) / to - 0.5, 0, from - 1);
    return [Math.floor(at), Math.ceil(at), at % 1];
  };
  return Uint8Array.from({ length: rows * cols }, (_, e) => {
    const [top, bottom, down] = place(Math.floor(e / cols), height, rows);
    const [left, right, across] = place(e % cols, width, cols);
    const along = (row: number): number => data[row * width + left] * (1 - across) + data[row * width + right] * across;
    return Math.round(along(top) * (1 - down) + along(bottom) * down);
  });
}

/** The copies at one size, one after another. */
export async function render(copies: WorkingCopy[], { rows, cols, channels, resample }: Rendering): Promise<Uint8Array> {
  const size = rows * cols * channels;
  const out = new Uint8Array(copies.length * size);
  const images = await Promise.all(copies.map((copy) => pixelsOf(copy, channels)));
  for (const members of groupBy(range(images.length), (i) => `${images[i].rows} ${images[i].cols}`).values()) {
    const group = members.map((i) => images[i]);
    const shrinks = rows <= group[0].rows && cols <= group[0].cols && (rows < group[0].rows || cols < group[0].cols);
    let results: Uint8Array[];
    if (resample === 'point') results = group.map((image) => pointSample(image, rows, cols));
    else if (shrinks) results = await shrinkTogether(group, rows, cols);
    else results = await Promise.all(group.map((image) => stretch(image, rows, cols)));
    for (const [j, i] of members.entries()) out.set(results[j], i * size);
  }
  return out;
}
