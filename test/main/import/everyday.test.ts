import { readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import sharp from 'sharp';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { captureIn } from '../../../src/main/reading/readers/exif';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitPng, fixture, npy, scratchFolder, write } from '../../support/files';
import { decodeFile, pixelsOf } from '../../support/formats';

/** Each path is another picture. */
async function projectOf(paths: string, choices = {}, prepare = (_set: string) => {}) {
  const project = await openProject();
  const set = join(project.folder, 'set');
  for (const [i, path] of paths.split(' ').entries()) write(join(set, path), digitPng(i % 10, i));
  prepare(set);
  const report = await project.call('import.run', { sources: [set], folders: 'ignore', ...choices });
  const listed = async (column = 'label') =>
    (await project.rows())
      .map((row) => `${row.path.slice(4)}=${row[column]}`)
      .sort()
      .join(' ');
  const table = (text, name = 'table.csv') =>
    typeof text === 'string' ? write(join(project.folder, name), text) : text.file;
  const label = (text, more = {}, name?) =>
    project.call('labels.table', { file: table(text, name), as: 'label', apply: true, ...more });
  const addFields = (text, assume = {}) =>
    project.call('fields.add', { source: { kind: 'table', file: table(text), assume } });
  return { ...project, set, report, listed, label, addFields };
}
const assumed = ({ assumptions }) => assumptions.map(({ name, value }) => `${name}=${value}`).join(' ');

test.each([
  ['fox/1.png fox/1_seg.png hare/2.png hare/2-mask.png', 'fox/1.png=fox hare/2.png=hare', 'masks=skip'],
  [
    'test/cut/1.png test/ok/2.png ground_truth/cut/1_mask.png',
    'test/cut/1.png=cut test/ok/2.png=ok',
    'masks=skip',
  ],
  ['fox/1.png hare/2.png fox/thumbs/1.png hare/tn_2.png', 'fox/1.png=fox hare/2.png=hare', 'thumbnails=skip'],
  ['mask/1.png no_mask/1.png', 'mask/1.png=mask no_mask/1.png=no_mask', ''],
  ['thumb/1.png index/1.png', 'index/1.png=index thumb/1.png=thumb', ''],
  ['a/1.png b/2.png @Recycle/a/3.png ~snapshot/b/2.png', 'a/1.png=a b/2.png=b', ''],
  ['fold1/a/1.png fold2/b/2.png to_label/3.png', 'fold1/a/1.png=a fold2/b/2.png=b to_label/3.png=', ''],
  [
    'test/Red_fox/1.png train/red_Fox/2.png',
    'test/Red_fox/1.png=Red_fox train/red_Fox/2.png=Red_fox',
    'similar-classes=join',
  ],
])('the folders %s', async (paths, labels, assumptions) => {
  const { listed, report } = await projectOf(paths, { folders: 'label' });
  expect([await listed(), assumed(report)]).toEqual([labels, assumptions]);
});

test('masks come in when the user says so, and then stay', async () => {
  const { report, add, set, listed } = await projectOf('1.png 1_mask.png', { assume: { masks: 'import' } });
  expect(report).toMatchObject({ imported: 2, warnings: [] });
  expect(await add(set)).toMatchObject({ unchanged: 2, missing: 0 });
  expect(await listed()).toBe('1.png= 1_mask.png=');
});

test.skipIf(process.platform === 'win32')(
  'links, an export and composed names add no second item',
  async () => {
    const { call, add, set, listed, label } = await projectOf('a/e\u0301.png a/x\\y.png', {}, (set) =>
      symlinkSync(join(set, 'a', 'e\u0301.png'), join(set, 'best.png')),
    );
    await label('path,label\n\u00e9.png,fox\nx\\y.png,hare');
    await call('export.write', { format: 'folders', out: join(set, 'sorted') });
    expect(assumed(await add(set))).toBe('own-exports=skip links=skip');
    renameSync(join(set, 'a', 'e\u0301.png'), join(set, 'a', '\u00e9.png'));
    expect(await add(set)).toMatchObject({ imported: 0, missing: 0 });
    expect(await listed()).toBe('a/x\\y.png=hare a/\u00e9.png=fox');
  },
);

