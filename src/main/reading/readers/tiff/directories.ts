// A TIFF file's images, as its tags describe them.
import { GeoTIFF, type ImageFileDirectory } from 'geotiff';
import { LIMITS } from '../../../../api/limits';
import { bufferOf } from '../../../formats/bytes';
import { cutShort } from '../samples';

export const PHOTOMETRIC = {
  whiteIsZero: 0,
  blackIsZero: 1,
  rgb: 2,
  palette: 3,
  cmyk: 5,
  yCbCr: 6,
  sensor: 32_803,
  linearRaw: 34_892,
};
export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3 };

const SUBFILE = { reduced: 1, mask: 4 };
const DECLARED_ALPHA = [1, 2];
const DNG_VERSION = 50_706;

export interface Directory {
  /** How sharp finds it: the page, and the place among that page's subdirectories. */
  page: number;
  subifd: number;
  rows: number;
  cols: number;
  samples: number;
  bits: number;
  format: number;
  photometric: number;
  compression: number;
  isPlanar: boolean;
  isTiled: boolean;
  /** Which sample is transparency, or −1. */
  alpha: number;
  /** A smaller copy of another image, or a mask. */
  isReduced: boolean;
  isMask: boolean;
  isRaw: boolean;
  isLittleEndian: boolean;
  children: Directory[];
  numbers(tag: string): Promise<number[]>;
  text(tag: string): Promise<string>;
  tags: ImageFileDirectory;
  /** Added to the offsets of its strips, for a plane that has no directory of its own. */
  shift: number;
}

async function describe(
  tags: ImageFileDirectory,
  page: number,
  subifd: number,
  isLittleEndian: boolean,
): Promise<Directory> {
  const load = (tag: string): Promise<unknown> => tags.loadValue(tag as 'ImageWidth');
  async function numbers(tag: string): Promise<number[]> {
    const value = await load(tag);
    return typeof value === 'object'
      ? Array.from(value as ArrayLike<number>, Number)
      : value === undefined
        ? []
        : [Number(value)];
  }
  const one = async (tag: string, usual: number): Promise<number> => (await numbers(tag))[0] ?? usual;
  const samples = await one('SamplesPerPixel', 1);
  const photometric = await one('PhotometricInterpretation', 1);
  const kind = await one('NewSubfileType', 0);
  const extras = await numbers('ExtraSamples');
  const alpha = extras.findIndex((meaning) => DECLARED_ALPHA.includes(meaning));
  return {
    page,
    subifd,
    rows: await one('ImageLength', 0),
    cols: await one('ImageWidth', 0),
    samples,
    bits: await one('BitsPerSample', 1),
    format: await one('SampleFormat', SAMPLE_FORMAT.unsigned),
    photometric,
    compression: await one('Compression', 1),
    isPlanar: samples > 1 && (await one('PlanarConfiguration', 1)) === 2,
    isTiled: !tags.hasTag('StripOffsets'),
    alpha: alpha < 0 || samples <= extras.length ? -1 : samples - extras.length + alpha,
    isReduced: (kind & SUBFILE.reduced) > 0 || (await one('SubfileType', 1)) === 2,
    isMask: (kind & SUBFILE.mask) > 0,
    isRaw:
      tags.hasTag(DNG_VERSION) || photometric === PHOTOMETRIC.sensor || photometric === PHOTOMETRIC.linearRaw,
    isLittleEndian,
    children: [],
    numbers,
    text: async (tag) => [(await load(tag)) ?? ''].flat().join('').replace(/\0+$/, ''),
    tags,
    shift: 0,
  };
}

/** A pyramid has no more levels than this. */
const MOST_CHILDREN = 32;

export async function readDirectories(bytes: Buffer): Promise<Directory[]> {
  const fetch = async (slices: { offset: number; length: number }[]): Promise<ArrayBuffer[]> =>
    slices.map(({ offset, length }) => {
      if (offset >= bytes.length) throw cutShort();
      return bufferOf(bytes.subarray(offset, offset + length));
    });
  const { parser, littleEndian, firstIFDOffset } = await GeoTIFF.fromSource({ fetch } as Parameters<
    typeof GeoTIFF.fromSource
  >[0]);
  // Its reader of long arrays on demand ignores the byte order.
  parser.eager = true;
  const directories: Directory[] = [];
  const seen = new Set([0]);
  for (let offset = firstIFDOffset; !seen.has(offset) && directories.length <= LIMITS.items; ) {
    seen.add(offset);
    const tags = await parser.parseFileDirectoryAt(offset);
    const directory = await describe(tags, directories.length, -1, littleEndian);
    for (const [subifd, at] of (await directory.numbers('SubIFDs')).slice(0, MOST_CHILDREN).entries())
      directory.children.push(
        await describe(await parser.parseFileDirectoryAt(at), directory.page, subifd, littleEndian),
      );
    directories.push(directory);
    offset = tags.nextIFDByteOffset;
  }
  if (directories.length === 0) throw cutShort();
  return directories;
}
