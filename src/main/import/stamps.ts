// A stamp differs when a file has changed. It begins with the file's size.
import type { Stats } from 'node:fs';
import type { KnownPage } from '../store/sources/sources';

const short = (value: number): string => Math.round(value).toString(36);

/**
 * Size and time are not enough: files that were unpacked together can share both, and then swap names. So it goes on
 * with which file this is on its disk, and with when its name or contents were last touched.
 */
export const fileStamp = ({ size, mtimeMs, ino, birthtimeMs, ctimeMs }: Stats): string =>
  `${size} ${mtimeMs} ${short(ino)}.${short((ino && birthtimeMs) || ctimeMs)} ${short(ctimeMs)}`;

export const entryStamp = ({ bytes, checksum }: { bytes: number; checksum: string | number }): string => `${bytes} ${checksum}`;

export const bytesInStamp = (stamp: string): number => Number.parseInt(stamp, 10);

/** Whether a file with this stamp needs no reading to know that it is the page's. Earlier formats kept only size and time. */
export const isAsStamped = (
  { stamp, isFromFirstRelease }: Pick<KnownPage, 'stamp' | 'isFromFirstRelease'>,
  now: string,
): boolean => stamp === now || (isFromFirstRelease === 1 && now.startsWith(`${stamp} `));

/** What stays of a stamp when its file is only moved. An archive's short checksum needs the entry's name beside it. */
export const stampAfterMove = ({ stamp, entry }: { stamp: string; entry: string }): string =>
  entry ? `${stamp} /${entry.slice(entry.lastIndexOf('/') + 1)}` : stamp.split(' ', 3).join(' ');
