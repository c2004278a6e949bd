// Working copies of a video's frames, which ffmpeg has shrunk already.
import { fitsInCopy, type Pixels } from '../../formats/working-copy';
import type { Levels } from '../levels';
import type { Size } from '../readers/document';
import { type Picture, picturesOf } from './pictures';
import { type Raster, rasterOf } from './raster';
import { viewOf } from './render';

interface Frames {
  /** With a `view`, each has that at its top left, and the copy's pixels at its bottom right. */
  frames: Pixels[];
  /** Of the originals. */
  size: Size;
  levels: Levels;
  view?: Size;
}

function partOf(whole: Pixels, top: number, left: number, { rows, cols }: Size): Pixels {
  const { channels } = whole;
  const data = new Uint8Array(rows * cols * channels);
  for (let row = 0; row < rows; row++) {
    const start = ((top + row) * whole.cols + left) * channels;
    data.set(whole.data.subarray(start, start + cols * channels), row * cols * channels);
  }
  return { rows, cols, channels, data };
}

export async function framePictures({ frames, size, levels, view }: Frames): Promise<Picture[]> {
  const raster = (pixels: Pixels): Raster => rasterOf({ ...pixels, original: size }, levels) as Raster;
  if (!view) return picturesOf(frames.map(raster));
  const rasters = frames.map(async (both) => {
    const rest = { rows: both.rows - view.rows, cols: both.cols - view.cols };
    const small = raster(partOf(both, view.rows, view.cols, rest));
    // A small frame's view must be the one that its lossless copy gives.
    const { pixels } = fitsInCopy(size.rows, size.cols) ? small : raster(partOf(both, 0, 0, view));
    return { ...small, view: await viewOf(pixels, view) };
  });
  return picturesOf(await Promise.all(rasters));
}
