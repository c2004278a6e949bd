import type { Resampling } from '../../../api/settings';
import { pointSample } from '../../../model/features/resampling';
import { UserError } from '../../../model/user-error';
import { asBuffer } from '../../formats/bytes';
import { losslessPixels, type Pixels, type WorkingCopy, withChannels } from '../../formats/working-copy';
import type { Size } from '../readers/document';
import { fromRaw, reduce } from '../readers/samples';
import { decodeSmallJpeg } from '../readers/small-jpeg';
import { resizeAll } from './resize';

export interface Rendering {
  rows: number;
  cols: number;
  channels: number;
  resample: Resampling;
}

export async function pixelsOf(copy: WorkingCopy): Promise<Pixels> {
  if (copy.encoding !== 'jpeg') return losslessPixels(copy);
  const pixels = await decodeSmallJpeg(asBuffer(copy.data));
  if (!pixels)
    throw new UserError(
      'An image in the project is damaged. Restore the project from a backup, or import into a new one.',
    );
  return pixels;
}

/** The whole image stretched to `size`, as rows × cols × RGB. */
export async function viewOf(pixels: Pixels, size: Size): Promise<Uint8Array> {
  if (pixels.rows === size.rows && pixels.cols === size.cols) return withChannels(pixels, 3).data;
  return reduce(fromRaw(pixels), { ...size, fit: 'fill' })
    .toColourspace('srgb')
    .raw()
    .toBuffer();
}

/** The copies at one size, one after another. */
export async function render(
  copies: WorkingCopy[],
  { rows, cols, channels, resample }: Rendering,
): Promise<Uint8Array> {
  const images = await Promise.all(copies.map(async (copy) => withChannels(await pixelsOf(copy), channels)));
  if (resample === 'point') return Buffer.concat(images.map((image) => pointSample(image, rows, cols)));
  return Buffer.concat((await resizeAll(images, () => ({ rows, cols }))).map(({ data }) => data));
}
