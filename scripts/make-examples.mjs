// Makes resources/examples from Debian's opencv-doc and dataset-fashion-mnist packages.
// Usage: node scripts/make-examples.mjs DIGITS_PNG FASHION_MNIST_FOLDER
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import sharp from 'sharp';

const [sheetFile, fashionFolder] = process.argv.slice(2);
const COUNT = 2000;
const CLASSES = 10;

/** The classes take turns, so an item's class is its position modulo ten. */
function writeStack(name, side, imageOf) {
  const header = Buffer.from([0, 0, 8, 3, ...new Uint8Array(12)]);
  for (const [axis, length] of [COUNT, side, side].entries()) header.writeUInt32BE(length, 4 + 4 * axis);
  const images = Array.from({ length: COUNT }, (_, i) => imageOf(i % CLASSES, Math.floor(i / CLASSES)));
  writeFileSync(
    `resources/examples/${name}.idx.gz`,
    gzipSync(Buffer.concat([header, ...images]), { level: 9 }),
  );
}

const sheet = await sharp(sheetFile).toColourspace('b-w').raw().toBuffer();
writeStack('digits', 20, (digit, nth) => {
  const corner = (5 * digit + Math.floor(nth / 100)) * 20 * 2000 + (nth % 100) * 20;
  return Uint8Array.from({ length: 400 }, (_, e) => sheet[corner + Math.floor(e / 20) * 2000 + (e % 20)]);
});

const [pixels, labels] = ['t10k-images-idx3-ubyte.gz', 't10k-labels-idx1-ubyte.gz'].map((name) =>
  gunzipSync(readFileSync(join(fashionFolder, name))),
);
const members = Array.from({ length: CLASSES }, (_, kind) =>
  [...labels.subarray(8).keys()].filter((i) => labels[8 + i] === kind),
);
writeStack('clothes', 28, (kind, nth) => pixels.subarray(16 + 784 * members[kind][nth]).subarray(0, 784));
