import type { Reader, Samples } from './document';
import { checkPixelCount, cutShort, oneImage } from './samples';

const HASH = 0x23;
const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

/** PBM, PGM and PPM, as text or binary. */
export function decodePnm(bytes: Buffer): Samples {
  const kind = bytes[1] - 0x30;
  let at = 2;
  function nextNumber(maxDigits = 10): number {
    for (; at < bytes.length && !isDigit(bytes[at]); at++) {
      if (bytes[at] === HASH) while (at < bytes.length && bytes[at] !== 0x0a && bytes[at] !== 0x0d) at++;
      else if (bytes[at] > 0x20) throw new Error('the file is damaged');
    }
    if (at >= bytes.length) throw cutShort();
    let value = 0;
    for (const end = at + maxDigits; at < end && isDigit(bytes[at]); at++)
      value = 10 * value + bytes[at] - 0x30;
    return value;
  }

  const cols = nextNumber();
  const rows = nextNumber();
  checkPixelCount(cols, rows);
  const isBitmap = kind % 3 === 1;
  const white = isBitmap ? 1 : nextNumber();
  if (white < 1 || white > 65_535) throw new Error('the file is damaged');
  const channels = kind % 3 === 0 ? 3 : 1;
  const count = rows * cols * channels;
  const start = at + 1;
  const rowBytes = Math.ceil(cols / 8);
  const leastBytes = kind === 4 ? rows * rowBytes : kind > 4 && white > 255 ? 2 * count : count;
  if (start + leastBytes > bytes.length) throw cutShort();

  function sample(i: number): number {
    if (kind === 1) return 1 - Math.min(1, nextNumber(1));
    if (kind <= 3) return nextNumber();
    if (kind === 4)
      return (
        1 -
        ((bytes[start + Math.floor(i / cols) * rowBytes + ((i % cols) >> 3)] >> (7 - ((i % cols) & 7))) & 1)
      );
    return white > 255 ? bytes.readUInt16BE(start + 2 * i) : bytes[start + i];
  }

  // A white of 65535 says only how wide the samples are, so the import's levels decide.
  const data = white === 65_535 ? new Uint16Array(count) : new Uint8Array(count);
  const factor = white === 65_535 ? 1 : 255 / white;
  for (let i = 0; i < count; i++) data[i] = Math.round(factor * Math.min(white, sample(i)));
  return { rows, cols, channels, data };
}

export const open: Reader = async (bytes) => oneImage(decodePnm(bytes));
