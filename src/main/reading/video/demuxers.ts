import { statSync } from 'node:fs';
import { readRange } from '../containers/read-range';

/** The only ways in which ffmpeg may read a file, by how that begins in Latin-1. None of them follows a name to another file. */
const DEMUXERS = {
  mov: /^([^ -~]...(ftyp(?!crx )|moov|wide|free|skip|pnot)|....mdat)/s,
  avi: /^RIFF....AVI /s,
  matroska: /^.E\xdf\xa3/s,
  mpeg: /^\0\0[^\0 -~]\xba/,
  mpegvideo: /^\0\0[^\0 -~]\xb3/,
  // Packets of 188 bytes, or of 192 from a camcorder, of which the first holds a table.
  mpegts: /^(G[@-_].{186}G.{187}G|.{4}G[@-_].{190}G.{191}G)/s,
};

export type Demuxer = keyof typeof DEMUXERS;

export interface VideoFile {
  file: string;
  demuxer: Demuxer;
}

export const demuxerFor = (head: string): Demuxer | undefined =>
  (Object.keys(DEMUXERS) as Demuxer[]).find((name) => DEMUXERS[name].test(head));

/** For a file whose start tells nothing. An MPEG stream may have been cut anywhere, and any other is damaged. */
export function demuxerByName(name: string): Demuxer | undefined {
  if (/\.(mpe?g|vob)$/i.test(name)) return 'mpeg';
  return /\.(m2?)?ts$/i.test(name) ? 'mpegts' : undefined;
}

/** An MPEG stream has no index, and its clock may jump, so a time in it is found only by reading from its start. */
export const canSeek = ({ demuxer }: VideoFile): boolean => !demuxer.startsWith('mpeg');

/** ffmpeg reads what there is of such an AVI file without a complaint. */
export const isShorterThanItSays = ({ file, demuxer }: VideoFile): boolean =>
  demuxer === 'avi' && readRange(file, 4, 4).readUInt32LE() > statSync(file).size;
