// A stamp differs when a file has changed. It begins with the file's size.
import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';

const short = (value: number): string => Math.round(value).toString(36);

/**
 * Size and time are not enough: files that were unpacked together can share both, and then swap names. So it goes on
 * with which file this is on its disk, and with when its name or contents were last touched.
 */
export const fileStamp = ({ size, mtimeMs, ino, ctimeMs }: Stats): string =>
  `${size} ${mtimeMs} ${short(ino)}.${short(ctimeMs)}`;

export const entryStamp = ({ bytes, checksum }: { bytes: number; checksum: string | number }): string =>
  `${bytes} ${checksum}`;

export const bytesInStamp = (stamp: string): number => Number.parseInt(stamp, 10);

/** Whether a file with this stamp needs no reading to know that it is the page's. Earlier formats kept only size and time. */
export const isAsStamped = (
  { stamp, isFromFirstRelease }: { stamp: string; isFromFirstRelease: number },
  now: string,
): boolean => stamp === now || (isFromFirstRelease === 1 && now.startsWith(`${stamp} `));

/** Of a file's bytes. Reading them is far quicker than decoding them, and tells that a file has only been moved or copied. */
export function checksumOfPieces(pieces: Iterable<Uint8Array>): string {
  const hash = createHash('sha1');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('base64url').slice(0, 12);
}

export const checksumOf = (bytes: Uint8Array): string => checksumOfPieces([bytes]);
