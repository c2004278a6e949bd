// A stamp differs when a file has changed. It begins with the file's size.
import type { Stats } from 'node:fs';

export const fileStamp = ({ size, mtimeMs }: Stats): string => `${size} ${mtimeMs}`;

export const entryStamp = ({ bytes, checksum }: { bytes: number; checksum: string | number }): string => `${bytes} ${checksum}`;

export const bytesInStamp = (stamp: string): number => Number.parseInt(stamp, 10);
