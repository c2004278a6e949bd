import { PNG } from 'pngjs';
import { fitsInCopy } from '../../formats/working-copy';
import type { Reader, Samples } from './document';
import { oneImage } from './samples';
import { open as openWithSharp } from './sharp-formats';

/** More than a plain PNG of a working copy's size can need. */
const TINY_BYTES = 100_000;

/** For a small image, a sharp pipeline is mostly overhead. Null for any but a plain one. */
function decodeTinyPng(bytes: Buffer): Samples | null {
  if (bytes.length < 33 || bytes.length > TINY_BYTES) return null;
  const cols = bytes.readUInt32BE(16);
  const rows = bytes.readUInt32BE(20);
  const [bits, colourType, , , interlaced] = bytes.subarray(24, 29);
  const isPlain = bits === 8 && (colourType === 0 || colourType === 2) && !interlaced;
  if (
    !isPlain ||
    !fitsInCopy(rows, cols) ||
    rows * cols === 0 ||
    ['tRNS', 'iCCP', 'eXIf'].some((chunk) => bytes.includes(chunk))
  )
    return null;
  try {
    const rgba = PNG.sync.read(bytes).data;
    const channels = colourType === 0 ? 1 : 3;
    const data = new Uint8Array(rows * cols * channels);
    for (let from = 0, to = 0; to < data.length; from += 4)
      for (let c = 0; c < channels; c++) data[to++] = rgba[from + c];
    return { rows, cols, channels, data };
  } catch {
    // sharp is more forgiving, and has the last word.
    return null;
  }
}

export const open: Reader = async (bytes, rules) => {
  const tiny = decodeTinyPng(bytes);
  return tiny ? oneImage(tiny) : openWithSharp(bytes, rules);
};
