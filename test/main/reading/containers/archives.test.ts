import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { readOriginal } from '../../../../src/main/originals/originals';
import { openArchive } from '../../../../src/main/reading/containers/archives';
import { readSlice } from '../../../../src/main/reading/containers/slices';
import { likelyEncoding } from '../../../../src/main/reading/text';
import { readOrigin } from '../../../../src/main/store/sources/sources';
import { openProject } from '../../../support/backend';
import { digitPng, fixture, npy, scratchFolder, write } from '../../../support/files';
import { greysOf } from '../../../support/formats';
import { mangled } from '../../../support/fuzzing';

const folder = scratchFolder();
const { signal } = new AbortController();
let files = 0;
const open = (ending: string, bytes: Uint8Array) =>
  openArchive(write(join(folder, `${files++}.${ending}`), bytes), signal);

function tarOf(members: Record<string, Uint8Array>) {
  const archive = pack();
  for (const [name, bytes] of Object.entries(members)) archive.entry({ name }, Buffer.from(bytes));
  archive.finalize();
  return buffer(archive as AsyncIterable<Buffer>);
}

const stack = (count: number) => npy('|u1', [count, 8, 8], new Uint8Array(64 * count));

test('archives of every kind, and those within them, read like folders and bring their labels', async () => {
  const set = join(scratchFolder(), 'set');
  const long = `${'long-'.repeat(30)}ü.png`;
  const inner = await tarOf({
    './cat/a.png': digitPng(1, 0),
    [`./dog/${long}`]: digitPng(2, 0),
    './dog/._a.png': Buffer.of(1),
  });
  write(join(set, 'train.tar'), inner);
  write(join(set, 'test.zip'), zipSync({ 'val.tgz': gzipSync(inner) }));
  write(
    join(set, 'keras.npz'),
    zipSync({
      'x_train.npy': stack(2),
      'y_train.npy': npy('|u1', [2, 2], Uint8Array.of(0, 1, 1, 0)),
      'x_test.npy': stack(2),
      'y_test.npy': npy('|i1', [2], Int8Array.of(0, -1)),
      'class_names.npy': npy('|S3', [2], Buffer.from('catdog')),
    }),
  );
  const project = await openProject();
  const others = [
    fixture('scientific', '3x1-hugging-face.parquet'),
    fixture('scientific', '1x1-deflate64.zip'),
  ];
  expect(await project.add([set, ...others], 'label')).toMatchObject({ imported: 12, skipped: [] });
  expect(await project.labels()).toEqual({
    'set/keras.npz/x_test.npy#0': 'cat',
    'set/keras.npz/x_train.npy#0': 'dog',
    'set/keras.npz/x_train.npy#1': 'cat',
    'set/test.zip/val.tgz/cat/a.png': 'cat',
    [`set/test.zip/val.tgz/dog/${long}`]: 'dog',
    'set/train.tar/cat/a.png': 'cat',
    [`set/train.tar/dog/${long}`]: 'dog',
    '3x1-hugging-face.parquet/a.png': 'dog',
    '3x1-hugging-face.parquet/1-a.png': 'cat',
  });
  const greys = greysOf(project.session.project);
  expect(greys['1x1-deflate64.zip/a.pgm']).toEqual(greys['3x1-hugging-face.parquet/a.png']);
  expect(greys['3x1-hugging-face.parquet/2'].slice(0, 3)).toEqual([10, 12, 14]);
  const original = await project.session.quietly((job) =>
    readOriginal(job, readOrigin(project.session.project, 5)),
  );
  expect(digitPng(1, 0).equals(original ?? Buffer.of())).toBe(true);
  expect(await project.add([set, ...others])).toMatchObject({ imported: 0, unchanged: 12 });
});

test('MedMNIST’s labels come without being asked for, unless they are declined', async () => {
  const file = fixture('ordinary', 'usual-containers', 'set.npz');
  const project = await openProject();
  await project.call('import.run', { sources: [file], folders: 'ignore', carried: 'ignore' });
  expect(await project.labels()).toEqual({});
  await project.add(file);
  expect(Object.values(await project.labels())).toEqual(['0', '1']);
});

