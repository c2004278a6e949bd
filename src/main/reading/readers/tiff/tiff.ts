import { LIMITS } from '../../../../api/limits';
import { range } from '../../../../model/numeric/arrays';
import type { Reader, Reduction, Samples, Wanted } from '../document';
import { captureIn, captureOf } from '../exif';
import { CAMERA_RAW } from '../other-kinds';
import { checkPixelCount, chosenBands, fromYCbCr, interleavePlanes, longestSideFor } from '../samples';
import { decodeWithSharp, openWithSharp } from '../sharp-formats';
import { unreadKind } from './blocks';
import { type Directory, PHOTOMETRIC, readDirectories, SAMPLE_FORMAT } from './directories';
import { readPlanes } from './planes';
import { itemsOf, type Pyramid } from './stacks';

/** None, the fax codes, LZW, JPEG, Deflate, PackBits and WebP. */
const SHARP_COMPRESSIONS = [1, 2, 3, 4, 5, 7, 8, 32_946, 32_773, 50_001];
const JPEG = 7;
const EXIF_DIRECTORY = 34_665;
/** How many samples each photometric interpretation has. */
const COLOURS_OF: Record<number, number> = { 0: 1, 1: 1, 2: 3, 3: 1, 5: 4, 6: 3, 8: 3 };

const hasFullYCbCr = ({ photometric, compression, samples, bits, tags }: Directory): boolean =>
  photometric === PHOTOMETRIC.yCbCr &&
  compression !== JPEG &&
  samples === 3 &&
  bits === 8 &&
  String(tags.getValue('YCbCrSubSampling' as 'BitsPerSample')) === '1,1';

/** sharp is faster, and knows colour profiles; but it takes any extra band for transparency, and misreads other samples. */
function suitsSharp(directory: Directory): boolean {
  const { compression, format, bits, photometric, samples, alpha, isPlanar, isTiled, shift, tags } =
    directory;
  const isPlainLayout =
    COLOURS_OF[photometric] + (alpha < 0 ? 0 : 1) === samples && !(isPlanar && isTiled) && shift === 0;
  const isPlainDeep = bits === 16 && photometric !== PHOTOMETRIC.whiteIsZero && !tags.hasTag('GDAL_NODATA');
  // libtiff makes RGB of YCbCr only inside JPEG, or where the colour is subsampled.
  if (hasFullYCbCr(directory)) return false;
  const isShallow = bits === 8 || (samples === 1 && [1, 2, 4].includes(bits));
  return (
    SHARP_COMPRESSIONS.includes(compression) &&
    format === SAMPLE_FORMAT.unsigned &&
    isPlainLayout &&
    (isShallow || isPlainDeep)
  );
}

/** The smallest level that is large enough, which is what lets a whole slide be read. */
function levelOf(pyramid: Pyramid, reduction: Reduction): Directory {
  const enough = longestSideFor(reduction) / 2;
  const level = (reduction.area ? pyramid.slice(0, 1) : pyramid).reduce((best, each) =>
    each.cols < best.cols && Math.max(each.rows, each.cols) >= enough ? each : best,
  );
  checkPixelCount(
    level.cols,
    level.rows,
    level.isTiled && suitsSharp(level) ? LIMITS.pixelsPerTiledImage : undefined,
  );
  return level;
}

/** Samples of fewer than eight bits are stretched to eight. Deeper ones wait for the import's range. */
async function readBands(
  bytes: Buffer,
  directory: Directory,
  bands: number[],
  reduction: Reduction,
): Promise<Samples> {
  const { bits, format, photometric } = directory;
  const samples = await readPlanes(bytes, directory, bands, reduction);
  const { data } = samples;
  if (bits < 8 && format === SAMPLE_FORMAT.unsigned)
    for (let i = 0; i < data.length; i++) data[i] = (data[i] * 255) / (2 ** bits - 1);
  return {
    ...samples,
    isFloat: format === SAMPLE_FORMAT.float,
    isInverted: photometric === PHOTOMETRIC.whiteIsZero,
  };
}

