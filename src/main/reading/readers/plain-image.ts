// Files that every program shows alike: upright, opaque, and of eight bits.

import readExif from 'exif-reader';
import { readJpegHeader } from './small-jpeg';
import { sniff } from './sniff';

const UPRIGHT = 1;
/** Grey, colour and palette. */
const OPAQUE_PNG_TYPES = [0, 2, 3];

function isPlainJpeg(bytes: Buffer): boolean {
  const header = readJpegHeader(bytes);
  if (!header || header.channels > 3) return false;
  try {
    return !header.exif || (readExif(header.exif).Image?.Orientation ?? UPRIGHT) === UPRIGHT;
  } catch {
    return false;
  }
}

function isPlainPng(bytes: Buffer): boolean {
  const [bits, colourType] = bytes.subarray(24, 26);
  const hasTwist = ['tRNS', 'eXIf'].some((chunk) => bytes.includes(chunk));
  return bits <= 8 && OPAQUE_PNG_TYPES.includes(colourType) && !hasTwist;
}

/** The ending that suits such a file, or null for any other image. */
export function plainEnding(bytes: Buffer): string | null {
  const format = sniff(bytes);
  if (format === 'jpeg') return isPlainJpeg(bytes) ? '.jpg' : null;
  return format === 'png' && isPlainPng(bytes) ? '.png' : null;
}