test('a tar file’s links are read, with WebDataset’s classes, and a cloud’s placeholder is reported', async () => {
  const archive = pack();
  archive.entry({ name: 'k0.png' }, digitPng(0, 0));
  archive.entry({ name: 'k0.cls' }, '3\n');
  archive.entry({ name: 'k1.png', type: 'symlink', linkname: 'k0.png' });
  archive.entry({ name: 'k2.png', type: 'link', linkname: 'gone.png' });
  archive.finalize();
  const bytes = await buffer(archive as AsyncIterable<Buffer>);
  const { listed, report } = await projectOf('.a.png.icloud', {}, (set) => write(join(set, 's.tar'), bytes));
  expect(await listed()).toBe('s.tar/k0.png=3 s.tar/k1.png=');
  expect(report.skipped.map(({ path, reason }) => `${path} ${/cloud|link/.exec(reason)}`).sort()).toEqual([
    'set/a.png cloud',
    'set/s.tar/k2.png link',
  ]);
});

const CAMERAS = 'north/1.png north/2.png south/1.png';
test.each([
  [
    'dir;file;label\nsouth;1.png;fox\nsouth;2.png;hare',
    'north/1.png= north/2.png= south/1.png=fox',
    'folder-column=use',
  ],
  [
    'file,Camera,label\n1.png,North,fox\n2.png,East,hare',
    'north/1.png=fox north/2.png= south/1.png=',
    'folder-column=use',
  ],
  [
    'file,checked,label\nnorth/1.png,yes,fox\n2.png,no,hare',
    'north/1.png=fox north/2.png= south/1.png=',
    'machine-rows=skip',
  ],
  [
    'file,status,label\nnorth/1.png,present,fox\nnorth/1.png,absent,hare',
    'north/1.png=fox north/2.png= south/1.png=',
    'absent-rows=skip',
  ],
  [
    'file,label\nnorth/1.png,fox\n2.png,fox|stoat\nsouth/1.png,red fox',
    'north/1.png=fox north/2.png= south/1.png=red fox',
    'lists=split',
  ],
  [
    'file,label\nnorth/1.png,1\n2.png,1\nsouth/1.png,1.0',
    'north/1.png=1 north/2.png=1 south/1.png=1',
    'similar-classes=join',
  ],
  [
    'file,x1,label\nnorth/1.png,1,fox\nnorth/1.png,5,hare\n2.png,1,fox',
    'north/1.png= north/2.png=fox south/1.png=',
    '',
  ],
  [
    '{"classes":["fox","hare"],"items":[{"file":"2.png","top_score":1,"class":1}]}',
    'north/1.png= north/2.png=hare south/1.png=',
    '',
  ],
  [
    '<annotations><image name="2.png"><box label="R&amp;D"/></image></annotations>',
    'north/1.png= north/2.png=R&D south/1.png=',
    '',
  ],
])('the table %j', async (text, labels, assumptions) => {
  const { label, listed } = await projectOf(CAMERAS);
  const report = await label(text);
  expect([await listed(), assumed(report)]).toEqual([labels, assumptions]);
});

test.each([
  ['file,label\n20240503_2.png,fox', 'no row matches'],
  ['// labels\n{"2.png": "fox"}', 'not valid JSON'],
  ['<?xml version="1.0"?><opml/>', 'XML of a kind'],
  [`file,${[...Array(5000).keys()]}\n2.png`, 'limit of 5,000 columns'],
  ['folder,file,label\neast,2.png,fox', '"folder" seems to say which folder'],
])('a table is refused with its cause (%#)', async (text, cause) => {
  await expect((await projectOf(CAMERAS)).label(text)).rejects.toThrow(cause);
});