/** Palettes and inks, where the compression keeps sharp out. */
async function readAsColour(bytes: Buffer, directory: Directory, reduction: Reduction): Promise<Samples> {
  const isPalette = directory.photometric === PHOTOMETRIC.palette;
  const { data: stored, ...layout } = await readPlanes(bytes, directory, range(isPalette ? 1 : 4), reduction);
  const palette = await directory.numbers('ColorMap');
  const full = 2 ** directory.bits - 1;
  const data = new Uint8Array(3 * layout.rows * layout.cols);
  for (let i = 0; 3 * i < data.length; i++) {
    for (let c = 0; c < 3; c++)
      data[3 * i + c] = isPalette
        ? palette[(c * palette.length) / 3 + stored[i]] >> 8
        : 255 * (1 - stored[4 * i + c] / full) * (1 - stored[4 * i + 3] / full);
  }
  return { ...layout, channels: 3, data };
}

async function decodePlane(
  bytes: Buffer,
  directory: Directory,
  { bands, reduction }: Wanted,
): Promise<Samples> {
  const { photometric, samples, alpha, page, subifd } = directory;
  if (suitsSharp(directory)) return decodeWithSharp(bytes, reduction, { page, tiff: { subifd } });
  if (photometric === PHOTOMETRIC.palette || (photometric === PHOTOMETRIC.cmyk && samples >= 4))
    return readAsColour(bytes, directory, reduction);
  if (hasFullYCbCr(directory)) {
    const stored = await readPlanes(bytes, directory, range(3), reduction);
    return { ...stored, data: fromYCbCr(stored.data) };
  }
  if (photometric > PHOTOMETRIC.rgb) throw unreadKind('YCbCr, Lab or other colours in an unusual layout');
  const stored = range(samples).filter((sample) => sample !== alpha);
  const chosen = chosenBands(stored.length, bands).map((band) => stored[band]);
  return {
    ...(await readBands(bytes, directory, alpha < 0 ? chosen : [...chosen, alpha], reduction)),
    hasAlpha: alpha >= 0,
    bandsInFile: stored.length,
    isMultiband: photometric !== PHOTOMETRIC.rgb || stored.length > 3,
  };
}

async function decodeItem(bytes: Buffer, channels: Pyramid[], wanted: Wanted): Promise<Samples> {
  const { bands, reduction } = wanted;
  const [[full]] = channels;
  const withSize = (samples: Samples, level: Directory): Samples => {
    const isTurned = (samples.original?.cols ?? level.cols) !== level.cols;
    return {
      ...samples,
      original: isTurned ? { rows: full.cols, cols: full.rows } : { rows: full.rows, cols: full.cols },
    };
  };
  const level = levelOf(channels[0], reduction);
  if (channels.length === 1) return withSize(await decodePlane(bytes, level, wanted), level);
  const planes: Samples[] = [];
  for (const band of chosenBands(channels.length, bands))
    planes.push(await readBands(bytes, levelOf(channels[band], reduction), [0], reduction));
  if (planes.some(({ data }) => data.length !== planes[0].data.length))
    throw unreadKind('channels of different sizes');
  return { ...withSize(interleavePlanes(planes), level), bandsInFile: channels.length, isMultiband: true };
}

/** For a file whose tags geotiff finds fault with, and libtiff may not. */
async function openLeniently(bytes: Buffer, fault: unknown): ReturnType<Reader> {
  const { pages = 1, depth } = await openWithSharp(bytes)
    .metadata()
    .catch(() => Promise.reject(fault));
  if (depth !== 'uchar' && depth !== 'ushort') throw fault;
  return {
    pages: pages > 1 ? pages : 0,
    decode: (page, { reduction }) => decodeWithSharp(bytes, reduction, { page }),
  };
}

export const open: Reader = async (bytes) => {
  let directories: Directory[];
  try {
    directories = await readDirectories(bytes);
  } catch (error) {
    return openLeniently(bytes, error);
  }
  if (directories.some(({ isRaw, children }) => isRaw || children.some((child) => child.isRaw)))
    throw new Error(CAMERA_RAW);
  const { items, guesses } = await itemsOf(directories, bytes.length);
  const { text, tags } = directories[0];
  const make = await text('Make');
  const model = await text('Model');
  // Without a camera, the date is only that of saving.
  const exif = tags.hasTag(EXIF_DIRECTORY) ? captureIn(bytes) : undefined;
  return {
    pages: items.length > 1 ? items.length : 0,
    guesses,
    capture: exif ?? (make || model ? captureOf([await text('DateTime')], make, model) : undefined),
    decode: (page, wanted) => decodeItem(bytes, items[page], wanted),
  };
};
