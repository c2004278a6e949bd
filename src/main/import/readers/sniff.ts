import { mayBeArray } from './numeric-array';

export type Format = 'png' | 'jpeg' | 'tiff' | 'webp' | 'gif' | 'avif' | 'heic' | 'bmp' | 'pnm' | 'array';

const SIGNATURES: [Format, RegExp][] = [
  ['png', /^\x89PNG/],
  ['jpeg', /^\xff\xd8\xff/],
  ['tiff', /^(II[*+]\0|MM\0[*+])/],
  ['webp', /^RIFF....WEBP/s],
  ['gif', /^GIF8[79]a/],
  ['avif', /^....ftyp(.{4}){0,8}avi[fs]/s],
  ['heic', /^....ftyp(hei[cxms]|hev[cxms]|m[is]f1)/s],
  ['bmp', /^BM.{12}[\f(48@l|]\0\0\0/s],
  ['pnm', /^P[1-6][\s#]/],
];

/** A file is known by how it begins, never by its name. */
export function sniff(head: Buffer): Format {
  if (head.length === 0) throw new Error('the file is empty');
  const text = head.toString('latin1', 0, 64);
  const format = SIGNATURES.find(([, signature]) => signature.test(text))?.[0];
  if (format) return format;
  if (mayBeArray(head)) return 'array';
  if (/^\s*<(!doctype html|html)/i.test(text)) throw new Error('it is a web page, not an image');
  throw new Error('it is not an image in a format that Skewmix reads');
}
