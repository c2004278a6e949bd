import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { withChannels } from '../../../../src/main/formats/working-copy';
import { readDirectories } from '../../../../src/main/reading/readers/tiff/directories';
import { decodeLzw } from '../../../../src/main/reading/readers/tiff/lzw';
import { mean, range } from '../../../../src/model/numeric/arrays';
import { fixture, npy, scratchFolder, write } from '../../../support/files';
import { decodeFile, pixelsOf } from '../../../support/formats';

const folder = scratchFolder();
const made = readdirSync(fixture('scientific')).filter((name) => /\.(tif|dcm|j2k|jp2)$/.test(name));
const furthest = (a: ArrayLike<number>, b: number[]) =>
  Math.max(...b.map((value, e) => Math.abs(value - a[e])));

test.each(made)('%s holds the picture that it was made from', async (name) => {
  const [items, count] = name.split('-')[0].split('x').map(Number);
  const low = name.includes('signed') ? -2048 : 0;
  const rules = { integer: { low, high: low + 16 * 255 }, float: { low: 0, high: 1 }, final: true };
  for (const bands of count === 1 ? [undefined] : [undefined, [count], [count, 1, 2]]) {
    const pages = await decodeFile(fixture('scientific', name), { ...rules, bands });
    expect(pages).toHaveLength(items);
    const shown = bands ?? range(Math.min(count, 3)).map((band) => band + 1);
    for (const [item, page] of pages.entries()) {
      const expected = range(24 * 20).flatMap((e) =>
        shown.map((band) => 2 * (e % 20) + 4 * Math.floor(e / 20) + 30 * (band - 1) + 5 * item),
      );
      expect(pixelsOf(page)).toMatchObject({ rows: 24, cols: 20, channels: shown.length });
      expect(furthest(pixelsOf(page).data, expected)).toBeLessThanOrEqual(name.includes('lossy') ? 3 : 0);
      expect(page).toMatchObject({ width: 20, height: 24, bands: count });
      expect(JSON.stringify(page)).not.toMatch(/PRIVATE|2020/);
    }
  }
});

const reference = [...PNG.sync.read(readFileSync(fixture('ordinary', 'reference.png'))).data].filter(
  (_, at) => at % 4 === 0,
);

test.each([
  ['data-band-as-alpha/rgb-infrared.tif', 1],
  ['data-band-as-alpha/two-bands.tif', 1],
  ['data-band-as-alpha/two-bands.npy', 1],
  ['float-tiffs/float16.tif', 1],
  ['float-tiffs/float32-with-profile.tif', 1],
  ['float-tiffs/float64.tif', 1],
  ...['lzma.tif', 'os2.bmp', 'packed-12-bit.tif', 'thirteen-bands.tif', 'tiled-planes.tif', 'zstd.tif'].map(
    (name) => [`intact-files-called-damaged/${name}`, 1] as const,
  ),
  ['multiband-scrambled/three-bands.tif', 1],
  ['multiband-scrambled/three-planes.tif', 1],
  ['pages-and-items/one-colour-image.npy', 1],
  ['pages-and-items/one-directory-stack.tif', 5],
  ['pages-and-items/pyramid.tif', 1],
  ['pages-and-items/three-channels.tif', 1],
  ['usual-containers/channels-first.npy', 2],
  ['usual-containers/float-colour.npy', 2],
  ['usual-containers/picture.jp2', 1],
] as const)('the first band of %s is the reference, in %i items', async (name, items) => {
  const pages = await decodeFile(fixture('ordinary', name), { bands: [1], final: true });
  expect(pages).toHaveLength(items);
  expect(furthest(pixelsOf(pages[0]).data, reference)).toBeLessThanOrEqual(1);
});

test('HEIC gives its primary image, and a JPEG is judged by its pixels and not its ending', async () => {
  const [heic] = await decodeFile(fixture('ordinary', 'heic-primary-image', 'two.heic'));
  expect(mean(withChannels(pixelsOf(heic), 1).data)).toBeCloseTo(mean(reference), -1);
  expect(await decodeFile(fixture('ordinary', 'jpeg-endings', 'no-end-marker.jpg'))).toMatchObject([
    { width: 128 },
  ]);
  expect(await decodeFile(fixture('ordinary', 'jpeg-endings', 'two-thirds-missing.jpg'))).toEqual([
    { reason: 'the file is cut short or damaged' },
  ]);
});

