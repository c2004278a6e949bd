// What a decode process does for annotations: it finds the patches of a mask, and which way up a picture is stored.
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { blobsOf, type Grid, outlineOf } from '../../../model/regions/blobs';
import type { Box, Extent, Outline } from '../../../model/regions/outlines';
import { bufferOf } from '../../formats/bytes';
import { readSlice } from '../containers/slices';
import { checkPixelCount } from '../readers/samples';
import type { PageRef } from './documents';

const bytesOf = async ({ file, slice, bytes }: PageRef): Promise<Buffer> =>
  slice ? readSlice(slice, bytes) : readFileSync(file);

/** The value of the EXIF tag. */
export const orientationOf = async (ref: PageRef): Promise<number> =>
  (await sharp(ref.slice ? await bytesOf(ref) : ref.file).metadata()).orientation ?? 1;

export interface Mask extends Extent {
  /** Its values are then red, green and blue, a byte each. */
  isColour: boolean;
  /** Each patch of one value. A speck has no outline. */
  patches: { value: number; outline?: Outline; pixels: number }[];
  /** How many of the pixels along its edges have each value. */
  edges: [value: number, pixels: number][];
  /** The commonest value in each box that was asked about. */
  commonest: number[];
}

interface Values extends Grid {
  values: ArrayLike<number>;
  isColour: boolean;
}

/** Null for any but a TIFF of signed numbers, of fractions, or of more than 16 bits, which sharp would rescale. */
async function deepValues(bytes: Buffer): Promise<Values | null> {
  if (!/^(II|MM)/.test(bytes.toString('latin1', 0, 2))) return null;
  const { readDirectories, SAMPLE_FORMAT } = await import('../readers/tiff/directories');
  const { readPlanes } = await import('../readers/tiff/planes');
  const [directory] = await readDirectories(bytes).catch(() => []);
  if (!directory || (directory.bits <= 16 && directory.format === SAMPLE_FORMAT.unsigned)) return null;
  checkPixelCount(directory.cols, directory.rows);
  const whole = { rows: directory.rows, cols: directory.cols, fit: 'inside' } as const;
  const { rows, cols, data } = await readPlanes(bytes, directory, [0], whole);
  if (!data.every(Number.isInteger)) throw new Error('it is not a mask, because it holds fractions');
  return { rows, cols, values: data, isColour: false };
}

async function plainValues(bytes: Buffer): Promise<Values> {
  const image = sharp(bytes, { limitInputPixels: false, ignoreIcc: true });
  const { width: cols, height: rows, space } = await image.metadata();
  checkPixelCount(cols, rows);
  if (space === 'grey16') {
    const deep = image.pipelineColourspace(space).toColourspace(space).extractChannel(0);
    const values = new Uint16Array(bufferOf(await deep.raw({ depth: 'ushort' }).toBuffer()));
    return { rows, cols, values, isColour: false };
  }
  const rgb = await image.flatten().toColourspace('srgb').raw().toBuffer();
  const isColour = rgb.some((value, at) => value !== rgb[at - (at % 3)]);
  const values = new Int32Array(rows * cols).map((_, at) =>
    isColour ? (rgb[3 * at] << 16) | (rgb[3 * at + 1] << 8) | rgb[3 * at + 2] : rgb[3 * at],
  );
  return { rows, cols, values, isColour };
}

/** How many pixels of the boxes have each value, the commonest first. */
function countsIn({ values, cols }: Values, boxes: Box[]): [number, number][] {
  const counts = new Map<number, number>();
  for (const { x, y, w, h } of boxes)
    for (let row = Math.round(y); row < Math.round(y + h); row++)
      for (let at = row * cols + Math.round(x); at < row * cols + Math.round(x + w); at++)
        counts.set(values[at], (counts.get(values[at]) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

/** Smaller patches of a mask are the dust that drawing tools and resizing leave. */
const FEWEST_MASK_PIXELS = 4;
/** A photograph or a JPEG has many more, and is no mask. */
const MOST_PATCHES_A_PIXEL = 0.1;

/** `boxes` are in shares of its size. Where there are any, it gives no patches. */
export async function readMask({ ref, boxes }: { ref: PageRef; boxes: Box[] }): Promise<Mask> {
  const bytes = await bytesOf(ref);
  const read = (await deepValues(bytes)) ?? (await plainValues(bytes));
  const { rows, cols, values, isColour } = read;
  // Zero has patches too, because it is not always the background.
  const blobs = blobsOf(read, values, Number.NaN);
  if (blobs.length > MOST_PATCHES_A_PIXEL * values.length)
    throw new Error('it is not a mask, because its values do not lie in patches');
  return {
    width: cols,
    height: rows,
    isColour,
    patches: (boxes.length > 0 ? [] : blobs).map((blob) => ({
      value: values[blob[0]],
      outline: blob.length >= FEWEST_MASK_PIXELS ? outlineOf(read, values, blob[0]) : undefined,
      pixels: blob.length,
    })),
    edges: countsIn(read, [
      ...[0, rows - 1].map((y) => ({ x: 0, y, w: cols, h: 1 })),
      ...[0, cols - 1].map((x) => ({ x, y: 0, w: 1, h: rows })),
    ]),
    commonest: boxes.map(
      ({ x, y, w, h }) =>
        countsIn(read, [{ x: x * cols, y: y * rows, w: w * cols, h: h * rows }])[0]?.[0] ?? 0,
    ),
  };
}
