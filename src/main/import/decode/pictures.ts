import { fitsInCopy, losslessCopy, MAX_COPY_SIDE, type Pixels } from '../../store/working-copy';
import type { Picture, Raster } from '../readers/document';
import { encodeJpeg } from '../readers/jpeg';
import { resizeAll } from './resize';

function sizeOfCopy({ rows, cols }: Pick<Pixels, 'rows' | 'cols'>): { rows: number; cols: number } {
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
    rasters.map(async ({ width, height }, i): Promise<Picture> => {
      const pixels = shrunk[i];
      if (fitsInCopy(height, width)) return { copy: losslessCopy(pixels), width, height };
      return { copy: { ...pixels, encoding: 'jpeg', data: await encodeJpeg(pixels) }, width, height };
    }),
  );
}
