import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodePages } from '../../../../src/main/reading/decode/files';
import type { Picture } from '../../../../src/main/reading/decode/pictures';
import { render } from '../../../../src/main/reading/decode/render';
import { readArray } from '../../../../src/main/reading/readers/numeric-array';
import { decodePnm } from '../../../../src/main/reading/readers/pnm';
import { decodeSmallJpeg, encodeJpeg } from '../../../../src/main/reading/readers/small-jpeg';
import { mean, range } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';
import { openProject } from '../../../support/backend';
import { digitPng, exampleImage, fixture, greyPng, npy, scratchFolder, write } from '../../../support/files';

const refTo = (file: string, stamp = '') => ({ file, entry: '', bytes: statSync(file).size, stamp });

async function matricesOf(project: Awaited<ReturnType<typeof openProject>>, options = {}) {
  const array = readArray(readFileSync(await project.exportAs('matrices', options)));
  const size = array.shape[1] * array.shape[2];
  return Object.fromEntries(
    (await project.rows()).map(({ path }, i) => [
      path.split('/').pop(),
      range(size).map((e) => array.at(i * size + e) as number),
    ]),
  );
}

test('one picture, saved 29 ways, gives one matrix', async () => {
  const project = await openProject();
  expect(await project.add(fixture('awkward', 'same-picture'))).toMatchObject({ imported: 29, skipped: [] });
  const matrices = await matricesOf(project);
  for (const [name, values] of Object.entries<number[]>(matrices))
    expect(mean(values.map((value, e) => Math.abs(value - matrices['plain.png'][e]))), name).toBeLessThan(8);
});

test('12-bit images share one scale, which later imports keep', async () => {
  const project = await openProject();
  await project.add(fixture('awkward', 'twelve-bit'));
  const dark = join(scratchFolder(), 'dark.png');
  await sharp(new Uint16Array(64).fill(819), { raw: { width: 8, height: 8, channels: 1 } })
    .toColourspace('grey16')
    .png()
    .toFile(dark);
  await project.add(dark);
  const matrices = await matricesOf(project);
  expect(Math.max(...matrices['bright.tif'])).toBeGreaterThan(180);
  expect(mean(matrices['dim.tif']) / mean(matrices['bright.tif'])).toBeCloseTo(0.5, 1);
  expect(matrices['dark.png'][0]).toBe(51);
});

test('damaged files are listed with their causes, and system files passed over', async () => {
  const { imported, skipped } = await (await openProject()).add(fixture('awkward', 'damaged'));
  expect(imported).toBe(1);
  expect(
    Object.fromEntries(skipped.map(({ path, reason }) => [path.slice('damaged/'.length), reason])),
  ).toEqual({
    '900-megapixels.png': 'it has 900 megapixels, over the limit of 250',
    'cut-short.jpg': expect.stringContaining('cut short'),
    'cut-short.png': expect.stringContaining('cut short'),
    'empty.png': 'the file is empty',
    'error-page.jpg': 'it is a web page, not an image',
  });
});

test('light ink stays visible, AVIF is read, and each page of a TIFF is an item', async () => {
  const folder = scratchFolder();
  const { data } = exampleImage('digits', 8, 0);
  await sharp(Uint8Array.from([...data].flatMap((ink) => [255, ink])), {
    raw: { width: 20, height: 20, channels: 2 },
  }).toFile(join(folder, 'light.png'));
  await sharp(digitPng(8, 0)).avif({ lossless: true }).toFile(join(folder, 'a.avif'));
  await sharp(
    await Promise.all([1, 8].map((digit) => sharp(digitPng(digit, 0)).ensureAlpha().png().toBuffer())),
    {
      join: { animated: true },
    },
  )
    .tiff({ compression: 'lzw' })
    .toFile(join(folder, 'pages.tif'));
  const project = await openProject();
  await project.add(folder);
  const matrices = await matricesOf(project, { size: { rows: 20, cols: 20 } });
  expect(Object.keys(matrices)).toEqual(['a.avif', 'light.png', 'pages.tif#0', 'pages.tif#1']);
  for (const name of ['a.avif', 'light.png', 'pages.tif#1'])
    expect(
      mean(matrices[name].map((value: number, e: number) => Math.abs(value - data[e]))),
      name,
    ).toBeLessThan(1);
});