test('a table among its images labels them alone, and the import points to it', async () => {
  const { label, listed, report } = await projectOf(CAMERAS, {}, (set) =>
    write(join(set, 'south', 'metadata.jsonl'), '{"file_name":"1.png","label":"fox"}\n'),
  );
  await label({ file: report.labelTables[0] });
  expect(await listed()).toBe('north/1.png= north/2.png= south/1.png=fox');
});

test('a workbook is read as it looks', async () => {
  const { label, listed, addFields } = await projectOf('a.png b.png c.png');
  const file = fixture('ordinary', 'as-it-looks.xlsx');
  expect(assumed(await label({ file }))).toBe('sheet=*');
  expect(await listed()).toBe('a.png=fox b.png=fox c.png=hare');
  await addFields({ file });
  expect(await listed('time')).toBe('a.png=11:30:00 b.png=22:05:00 c.png=');
  await label({ file }, { assume: { sheet: 'old' } });
  expect(await listed()).toBe('a.png=cat b.png=cat c.png=cat');
});

test('Parquet keeps a time in its zone, and a short number short', async () => {
  const { listed, addFields } = await projectOf('a.png');
  await addFields({ file: fixture('ordinary', 'zoned.parquet') });
  expect([await listed('taken'), await listed('depth')]).toEqual(['a.png=2024-05-03 22:30:00', 'a.png=0.1']);
});

test.each([
  ['04.03.2025', '13.03.2025 9:05', '2025-03-13 09:05:00'],
  ['3/4/25', '3/13/25 9:05 PM', '2025-03-13 21:05:00'],
  ['4-Mar-25', '"March 13, 2025"', '2025-03-13'],
  ['45720', '45729.5', '2025-03-13 12:00:00'],
  ['20250304', '2025-03-13T09:05:07+02:00', '2025-03-13 09:05:07'],
])('%s and %s are dates', async (first, second, meant) => {
  const { listed, addFields } = await projectOf('a.png b.png');
  await addFields(`file,date\na.png,${first}\nb.png,${second}`);
  expect(await listed('date')).toBe(`a.png=2025-03-04 b.png=${meant}`);
});

test('an order of day and month that cannot be told is asked for', () => {
  const folder = scratchFolder();
  const project = join(folder, 'p.skewmix');
  const table = write(join(folder, 't.csv'), 'file,date,site\na.png,04/03/2025,Zürich');
  write(join(folder, 'a.png'), digitPng(0, 0));
  cliJson('import', project, join(folder, '?.PN*'));
  expect(cli('fields', project, table).stderr).toContain('--assume "day-order=month-first"');
  expect(cliJson('fields', project, table, '--assume', 'day-order=month-first').sample[0].values[0]).toBe(
    '2025-04-03',
  );
  expect(cli('fields', project, table, '--assume', 'day-order=never').stderr).toContain(
    'Choose from day-first, month-first',
  );
  const firstOf = (...flags) =>
    readFileSync(
      cliJson('export', project, '--format', 'csv', '--out', join(folder, 'o.csv'), ...flags).out,
      'utf8',
    )[0];
  expect([firstOf(), firstOf('--for-excel')]).toEqual(['p', '\uFEFF']);
});

const xmp = (body) =>
  `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description>${body}</rdf:Description></rdf:RDF></x:xmpmeta>`;
const bag = (name, ...words) =>
  `<${name}><rdf:Bag>${words.map((word) => `<rdf:li>${word}</rdf:li>`).join('')}</rdf:Bag></${name}>`;

