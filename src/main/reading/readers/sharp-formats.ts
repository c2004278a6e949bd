import sharp, { type Metadata, type Sharp, type SharpOptions } from 'sharp';
import { bufferOf } from '../../formats/bytes';
import type { Reader, Reduction, Samples } from './document';
import { captureIn } from './exif';
import { checkPixelCount, longestSideFor, reduce } from './samples';

export const openWithSharp = (bytes: Buffer, options: SharpOptions = {}): Sharp =>
  sharp(bytes, { autoOrient: true, failOn: 'error', limitInputPixels: false, ...options });

const within = (image: Sharp, { area }: Reduction): Sharp =>
  area ? image.extract({ left: area.x, top: area.y, width: area.w, height: area.h }) : image;

export async function reducedSamples(image: Sharp, reduction: Reduction): Promise<Samples> {
  const { data, info } = await reduce(within(image, reduction), reduction)
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return {
    rows: info.height,
    cols: info.width,
    channels: info.channels,
    hasAlpha: info.channels === 4,
    data,
    isArea: Boolean(reduction.area),
  };
}

/** An image of up to 16 unsigned bits a sample. */
export async function decodeWithSharp(
  bytes: Buffer,
  reduction: Reduction,
  options: SharpOptions = {},
  known?: Metadata,
): Promise<Samples> {
  const { autoOrient, space } = known ?? (await openWithSharp(bytes, options).metadata());
  const original = { rows: autoOrient.height, cols: autoOrient.width };
  // The reader of TIFFs has its own limits.
  if (!options.tiff) checkPixelCount(original.cols, original.rows);
  if (space !== 'grey16' && space !== 'rgb16')
    return { ...(await reducedSamples(openWithSharp(bytes, options), reduction)), original };
  // Kept in its own space, or sharp would rescale it; and not smoothed, or a hot pixel would spread before it is found.
  const image = within(openWithSharp(bytes, { ...options, ignoreIcc: true }), reduction).pipelineColourspace(
    space,
  );
  const side = longestSideFor(reduction);
  if (Math.max(reduction.area?.h ?? original.rows, reduction.area?.w ?? original.cols) > side)
    image.resize(side, side, { fit: 'inside', kernel: 'nearest' });
  const { data, info } = await image
    .toColourspace(space)
    .raw({ depth: 'ushort' })
    .toBuffer({ resolveWithObject: true });
  const layout = {
    rows: info.height,
    cols: info.width,
    channels: info.channels,
    hasAlpha: info.channels % 2 === 0,
  };
  return { ...layout, original, isArea: Boolean(reduction.area), data: new Uint16Array(bufferOf(data)) };
}

/** An animation gives its first frame. */
export const open: Reader = async (bytes) => {
  const metadata = await openWithSharp(bytes).metadata();
  return {
    pages: 0,
    capture: captureIn(metadata.exif, metadata.xmp),
    decode: (_page, { reduction }) => decodeWithSharp(bytes, reduction, {}, metadata),
  };
};
