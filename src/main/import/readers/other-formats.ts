// The formats that sharp's own build lacks, and the small images for which a sharp pipeline is mostly overhead.
import { decode as decodeBitmap } from 'bmp-ts';
import { PNG } from 'pngjs';
import { fitsInCopy } from '../../store/working-copy';
import { decodeSmallJpeg } from './jpeg';
import { decodePnm } from './pnm';
import { checkPixelCount, type Samples } from './samples';
import type { Format } from './sniff';

function decodeBmp(bytes: Buffer): Samples {
  if (bytes.length < 54) throw new Error('the file is cut short');
  const [cols, rows] = [bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22))];
  checkPixelCount(cols, rows);
  const isRunLength = [1, 2].includes(bytes.readUInt32LE(30));
  if (!isRunLength && bytes.readUInt32LE(10) + (rows * cols * bytes.readUInt16LE(28)) / 8 > bytes.length)
    throw new Error('the file is cut short');
  const { data, bitPP } = decodeBitmap(bytes, { toRGBA: true });
  // Most writers leave the fourth byte at zero, and do not mean it as alpha.
  if (bitPP < 32 || data.every((value, at) => at % 4 < 3 || value === 0))
    for (let at = 3; at < data.length; at += 4) data[at] = 255;
  return { rows, cols, channels: 4, data };
}

async function decodeHeic(bytes: Buffer): Promise<Samples> {
  const { default: heic } = await import('heic-decode');
  const images = await heic.all({ buffer: bytes });
  try {
    const stated = images[0] as unknown as { width: number; height: number };
    checkPixelCount(stated.width, stated.height);
    const { width, height, data } = await images[0].decode();
    return { rows: height, cols: width, channels: 4, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
  } finally {
    (images as unknown as { dispose(): void }).dispose();
  }
}

function decodeTinyPng(bytes: Buffer): Samples | null {
  if (bytes.length < 33 || bytes.length > 100_000) return null;
  const [cols, rows] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const [bits, colourType, , , interlaced] = bytes.subarray(24, 29);
  const isPlain = bits === 8 && (colourType === 0 || colourType === 2) && !interlaced;
  if (!isPlain || !fitsInCopy(rows, cols) || rows * cols === 0 || ['tRNS', 'iCCP', 'eXIf'].some((chunk) => bytes.includes(chunk)))
    return null;
  try {
    const rgba = PNG.sync.read(bytes).data;
    const channels = colourType === 0 ? 1 : 3;
    const data = new Uint8Array(rows * cols * channels);
    for (let from = 0, to = 0; to < data.length; from += 4) for (let c = 0; c < channels; c++) data[to++] = rgba[from + c];
    return { rows, cols, channels, data };
  } catch {
    // sharp is more forgiving, and has the last word.
    return null;
  }
}

/** Null where the file is sharp's to read. */
export async function decodeWithoutSharp(bytes: Buffer, format: Format): Promise<Samples | null> {
  if (format === 'png') return decodeTinyPng(bytes);
  if (format === 'jpeg') return decodeSmallJpeg(bytes);
  if (format === 'bmp') return decodeBmp(bytes);
  if (format === 'pnm') return decodePnm(bytes);
  return format === 'heic' ? decodeHeic(bytes) : null;
}
