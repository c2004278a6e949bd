import { decode } from 'bmp-ts';
import { LIMITS } from '../../../api/limits';
import type { Reader } from './document';
import { checkPixelCount, cutShort, oneImage } from './samples';

/** Where the fields of a Windows bitmap's two headers are. */
const AT = {
  pixels: 10,
  headerLength: 14,
  width: 18,
  height: 22,
  planes: 26,
  bits: 28,
  compression: 30,
  colours: 46,
  palette: 54,
};
const HEADER_LENGTH = { os2: 12, windows: 40, os2Second: 64 };
const RUN_LENGTH = [1, 2];
const WRAPPED_JPEG_OR_PNG = [4, 5];

/** OS/2's bitmaps differ only in their headers, and in the first kind's three bytes for a colour. */
function asWindowsBitmap(bytes: Buffer): Buffer {
  const length = bytes.readUInt32LE(AT.headerLength);
  if (length !== HEADER_LENGTH.os2 && length !== HEADER_LENGTH.os2Second) return bytes;
  const start = bytes.readUInt32LE(AT.pixels);
  if (start > bytes.length || bytes.length < AT.headerLength + length) throw cutShort();
  const header = Buffer.alloc(AT.palette);
  let palette = bytes.subarray(AT.headerLength + length, start);
  bytes.copy(header, 0, 0, length === HEADER_LENGTH.os2 ? AT.headerLength : AT.palette);
  if (length === HEADER_LENGTH.os2) {
    header.writeUInt32LE(bytes.readUInt16LE(AT.width), AT.width);
    header.writeUInt32LE(bytes.readUInt16LE(AT.width + 2), AT.height);
    bytes.copy(header, AT.planes, AT.width + 4, AT.width + 8);
    const triples = palette;
    palette = Buffer.alloc(header.readUInt16LE(AT.bits) > 8 ? 0 : 4 * 2 ** header.readUInt16LE(AT.bits));
    for (let i = 0; 4 * i < palette.length && 3 * i < triples.length; i++)
      triples.copy(palette, 4 * i, 3 * i, 3 * i + 3);
  }
  header.writeUInt32LE(HEADER_LENGTH.windows, AT.headerLength);
  header.writeUInt32LE(header.length + palette.length, AT.pixels);
  return Buffer.concat([header, palette, bytes.subarray(start)]);
}

export const open: Reader = async (file) => {
  const bytes = asWindowsBitmap(file);
  if (bytes.length < AT.palette) throw cutShort();
  const cols = bytes.readInt32LE(AT.width);
  const rows = Math.abs(bytes.readInt32LE(AT.height));
  checkPixelCount(cols, rows);
  const compression = bytes.readUInt32LE(AT.compression);
  const bits = bytes.readUInt16LE(AT.bits);
  if (WRAPPED_JPEG_OR_PNG.includes(compression) || bits === 2 || bits === 64)
    throw new Error('it is a rare kind of BMP, which Skewmix does not read; save it as PNG');
  if (
    !RUN_LENGTH.includes(compression) &&
    bytes.readUInt32LE(AT.pixels) + (rows * cols * bits) / 8 > bytes.length
  )
    throw cutShort();
  if (4 * bytes.readUInt32LE(AT.colours) > bytes.length) throw cutShort();
  const { data } = decode(bytes, { toRGBA: true, maxResolutionInMP: LIMITS.pixelsPerImage / 1e6 });
  // Most writers leave the fourth byte at zero, and do not mean it as alpha.
  let hasAlpha = false;
  for (let at = 3; bits === 32 && !hasAlpha && at < data.length; at += 4) hasAlpha = data[at] > 0;
  if (hasAlpha) return oneImage({ rows, cols, channels: 4, hasAlpha, data });
  for (let from = 0, to = 0; from < data.length; from += 4)
    for (let c = 0; c < 3; c++) data[to++] = data[from + c];
  return oneImage({ rows, cols, channels: 3, data: data.subarray(0, 3 * rows * cols) });
};