test('the limits cover inner archives, and refuse before anything large is unpacked', async () => {
  let nested = zipSync({ 'a.png': digitPng(1, 0) });
  for (const level of [3, 2]) nested = zipSync({ [`${level}.zip`]: nested });
  expect((await open('zip', nested)).entries).toMatchObject([
    { name: '2.zip/3.zip/a.png', problem: undefined },
  ]);
  expect((await open('zip', zipSync({ 'more.zip': nested }))).entries[0].problem).toContain(
    'nested more than the limit of 3',
  );

  const boastful = Buffer.from(zipSync({ 'a.png': digitPng(1, 0) }));
  boastful.writeUInt32LE(4e9, boastful.indexOf('PK\x01\x02') + 24);
  const many = zipSync(Object.fromEntries(Array.from({ length: 13 }, (_, i) => [`${i}.zip`, boastful])));
  await expect(open('zip', many)).rejects.toThrow('more than the limit of 50 GB');

  const header = (await tarOf({ 'zeros.bin': Buffer.of() })).subarray(0, 512);
  header.write('77777777777', 124);
  header.fill(' ', 148, 156).write(`${header.reduce((total, byte) => total + byte).toString(8)}\0`, 148);
  const zeros = gzipSync(Buffer.alloc(1e7));
  await expect(open('tar.gz', Buffer.concat([gzipSync(header), ...Array(30).fill(zeros)]))).rejects.toThrow(
    '200 times its size',
  );
});

test('a zip that states entries which it does not have is refused', async () => {
  const [record, locator, end] = [56, 20, 22].map((length) => Buffer.alloc(length));
  record.write('PK\x06\x06');
  record.writeUInt32LE(3_000_001, 32);
  locator.write('PK\x06\x07');
  end.write('PK\x05\x06');
  end.fill(0xff, 8, 20);
  await expect(open('zip', Buffer.concat([record, locator, end]))).rejects.toThrow(
    'the zip archive cannot be read',
  );
});

test.each([
  ['GBK', '猫/狗'],
  ['GBK', '合格/划痕_01/图片'],
  ['Shift_JIS', '表面/良品'],
  ['Shift_JIS', 'ねこ/イヌ'],
  ['Big5', '貓/狗/瑕疵'],
  ['EUC-KR', '고양이/강아지'],
  ['EUC-KR', '정상/불량'],
  ['cp866', 'брак/норма'],
  ['cp866', 'Кошки/Собаки'],
  ['windows-1251', 'кошки/собаки'],
  ['cp437', 'Müller/größe'],
  ['cp437', 'rayé/défaut'],
  ['cp850', 'São Paulo/rød'],
])('names in %s are told from %s', (encoding, text) => {
  const bytes = iconv.encode(text, encoding);
  expect(iconv.decode(bytes, likelyEncoding(bytes, 'zip'))).toBe(text);
});

test('a legacy name is not cut at a byte that looks like a backslash, and its code page is named', async () => {
  const { entries, guesses } = await openArchive(
    fixture('ordinary', 'zip-legacy-names', 'cp932.zip'),
    signal,
  );
  expect(entries.map(({ name }) => name)).toEqual(['表面/1.png', '良品/1.png']);
  expect(guesses).toMatchObject([{ clause: expect.stringContaining('Shift_JIS') }]);
});

test('a mangled archive is listed or given a reason, and no entry outgrows its size', async () => {
  const tar = await tarOf({ 'a.png': digitPng(1, 0) });
  const seeds = {
    zip: [zipSync({ 'é.tar': tar }), readFileSync(fixture('scientific', '1x1-deflate64.zip'))],
    npz: [readFileSync(fixture('ordinary', 'usual-containers', 'set.npz'))],
    tar: [tar, gzipSync(tar)],
    parquet: [readFileSync(fixture('scientific', '3x1-hugging-face.parquet'))],
  };
  for (const [ending, some] of Object.entries(seeds)) {
    // To refuse everything would pass the rest.
    for (const whole of some) {
      const { entries } = await open(ending, whole);
      expect((await readSlice(entries[0].slice, entries[0].bytes)).length).toBe(entries[0].bytes);
    }
    await fc.assert(
      fc.asyncProperty(mangled(some), async (bytes) => {
        const archive = await open(ending, bytes).catch((error: Error) => error);
        if (archive instanceof Error)
          return void expect(archive.message).toMatch(/^(it|the|a) (?!.*undefined)/);
        for (const { slice, bytes: stated } of archive.entries.filter((entry) => entry.bytes < 1e6))
          expect((await readSlice(slice, stated).catch(() => [])).length).toBeLessThanOrEqual(stated + 1);
        archive.release();
      }),
      { numRuns: 60 },
    );
  }
});
