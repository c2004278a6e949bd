// Damaged inputs for the parsers that are our own. The tests try a few hundred, and bench/fuzz.ts many thousands.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { readAnnotations } from '../../src/main/reading/annotations/files';
import { decodePages } from '../../src/main/reading/decode/files';
import { fixture, npy, write } from './files';

/** One of the seeds, with a few bytes changed, and perhaps cut short. Headers are at either end, so changes gather there. */
export const mangled = (seeds: Uint8Array[]) =>
  fc
    .tuple(
      fc.constantFrom(...seeds),
      fc.array(fc.tuple(fc.oneof(fc.nat(300), fc.integer({ min: -200, max: -1 }), fc.nat()), fc.nat(255)), {
        maxLength: 4,
      }),
      fc.option(fc.nat(), { freq: 2 }),
    )
    .map(([seed, changes, length]) => {
      const bytes = Buffer.from(seed);
      for (const [at, value] of changes) bytes[((at % bytes.length) + bytes.length) % bytes.length] = value;
      return length === null ? bytes : bytes.subarray(0, length % bytes.length);
    });

/** A text with one of its values swapped for an awkward one, so that it mostly stays well formed. */
const misfilled = (seeds: string[]) =>
  fc
    .tuple(
      fc.constantFrom(...seeds),
      fc.nat(),
      fc.constantFrom('null', '[]', '{}', '[[]]', '""', '-1', '1e999', '4294967296', '[null]', ''),
    )
    .map(([seed, nth, value]) => {
      const places = [...seed.matchAll(/"[^"]*"(?!:)|[\d.]+|\[[^[\]]*\]|\{[^{}]*\}|(?<=>)[^<]+/g)];
      const { index, 0: old } = places[nth % places.length];
      return Buffer.from(seed.slice(0, index) + value + seed.slice(index + old.length));
    });

const scientific = (pattern: RegExp) =>
  readdirSync(fixture('scientific')).flatMap((name) =>
    pattern.test(name) ? [readFileSync(fixture('scientific', name))] : [],
  );
const ramp = Uint8Array.from({ length: 192 }, (_, i) => i);
const arrays = [
  npy('|u1', [3, 8, 8], ramp),
  npy('<f4', [2, 4, 6], Float32Array.from(ramp.subarray(0, 48)), true),
];
const ANNOTATIONS = [
  '{"images":[{"id":7,"file_name":"a.jpg","width":60,"height":40}],"categories":[{"id":1,"name":"fox"}],"annotations":[{"image_id":7,"category_id":1,"bbox":[6,4,12,8],"segmentation":[[6,4,18,4,18,12]]}]}',
  '{"imagePath":"a.jpg","imageWidth":60,"imageHeight":40,"shapes":[{"label":"fox","shape_type":"circle","points":[[6,4],[18,12]]}]}',
  '{"detection_categories":{"1":"animal"},"images":[{"file":"a.jpg","detections":[{"category":"1","conf":0.9,"bbox":[0.1,0.1,0.2,0.2]}]}]}',
  '[{"data":{"image":"a.jpg"},"annotations":[{"result":[{"original_width":60,"original_height":40,"value":{"x":10,"y":10,"width":20,"height":20,"rectanglelabels":["fox"]}}]}]}]',
  '<annotation><filename>a.jpg</filename><object><name>fox</name><bndbox><xmin>6</xmin><ymin>4</ymin><xmax>18</xmax><ymax>12</ymax></bndbox></object></annotation>',
  '<annotations><image name="a.jpg" width="60" height="40"><polygon label="fox" points="6,4;18,4;18,12"/></image></annotations>',
  '1 0.2 0.2 0.2 0.2\n0 0.1 0.1 0.3 0.1 0.2 0.3\n',
  'file,xmin,ymin,xmax,ymax,label\na.jpg,6,4,18,12,fox\n',
];

let stamp = 0;

/** Each gives the reason for a refusal, or null for a result. */
async function decode(bytes: Buffer, folder: string) {
  const ref = {
    file: write(join(folder, 'mangled'), bytes),
    entry: '',
    bytes: bytes.length,
    stamp: String(stamp++),
  };
  const levels = { arrays: 'by-shape', final: true } as const;
  const [whole] = await decodePages([ref], levels);
  const [page] = 'pages' in whole ? await decodePages([{ ...ref, page: 0 }], levels) : [whole];
  return 'reason' in page ? page.reason : null;
}

const annotate = (bytes: Buffer, folder: string) =>
  readAnnotations(join(folder, 'a.txt'), bytes, () => {}).then(
    () => null,
    (error) => error.message,
  );

export const PARSERS = {
  'TIFF and DICOM': {
    inputs: mangled([
      ...scientific(/\.(tif|dcm|j2k|jp2)$/),
      readFileSync(fixture('ordinary', 'intact-files-called-damaged', 'os2.bmp')),
      readFileSync(fixture('ordinary', 'pages-and-items', 'one-directory-stack.tif')),
    ]),
    read: decode,
  },
  'LZW and PackBits': { inputs: mangled(scientific(/lzw|packbits|rle/)), read: decode },
  PNM: {
    inputs: mangled([
      ...['P5 16 12 255\n', 'P6\n# a remark\n8 4 65535\n', 'P4 64 24\n'].map((head) =>
        Buffer.concat([Buffer.from(head), ramp]),
      ),
      Buffer.from(`P2 16 12 255\n${ramp.join(' ')}`),
    ]),
    read: decode,
  },
  arrays: {
    inputs: mangled([
      ...arrays,
      gzipSync(arrays[0]),
      Buffer.of(0, 0, 8, 3, 0, 0, 0, 3, 0, 0, 0, 8, 0, 0, 0, 8, ...ramp),
    ]),
    read: decode,
  },
  annotations: {
    inputs: fc.oneof(mangled(ANNOTATIONS.map((text) => Buffer.from(text))), misfilled(ANNOTATIONS)),
    read: annotate,
  },
};

export const PLAIN_REFUSAL = /^(it|its|the|line|row) (?!.*(undefined|PRIVATE))/;
