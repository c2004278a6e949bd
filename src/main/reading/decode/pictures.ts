import { fitsInCopy, losslessCopy, MAX_COPY_SIDE, type WorkingCopy } from '../../formats/working-copy';
import type { Size } from '../readers/document';
import { encodeJpeg } from '../readers/small-jpeg';
import type { Raster, Traits } from './raster';
import { resizeAll } from './resize';

export interface Picture extends Traits {
  copy: WorkingCopy;
  /** The whole image at the size that was asked for, as rows × cols × RGB. */
  view?: Uint8Array;
}

function sizeOfCopy({ rows, cols }: Size): Size {
  const factor = Math.min(1, MAX_COPY_SIDE / Math.max(rows, cols));
  return { rows: Math.max(1, Math.round(factor * rows)), cols: Math.max(1, Math.round(factor * cols)) };
}

/** Makes the working copies of many images at once, so that those of one shape share their shrinking. */
export async function picturesOf(rasters: Raster[]): Promise<Picture[]> {
  const shrunk = await resizeAll(
    rasters.map(({ pixels }) => pixels),
    sizeOfCopy,
  );
  return Promise.all(
    rasters.map(async ({ pixels: _whole, ...traits }, i): Promise<Picture> => {
      const pixels = shrunk[i];
      if (fitsInCopy(traits.height, traits.width)) return { ...traits, copy: losslessCopy(pixels) };
      return { ...traits, copy: { ...pixels, encoding: 'jpeg', data: await encodeJpeg(pixels) } };
    }),
  );
}