test('a large photo taken sideways is kept upright, with its true size', async () => {
  const file = join(scratchFolder(), 'sideways.jpg');
  await sharp({ create: { width: 600, height: 300, channels: 3, background: 'red' } })
    .withMetadata({ orientation: 6 })
    .toFile(file);
  expect((await decodePages([refTo(file)], {}))[0]).toMatchObject({
    width: 300,
    height: 600,
    copy: { encoding: 'jpeg', rows: 128, cols: 64 },
  });
});

/** A smooth picture whose channels differ. */
const waves = (width: number, height: number, phase: number) =>
  sharp(
    Uint8Array.from({ length: 3 * width * height }, (_, at) => {
      const pixel = Math.floor(at / 3);
      return 128 + 100 * Math.sin((pixel % width) / 31 + Math.floor(pixel / width) / 47 + (at % 3) + phase);
    }),
    { raw: { width, height, channels: 3 } },
  );

test('the light JPEG path gives the pixels that sharp gives', async () => {
  const side = fc.integer({ min: 1, max: 70 });
  const options = fc.record({
    progressive: fc.boolean(),
    chromaSubsampling: fc.constantFrom('4:2:0', '4:4:4'),
  });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.constantFrom('srgb', 'b-w'),
      options,
      async (width, height, space, jpeg) => {
        const bytes = await waves(width, height, 0).toColourspace(space).jpeg(jpeg).toBuffer();
        const pixels = await decodeSmallJpeg(bytes);
        expect(Buffer.from(pixels?.data ?? [])).toEqual(
          await sharp(bytes).toColourspace(space).raw().toBuffer(),
        );
      },
    ),
    { numRuns: 40 },
  );
});

test('a working copy is whole even when it is longer than its pixels, as for noise or a thin strip', async () => {
  const random = createRandom(1);
  for (const short of [1, 2, 7, 9, 17, 128]) {
    for (const [rows, cols, channels] of [
      [short, 128, 1],
      [128, short, 1],
      [short, 128, 3],
      [128, short, 3],
    ]) {
      const grey = range(rows * cols).map(() => (random.uniform() < 0.5 ? 0 : 255));
      const data = Uint8Array.from(
        { length: grey.length * channels },
        (_, at) => grey[Math.floor(at / channels)],
      );
      const read = await sharp(await encodeJpeg({ rows, cols, channels, data }))
        .toColourspace('b-w')
        .raw()
        .toBuffer();
      expect(mean(grey.map((value, e) => Math.abs(value - read[e])))).toBeLessThan(2);
    }
  }
});

test('a working copy resembles its source, and does not depend on the files decoded with it', async () => {
  const folder = scratchFolder();
  const shapes = [
    [200, 200],
    [301, 77],
    [200, 200],
    [40, 30],
    [900, 600],
    [301, 77],
    [200, 200],
    [300, 1],
    [300, 1],
  ];
  const files = await Promise.all(
    shapes.map(async ([width, height], i) =>
      write(join(folder, `${i}.jpg`), await waves(width, height, i).jpeg({ quality: 98 }).toBuffer()),
    ),
  );
  const whole = readFileSync(files[0]);
  // It ends as a JPEG should, so only decoding finds that its middle is gone.
  const holed = write(join(folder, 'holed.jpg'), Buffer.concat([whole.subarray(0, 900), whole.subarray(-2)]));
  const refs = [holed, ...files].map((file) => refTo(file));
  const together = await decodePages(refs, {});
  for (const [i, ref] of refs.entries()) expect(await decodePages([ref], {})).toEqual([together[i]]);
  for (const [i, file] of files.entries()) {
    const { copy, width, height } = together[i + 1] as Picture;
    const { data, info } = await sharp(file)
      .resize(128, 128, { fit: 'inside', withoutEnlargement: true })
      .raw()
      .toBuffer({ resolveWithObject: true });
    expect([width, height, copy.cols, copy.rows]).toEqual([...shapes[i], info.width, info.height]);
    const pixels = await render([copy], { ...copy, resample: 'smooth' });
    expect(mean(range(data.length).map((e) => Math.abs(pixels[e] - data[e]))), file).toBeLessThan(4);
  }
});