test('keywords are read from inside a file or from beside it', async () => {
  const packet = xmp(
    bag('dc:subject', 'Animals', 'Füchse') + bag('lr:hierarchicalSubject', 'Animals|Füchse'),
  );
  const formats = ['jpeg', 'png', 'tiff', 'webp'] as const;
  const files = await Promise.all(
    formats.map((format, i) => sharp(digitPng(i, 9)).withXmp(packet).toFormat(format).toBuffer()),
  );
  const { label, listed, report, set } = await projectOf('b.png c.png', {}, (set) => {
    for (const [i, format] of formats.entries()) write(join(set, `a.${format}`), files[i]);
    write(join(set, 'b.png.xmp'), xmp(bag('digiKam:TagsList', 'Animals/hare')));
    write(join(set, 'c.png.xmp'), xmp(bag('lr:hierarchicalSubject', 'darktable|format|png')));
  });
  expect(report).toMatchObject({ labelTables: [set], skipped: [] });
  await label({ file: set });
  expect(await listed()).toBe('a.jpeg=Füchse a.png=Füchse a.tiff=Füchse a.webp=Füchse b.png=hare c.png=');
});

test.each([',', ';'])('Camtrap DP, with %s between its cells', async (separator) => {
  const { label, listed, folder, addFields } = await projectOf('1.png 2.png 3.png 4.png');
  const save = (name, ...lines) => write(join(folder, name), lines.join('\r\n').replaceAll(',', separator));
  save('deployments.csv', 'deploymentID,locationName', 'd,Ridge');
  save(
    'media.csv',
    'mediaID,deploymentID,timestamp,filePath',
    ...[1, 2, 3, 4].map((n) => `m${n},d,2025-03-04T0${n}:00:00Z,set/${n}.png`),
  );
  const file = save(
    'observations.csv',
    'observationID,deploymentID,mediaID,eventStart,eventEnd,observationType,scientificName,classificationMethod',
    'o1,d,,2025-03-04T01:00:00Z,2025-03-04T02:00:00Z,animal,Vulpes vulpes,human',
    'o2,d,m2,,,blank,,human',
    'o3,d,m3,,,animal,Meles meles,machine',
    'o4,d,m4,,,unclassified,,',
  );
  await label({ file });
  expect(await listed()).toBe('1.png=Vulpes vulpes 2.png=blank 3.png= 4.png=');
  await addFields({ file });
  expect(await listed('site')).toContain('4.png=Ridge');
});

test('the date is the one of capture, wherever the file keeps it', async () => {
  const exifOf = async (IFD2) =>
    (
      await sharp(
        await sharp(digitPng(0, 0))
          .withExif({ IFD0: { DateTime: '2024:12:01 09:00:00' }, IFD2 })
          .jpeg()
          .toBuffer(),
      ).metadata()
    ).exif;
  const note = Buffer.alloc(80);
  for (const [i, value] of [0xf101, ...Array(10).fill(0), 7, 15, 10, 3, 4, 2021].entries())
    note.writeUInt16LE(value, 2 * i);
  // A header, a directory that points to the next, and that one's maker note.
  const reconyx = Buffer.from(
    '49492a00080000000100698704000100 00001a000000000000000100 7c920700500000002c00000000000000'.replaceAll(
      ' ',
      '',
    ),
    'hex',
  );
  expect(captureIn(Buffer.concat([reconyx, note])).time).toBe('2021-03-04 10:15:07');
  expect(captureIn(await exifOf({ DateTimeOriginal: '2021/03/04 10:15:07' })).time).toBe(
    '2021-03-04 10:15:07',
  );
  expect(captureIn(await exifOf({ DateTimeDigitized: '2021:03:04 10:15:07' })).date).toBe('2021-03-04');
  expect(captureIn(await exifOf({}), Buffer.from('photoshop:DateCreated="2021-03-04T10:15:07"')).date).toBe(
    '2021-03-04',
  );
});

test('a large gzipped stack gives its pages from the disk', async () => {
  const values = Uint8Array.from({ length: 500 * 10_000 }, (_, at) => at / 10_000 + (at % 7));
  const pages = await decodeFile(
    write(join(scratchFolder(), 's.npy.gz'), gzipSync(npy('|u1', [500, 100, 100], values))),
  );
  expect(Buffer.from(pixelsOf(pages[499]).data).equals(values.subarray(-10_000))).toBe(true);
});
