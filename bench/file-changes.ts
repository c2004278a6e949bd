// How well an import tells an edit from another picture, and what it costs to follow files that have moved.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { decodePages } from '../src/main/reading/decode/files';
import type { Picture } from '../src/main/reading/decode/pictures';
import { isEdit } from '../src/main/reading/decode/resemblance';
import { range } from '../src/model/numeric/arrays';
import { greyPng } from '../test/support/files';
import { watched } from './command';
import { idxImages, options, scratch } from './harness';

const SETS = [
  'digits',
  'photos',
  'flowers',
  'aerial',
  'steel',
  'solar',
  'wildlife',
  'parts/bottle',
  'parts/screw',
  'parts/aliens',
];
const EACH = 100;

const EDITS: Record<string, (image: Sharp, width: number) => Sharp> = {
  'saved again': (image) => image.jpeg({ quality: 70 }),
  brighter: (image) => image.modulate({ brightness: 1.2 }).jpeg({ quality: 90 }),
  'more contrast': (image) => image.linear(1.25, -20).png(),
  smaller: (image, width) => image.resize(Math.round(0.6 * width)).jpeg({ quality: 85 }),
  grey: (image) => image.greyscale().jpeg({ quality: 90 }),
};

let written = 0;

async function pictureOf(bytes: Buffer) {
  const file = join(scratch, 'picture');
  writeFileSync(file, bytes);
  return (
    await decodePages([{ file, entry: '', bytes: bytes.length, stamp: String(written++) }], { final: true })
  )[0] as Picture;
}

/** The other picture is the next file, which in a camera trap's burst is the next frame. No file has a time of capture. */
export async function edits() {
  for (const set of SETS) {
    const folder = join(options.data, set);
    const all = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.(png|jpg)$/.test(name) && !/mask/.test(name))
      .sort();
    const pairs = Math.floor(all.length / 2);
    const files = (offset: number) =>
      range(Math.min(EACH, pairs)).map((i) =>
        readFileSync(
          join(
            folder,
            all[2 * (Math.floor(i / 10) * 10 * Math.max(1, Math.floor(pairs / EACH)) + (i % 10)) + offset],
          ),
        ),
      );
    const originals = files(0);
    const others = files(1);
    const known: Picture[] = [];
    for (const bytes of originals) known.push(await pictureOf(bytes));
    const takenForEdits = async (bytesAt: (i: number) => Buffer | Promise<Buffer>) => {
      let count = 0;
      for (const [i, { copy }] of known.entries()) {
        const neighbours = [known[i - 1], known[i + 1]].flatMap((each) => each?.copy ?? []);
        count += Number(
          await isEdit({ before: copy, after: (await pictureOf(await bytesAt(i))).copy, neighbours }),
        );
      }
      return count;
    };
    const found = [`another picture ${await takenForEdits((i) => others[i])}`];
    for (const [name, edit] of Object.entries(EDITS))
      found.push(
        `${name} ${await takenForEdits((i) => edit(sharp(originals[i]), known[i].width).toBuffer())}`,
      );
    console.log(`${set}, of ${known.length} taken for an edit: ${found.join(', ')}`);
  }
}

/** The files are moved one by one, into folders of other names, as a file manager would. */
export async function moves() {
  const count = options.items / 10;
  const { images } = idxImages(join(options.data, 'mnist'), 60_000);
  const project = join(scratch, 'moves.skewmix');
  const place = (folder: string, item: number) => join(scratch, folder, String(item % 10), `${item}.png`);
  const folders = (name: string) =>
    range(10).map((digit) => mkdirSync(join(scratch, name, String(digit)), { recursive: true }));
  folders('before');
  for (const item of range(count)) {
    const image = Buffer.from(images[item % images.length]);
    image[0] = Math.floor(item / images.length);
    writeFileSync(place('before', item), greyPng(image, 28));
  }
  const report = (name: string, { seconds, bytes }: { seconds: number; bytes: number }, first = seconds) =>
    console.log(
      `${name}: ${seconds.toFixed(1)} s, ${(bytes / 1e9).toFixed(2)} GB, ${(seconds / first).toFixed(2)} of the import`,
    );
  const imported = await watched('import', project, join(scratch, 'before'), '--folders', 'label');
  report(`importing ${count} files`, imported);
  folders('after');
  for (const item of range(count)) renameSync(place('before', item), place('after', item));
  report(
    'after moving them',
    await watched('import', project, join(scratch, 'after'), '--folders', 'label'),
    imported.seconds,
  );
  folders('copied');
  for (const item of range(count)) {
    writeFileSync(place('copied', item), readFileSync(place('after', item)));
    rmSync(place('after', item));
  }
  report(
    'after moving them by copying, as to another drive',
    await watched('import', project, join(scratch, 'copied'), '--folders', 'label'),
    imported.seconds,
  );
}
