// The list of readers. Each is loaded only when its kind of file is met.
import { hasVideoName } from '../file-names';
import { type Demuxer, demuxerByName, demuxerFor } from '../video/demuxers';
import type { Reader } from './document';
import { mayBeArray } from './numeric-array';
import { otherKindOf } from './other-kinds';

/** Enough of a file to tell its kind. */
const HEAD_BYTES = 512;

interface Format {
  name: string;
  /** Matched against the file's first bytes, as Latin-1. */
  signature: { test(text: string): boolean };
  load(): Promise<{ open: Reader }>;
}

const FORMATS: Format[] = [
  // First, because its preamble may be a TIFF header.
  {
    name: 'dicom',
    signature: /^.{128}DICM|^[\b]\0[^ -~]\0(UL|CS|UI|.\0\0\0)/s,
    load: () => import('./dicom/dicom'),
  },
  { name: 'png', signature: /^\x89PNG/, load: () => import('./png') },
  { name: 'jpeg', signature: /^\xff\xd8\xff/, load: () => import('./jpeg') },
  { name: 'tiff', signature: /^(II[*+]\0(?!.{4}CR)|MM\0[*+])/s, load: () => import('./tiff/tiff') },
  { name: 'webp', signature: /^RIFF....WEBP/s, load: () => import('./sharp-formats') },
  { name: 'gif', signature: /^GIF8[79]a/, load: () => import('./sharp-formats') },
  { name: 'avif', signature: /^....ftyp(.{4}){0,8}avi[fs]/s, load: () => import('./sharp-formats') },
  { name: 'heic', signature: /^....ftyp(hei[cxms]|hev[cxms]|m[is]f1)/s, load: () => import('./heic') },
  { name: 'jpeg2000', signature: /^(\0\0\0\fjP {2}|\xffO\xffQ)/, load: () => import('./jpeg-2000') },
  { name: 'bmp', signature: /^BM.{12}[\f(48@l|]\0\0\0/s, load: () => import('./bmp') },
  { name: 'pnm', signature: /^P[1-6][\s#]/, load: () => import('./pnm') },
  {
    name: 'array',
    signature: { test: (text) => mayBeArray(Buffer.from(text, 'latin1')) },
    load: () => import('./stacks'),
  },
];

/** A file is known by how it begins, never by its name. */
function formatOf(head: Buffer): Format {
  if (head.length === 0) throw new Error('the file is empty');
  const text = head.toString('latin1', 0, HEAD_BYTES);
  const format = FORMATS.find(({ signature }) => signature.test(text));
  if (!format) throw new Error(otherKindOf(head) ?? 'it is not an image in a format that Skewmix reads');
  return format;
}

/** The name of the file's format. It throws a clause that says what the file is, if it is none of ours. */
export const sniff = (head: Buffer): string => formatOf(head).name;

/** How ffmpeg is to read the file, if it is a video. AVIF and HEIC images begin as an MP4 does. */
export function videoKindOf(head: Buffer, name: string): Demuxer | undefined {
  const text = head.toString('latin1', 0, HEAD_BYTES);
  const demuxer = demuxerFor(text);
  if (!(demuxer || hasVideoName(name)) || FORMATS.some(({ signature }) => signature.test(text)))
    return undefined;
  if (demuxer || head.length === 0 || otherKindOf(head)) return demuxer;
  const byName = demuxerByName(name);
  if (!byName) throw new Error('it does not begin as a video does, so it is damaged or misnamed');
  return byName;
}

const loaded = new Map<Format, Reader>();

export async function readerFor(head: Buffer): Promise<Reader> {
  const format = formatOf(head);
  if (!loaded.has(format)) loaded.set(format, (await format.load()).open);
  return loaded.get(format) as Reader;
}
