// JPEG 2000 and JPEG-LS, as files of their own and inside DICOM and TIFF.
import { counted } from '../../../api/wording';
import { bufferOf } from '../../formats/bytes';
import type { Samples } from './document';
import { checkPixelCount, checkUnpackedSize, cutShort } from './samples';

const SILENT = { print() {}, printErr() {} };
/** The codestream's first two markers, after which it states its size. */
const SIZE_MARKER = Buffer.of(0xff, 0x4f, 0xff, 0x51);
const SIZE_AT = {
  width: 8,
  height: 12,
  left: 16,
  top: 20,
  tileWidth: 24,
  tileHeight: 28,
  components: 40,
  first: 42,
};
/** The standard's own limit. */
const MOST_TILES = 65_535;

export type Frame = Samples & { bits: number };

function decodeWith(decoder: WasmDecoder, bytes: Uint8Array): Frame {
  decoder.getEncodedBuffer(bytes.length).set(bytes);
  decoder.decode();
  const {
    width: cols,
    height: rows,
    componentCount: channels,
    bitsPerSample: bits,
    isSigned,
  } = decoder.getFrameInfo();
  const type = bits <= 8 ? (isSigned ? Int8Array : Uint8Array) : isSigned ? Int16Array : Uint16Array;
  const data = new type(bufferOf(decoder.getDecodedBuffer()));
  if (data.length === 0 || data.length !== rows * cols * channels)
    throw new Error('the file is cut short or damaged');
  return { rows, cols, channels, bits, data };
}

/** The codecs throw bare numbers, and a failure leaves their memory untidy, so it costs them their instance. */
function codec<Module, Decoder extends WasmDecoder>(
  load: () => Promise<Module>,
  create: (module: Module) => Decoder,
) {
  let loaded: Promise<Module> | undefined;
  return async <Result>(use: (decoder: Decoder) => Result): Promise<Result> => {
    loaded ??= load();
    const decoder = create(await loaded);
    try {
      const result = use(decoder);
      decoder.delete();
      return result;
    } catch {
      loaded = undefined;
      throw new Error('the file is cut short or damaged');
    }
  };
}

const withOpenJpeg = codec(
  async () => (await import('@cornerstonejs/codec-openjpeg/decodewasmjs')).default({ ...SILENT }),
  ({ J2KDecoder }) => new J2KDecoder(),
);

const withCharLs = codec(
  async () => (await import('@cornerstonejs/codec-charls/decodewasmjs')).default({ ...SILENT }),
  ({ JpegLSDecoder }) => new JpegLSDecoder(),
);

/**
 * A second decoder is needed, because neither reads all that the other does. OpenJPEG's wrapper takes only grey and RGB, of up
 * to 16 bits. This one takes any number of components, such as RGB with transparency, and gives only eight bits of each.
 */
async function decodeAnyComponents(
  bytes: Buffer,
  rows: number,
  cols: number,
  channels: number,
): Promise<Frame> {
  const image = new (await import('jpeg2000')).JpxImage();
  try {
    Object.assign(image, { failOnCorruptedImage: true }).parse(bytes);
  } catch {
    throw new Error('the file is cut short or damaged');
  }
  const data = new Uint8Array(rows * cols * channels);
  for (const { left, top, width, height, items } of image.tiles) {
    for (let row = 0; row < height; row++)
      data.set(
        items.subarray(row * width * channels, (row + 1) * width * channels),
        ((top + row) * cols + left) * channels,
      );
  }
  return { rows, cols, channels, bits: 8, data };
}

export async function decodeJpeg2000(bytes: Buffer): Promise<Frame> {
  const start = bytes.indexOf(SIZE_MARKER);
  if (start < 0 || bytes.length < start + SIZE_AT.first + 3) throw cutShort();
  const stated = (field: keyof typeof SIZE_AT): number => bytes.readUInt32BE(start + SIZE_AT[field]);
  const cols = stated('width') - stated('left');
  const rows = stated('height') - stated('top');
  checkPixelCount(cols, rows);
  if (!(Math.ceil(cols / stated('tileWidth')) * Math.ceil(rows / stated('tileHeight')) <= MOST_TILES))
    throw new Error('the file is damaged');
  const components = bytes.readUInt16BE(start + SIZE_AT.components);
  // The codec holds each sample in four bytes.
  checkUnpackedSize(4 * rows * cols * components);
  const bits = (bytes[start + SIZE_AT.first] & 0x7f) + 1;
  const isGreyOrRgb = components === 1 || components === 3;
  if (bits > (isGreyOrRgb ? 16 : 8))
    throw new Error(
      `it is a JPEG 2000 image with ${counted(components, 'band')} of ${bits} bits, which Skewmix does not read; save it as TIFF`,
    );
  return isGreyOrRgb
    ? withOpenJpeg((decoder) => decodeWith(decoder, bytes))
    : decodeAnyComponents(bytes, rows, cols, components);
}

export const decodeJpegLs = (bytes: Buffer): Promise<Frame & { isPlanar: boolean }> =>
  withCharLs((decoder) => ({ ...decodeWith(decoder, bytes), isPlanar: decoder.getInterleaveMode() === 0 }));