test('shrinking in strips gives the bytes that sharp gives one image at a time, uncropped', async () => {
  const copies = range(5).map((nth) => ({
    encoding: 'raw' as const,
    rows: 14,
    cols: 28,
    channels: 1,
    data: exampleImage('clothes', nth, 0).data.subarray(0, 392),
  }));
  const singly = copies.map(({ data }) =>
    sharp(greyPng(data, 28)).resize(10, 10, { fit: 'fill' }).toColourspace('b-w').raw().toBuffer(),
  );
  expect(Buffer.from(await render(copies, { rows: 10, cols: 10, channels: 1, resample: 'smooth' }))).toEqual(
    Buffer.concat(await Promise.all(singly)),
  );
});

test('.npy keeps exact values in any type, byte order and memory order', async () => {
  const values = range(12).map((e) => e - 3);
  const files = {
    'f8.npy': npy('<f8', [2, 2, 3], Float64Array.from(values)),
    'big.npy': npy('>i2', [2, 2, 3], Buffer.from(Int16Array.from(values).buffer).swap16()),
    'i8.npy': npy('<i8', [2, 2, 3], BigInt64Array.from(values, BigInt)),
    'fortran.npy': npy(
      '<f4',
      [2, 2, 3],
      Float32Array.from(range(12), (at) => values[(at % 2) * 6 + ((at >> 1) % 2) * 3 + (at >> 2)]),
      true,
    ),
    'idx.gz': gzipSync(Buffer.from([0, 0, 9, 3, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 3, ...values])),
  };
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) write(join(folder, name), bytes);
  write(
    join(folder, 'infinite.npy'),
    npy(
      '<f8',
      [2, 2, 3],
      Float64Array.from(values, (value, e) => (e === 10 ? Infinity : value)),
    ),
  );
  const project = await openProject();
  expect((await project.add(folder)).skipped).toMatchObject([
    { reason: expect.stringContaining('Infinity at matrix 1, row 1, column 1') },
  ]);
  const matrices = await matricesOf(project);
  for (const name of Object.keys(files))
    expect([...matrices[`${name}#0`], ...matrices[`${name}#1`]], name).toEqual(values);
  expect(readArray(npy('<f2', [2], Uint16Array.of(0x3e00, 0xc000))).at(0)).toBe(1.5);
});

test('PNM is read as text or binary, with comments and any white', () => {
  expect([...decodePnm(Buffer.from('P2\n# made by hand\n2 1\n15\n0 15')).data]).toEqual([0, 255]);
  expect([...decodePnm(Buffer.from('P4 3 1\n\xa0', 'latin1')).data]).toEqual([0, 255, 0]);
  expect([...decodePnm(Buffer.from('P5 1 1 4095\n\x0f\xff', 'latin1')).data]).toEqual([255]);
});

test('a header that promises too much is refused before anything is allocated', () => {
  expect(() => readArray(gzipSync(npy('<f8', [1e6, 100, 100], new Uint8Array(8))))).toThrow(
    'more than the limit',
  );
  expect(() => readArray(npy('<f8', [1e6, 100, 100], new Uint8Array(8)))).toThrow('cut short');
  expect(() => decodePnm(Buffer.from('P5 99999 99999 255\n'))).toThrow('megapixels');
});

test('a mangled file is decoded or given a reason, and never throws', async () => {
  const folder = fixture('awkward', 'same-picture');
  const seeds = [
    ...readdirSync(folder)
      .filter((name) => /bmp|p[gp]m|plain|progressive/.test(name))
      .map((name) => readFileSync(join(folder, name))),
    npy('<f4', [2, 2, 2], new Float32Array(8)),
    gzipSync(npy('|u1', [1, 8, 8], new Uint8Array(64))),
  ];
  const file = join(scratchFolder(), 'mangled');
  let turn = 0;
  const edits = fc.array(fc.tuple(fc.nat(70), fc.nat(255)), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...seeds),
      edits,
      fc.option(fc.nat(200), { freq: 2 }),
      async (seed, changes, length) => {
        const bytes = Buffer.from(seed.subarray(0, length ?? undefined));
        for (const [at, value] of changes) bytes[at] = value;
        const [result] = await decodePages([refTo(write(file, bytes), String(turn++))], { final: true });
        if ('reason' in result) expect(result.reason).toMatch(/^(it|its|the) /);
        else
          expect(
            'copy' in result ? result.copy.rows * result.copy.cols : 'pages' in result && result.pages,
          ).toBeGreaterThan(0);
      },
    ),
    { numRuns: 400 },
  );
});