test.each([
  [readFileSync(fixture('ordinary', 'pages-and-items', 'camera.dng')), 'a camera raw file'],
  [Buffer.from('II*\0\x10\0\0\0CR\x02\0'), 'a camera raw file'],
  [Buffer.from('FLV\x01'), 'a Flash, Windows Media or Ogg file'],
  [Buffer.from('\x89HDF\r\n', 'latin1'), 'an HDF5'],
  [Buffer.from('<?xml version="1.0"?>\n<svg/>'), 'an SVG'],
  [Buffer.from('version https://git-lfs.github.com/spec/v1'), 'Git LFS pointer'],
  [npy('|O', [2, 8, 8], new Uint8Array(8)), 'pickled'],
  [npy('<f4', [1, 300, 300], new Float32Array(90_000)), 'read it as images'],
])('an intact file that is not read is told what it is (%#)', async (bytes, kind) => {
  const [result] = await decodeFile(write(join(folder, 'other'), bytes));
  expect(result).toEqual({ reason: expect.stringContaining(kind) });
  expect(JSON.stringify(result)).not.toContain('damaged');
});

test.each([
  ['|u1', [2, 130, 130], 'by-shape', 2, 'jpeg'],
  ['<f4', [2, 9, 9], 'by-shape', 2, 'float64'],
  ['<f4', [2, 9, 9], 'images', 2, 'raw'],
  ['<f4', [9, 9, 3], 'by-shape', 9, 'float64'],
  ['|u1', [9, 9, 3], 'matrices', 9, 'float64'],
  ['|u1', [90, 9, 3], 'by-shape', 90, 'float64'],
  ['|u1', [2, 1, 9, 9], 'by-shape', 2, 'raw'],
  ['<f4', [2, 9, 9, 1], 'by-shape', 2, 'raw'],
  ['<f4', [2, 9, 9, 1], undefined, 2, 'float64'],
  ['|u1', [2, 130, 130], undefined, 2, 'float64'],
  ['|u1', [9, 9], 'images', 1, 'raw'],
] as const)(
  'a %s array of %j, read as %s, gives %i %s items',
  async (type, shape, arrays, items, encoding) => {
    const pages = await decodeFile(
      write(join(folder, 'array'), npy(type, [...shape], new Float32Array(40_000))),
      {
        arrays,
        final: true,
      },
    );
    expect(pages).toHaveLength(items);
    expect(pages[0]).toMatchObject({ copy: { encoding } });
  },
);

test('LZW undoes what libtiff does, through every width of code', async () => {
  const values = fc.array(fc.nat(255), { minLength: 1, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(values, fc.nat(), async (some, seed) => {
      const data = Uint8Array.from(
        { length: 160 * 160 },
        (_, e) => some[Math.floor(Math.abs(Math.sin(e + seed)) * 1e4) % some.length],
      );
      const raw = { width: 160, height: 160, channels: 1 } as const;
      const options = { compression: 'lzw', predictor: 'none', tileHeight: 160 } as const;
      const bytes = await sharp(data, { raw }).toColourspace('b-w').tiff(options).toBuffer();
      const [start] = await (await readDirectories(bytes))[0].numbers('StripOffsets');
      expect(Buffer.from(decodeLzw(bytes.subarray(start), data.length)).equals(data)).toBe(true);
    }),
    { numRuns: 10 },
  );
});

test('a photo gives its date and camera', async () => {
  const exif = {
    IFD0: { Make: 'NIKON CORPORATION', Model: 'NIKON D90' },
    IFD2: { DateTimeOriginal: '2021:03:04 23:59:00' },
  };
  for (const format of ['jpeg', 'webp', 'png'] as const) {
    const bytes = await sharp({ create: { width: 9, height: 9, channels: 3, background: 'red' } })
      .withExif(exif)
      .toFormat(format)
      .toBuffer();
    expect(await decodeFile(write(join(folder, 'photo'), bytes))).toMatchObject([
      { capture: { date: '2021-03-04', time: '2021-03-04 23:59:00', camera: 'NIKON D90' } },
    ]);
  }
});
