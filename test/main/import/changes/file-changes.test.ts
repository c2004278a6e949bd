import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { forecastText } from '../../../../src/api/imports';
import { range } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';
import { openProject } from '../../../support/backend';
import { digitFolder, digitPng, exampleImage, npy, scratchFolder, write } from '../../../support/files';

const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

/** Each kind of source, written with these digits in order, and the path of its nth item. */
const KINDS = {
  folder: {
    name: 'card',
    fill(place: string, digits: number[]) {
      rmSync(place, { recursive: true, force: true });
      for (const [i, digit] of digits.entries())
        write(join(place, `${i}.png`), digitPng(digit % 10, Math.floor(digit / 10)));
    },
    path: (nth: number, copy = '') => `card${copy}/${nth}.png`,
  },
  archive: {
    name: 'card.zip',
    fill: (place: string, digits: number[]) =>
      write(
        place,
        zipSync(
          Object.fromEntries(
            digits.map((digit, i) => [`${i}.png`, digitPng(digit % 10, Math.floor(digit / 10))]),
          ),
        ),
      ),
    path: (nth: number, copy = '') => `card${copy}.zip/${nth}.png`,
  },
  stack: {
    name: 'card.npy',
    fill(place: string, digits: number[]) {
      const pages = digits.map((digit) => exampleImage('digits', digit % 10, Math.floor(digit / 10)));
      write(
        place,
        npy(
          '|u1',
          [pages.length, pages[0].side, pages[0].side],
          Buffer.concat(pages.map(({ data }) => data)),
        ),
      );
    },
    path: (nth: number, copy = '') => `card${copy}.npy#${nth}`,
  },
};

for (const [kind, { name, fill, path }] of Object.entries(KINDS)) {
  async function labelled() {
    const project = await openProject();
    const place = join(scratchFolder(), name);
    fill(place, range(6));
    await project.add(place);
    await project.call('labels.fix', {
      fixes: range(6).map((digit) => ({ id: digit + 1, name: `d${digit}` })),
    });
    return { ...project, place, start: await project.labels() };
  }

  test(`${kind}: one is deleted and the rest are renumbered`, async () => {
    const { add, call, labels, place, start, summary } = await labelled();
    fill(place, [0, 2, 3, 4, 5]);
    expect(forecastText(await call('import.forecast', { sources: [place] }))).toBe(
      'Skewmix will follow 4 images that have moved and keep 1 image that is no longer there, marked as missing.',
    );
    expect(await add(place)).toMatchObject({
      imported: 0,
      unchanged: 1,
      moved: 4,
      updated: 0,
      replaced: 0,
      missing: 1,
    });
    const after = await labels();
    expect(range(5).map((nth) => after[path(nth)])).toEqual(['d0', 'd2', 'd3', 'd4', 'd5']);
    expect(await summary()).toMatchObject({
      counts: { items: 6, labelled: 6 },
      missing: 1,
      undo: `import “${name}”`,
    });
    fill(place, range(6));
    expect(await add(place)).toMatchObject({ imported: 0, moved: 5, missing: 0 });
    expect(await labels()).toEqual(start);
  });

  test(`${kind}: another picture at a path is a new item, unless the user calls it an edit`, async () => {
    const { add, call, labels, place, start } = await labelled();
    fill(place, [0, 1, 2, 3, 4, 8]);
    const report = await add(place);
    expect([report, codes(report)]).toMatchObject([
      { imported: 1, replaced: 1, updated: 0 },
      ['pictures-replaced'],
    ]);
    expect(Object.entries(await labels()).filter(([at]) => !start[at])).toEqual([
      [expect.stringContaining(' (missing).'), 'd5'],
    ]);
    expect((await labels())[path(5)]).toBeUndefined();
    await call('history.undo', {});
    expect(
      await call('import.run', { sources: [place], folders: 'ignore', changed: 'update' }),
    ).toMatchObject({
      updated: 1,
      imported: 0,
    });
    expect(await labels()).toEqual(start);
  });

  test(`${kind}: a second card is another folder, in the first one's place or elsewhere, and the first can come back`, async () => {
    const { add, call, labels, place, start, rows, summary } = await labelled();
    const second = range(6).map((i) => 19 - i);
    fill(place, second);
    expect(await add(place)).toMatchObject({
      imported: 6,
      updated: 0,
      warnings: [{ code: 'another-folder' }],
    });
    expect([await labels(), (await rows())[6].path]).toEqual([start, path(0, ' (2)')]);
    expect((await summary()).missingRoots).toMatchObject([{ name }]);
    expect(await call('items.removeMissing', {})).toEqual({ removed: 0 });
    fill(place, range(6));
    expect(await add(place)).toMatchObject({ imported: 0, unchanged: 6 });
    expect(await labels()).toEqual(start);

    const elsewhere = join(scratchFolder(), name);
    rmSync(place, { recursive: true });
    fill(
      elsewhere,
      range(6).map((i) => 29 - i),
    );
    await expect(call('project.relink', { root: name, location: elsewhere })).rejects.toThrow(
      'does not hold',
    );
    expect(await add(elsewhere)).toMatchObject({ imported: 6, unchanged: 0 });
    expect(await labels()).toEqual(start);
  });

  test(`${kind}: it can be relinked to a copy while it is still in its old place`, async () => {
    const { add, call, place } = await labelled();
    const copy = join(scratchFolder(), `copy of ${name}`);
    cpSync(place, copy, { recursive: true });
    await call('project.relink', { root: name, location: copy });
    expect((await call('items.details', { id: 1 })).file).toContain(copy);
    expect(await add(copy)).toMatchObject({ imported: 0, unchanged: 6 });
  });
}

test('a moved file takes its new folder’s class and fields, and keeps its prediction, its table’s fields and a person’s label', async () => {
  const { add, call, fit, rows, folder: scratch, session } = await openProject();
  const folder = digitFolder({ one: 1, seven: 7 }, 8);
  await add(folder, 'label');
  await call('classes.rename', { id: 1, name: 'One' });
  await call('labels.set', { ids: [2], classId: 1 });
  await call('fields.add', { source: { kind: 'folders', names: ['', 'folder'] } });
  await call('fields.add', {
    source: { kind: 'table', file: write(join(scratch, 't.csv'), 'path,site\none-0.png,ridge') },
  });
  const { run } = await fit({ pretrained: 'none' });
  const described = () => session.project.column('SELECT count(*) FROM feature_chunks');
  const before = await rows();
  const chunks = described();

  renameSync(join(folder, 'seven'), join(folder, '7'));
  expect(await add(folder)).toMatchObject({ moved: 8, imported: 0, predicted: 0 });
  expect(await call('runs.get', { run })).toMatchObject({ stale: false });
  renameSync(join(folder, '7'), join(folder, 'seven'));
  for (const name of ['one-0.png', 'one-1.png'])
    renameSync(join(folder, 'one', name), join(folder, 'seven', name));
  expect(codes(await add(folder, 'label'))).toEqual(['labels-kept']);
  expect((await rows()).slice(0, 3)).toMatchObject([
    {
      path: 'scans/seven/one-0.png',
      label: 'seven',
      folder: 'seven',
      site: 'ridge',
      confidence: before[0].confidence,
    },
    { path: 'scans/seven/one-1.png', label: 'One', folder: 'seven' },
    { path: 'scans/one/one-2.png', label: 'One', folder: 'one' },
  ]);
  await fit({ pretrained: 'none' });
  expect([(await rows()).length, described()]).toEqual([16, chunks]);
});

test('a file that moves to another import is followed, and a copy of it is not', async () => {
  const { add, labels } = await openProject();
  const first = digitFolder({ a: 1 }, 3);
  const second = join(scratchFolder(), 'sorted');
  await add(first, 'label');
  mkdirSync(second);
  copyFileSync(join(first, 'a', 'a-0.png'), join(second, 'copy.png'));
  copyFileSync(join(first, 'a', 'a-1.png'), join(second, 'moved.png'));
  write(join(first, 'a', 'a-1.png'), digitPng(5, 0));
  expect(await add(second)).toMatchObject({ imported: 1, moved: 1, missing: 0 });
  expect(Object.keys(await labels())).toEqual(['scans/a/a-0.png', 'sorted/moved.png', 'scans/a/a-2.png']);
});

test('a folder’s label replaces an accepted prediction, and an import leaves the history before it', async () => {
  const { add, call, fit, rows, summary } = await openProject();
  const folder = digitFolder({ one: 1, seven: 7 }, 6);
  await add(folder, 'label');
  await call('labels.set', { ids: [1], classId: null });
  const { run } = await fit({ recipe: 'paper', families: ['normal'] });
  await call('labels.accept', { run, ids: [1] });
  await add(folder, 'label');
  expect((await rows())[0]).toMatchObject({ label: 'one', label_source: 'person' });
  await add(folder, 'label');
  await call('history.undo', {});
  expect([(await rows())[0].label_source, (await summary()).undo]).toEqual([
    'accepted',
    'accept 1 prediction',
  ]);
});

/** A smooth landscape, with an animal at `x`. */
function scene(seed: number, x?: number) {
  const random = createRandom(seed);
  const coarse = Uint8Array.from(range(12 * 9 * 3), () => 40 + 150 * random.uniform());
  const image = sharp(coarse, { raw: { width: 12, height: 9, channels: 3 } }).resize(640, 480);
  const animal = { create: { width: 40, height: 30, channels: 3 as const, background: '#321' } };
  return (x === undefined ? image : image.composite([{ input: animal, left: x, top: 300 }])).png().toBuffer();
}

test('an edit keeps its label, and the next frame of a fixed camera does not take it', async () => {
  const { add, call, labels, exportAs } = await openProject();
  const folder = join(scratchFolder(), 'photos');
  const at = (time: string) => ({ IFD2: { DateTimeOriginal: `2024:05:17 ${time}` } });
  const changes = {
    brighter: async (seed: number) => sharp(await scene(seed, 100)).modulate({ brightness: 1.25 }),
    smaller: async (seed: number) => sharp(await scene(seed, 100)).resize(100),
    'saved again': async (seed: number) =>
      sharp(
        await sharp(await scene(seed, 100))
          .jpeg({ quality: 50 })
          .toBuffer(),
      ),
    'x moved': async (seed: number) => sharp(await scene(seed, 400)),
    'x left': async (seed: number) => sharp(await scene(seed)),
    'x later': async (seed: number) => sharp(await scene(seed, 100)).withExif(at('09:30:01')),
  };
  const names = Object.keys(changes);
  for (const [seed, name] of names.entries())
    write(
      join(folder, `${name}.jpg`),
      await sharp(await scene(seed, 100))
        .withExif(at('09:30:00'))
        .jpeg()
        .toBuffer(),
    );
  await add(folder);
  await call('labels.fix', { fixes: range(6).map((i) => ({ id: i + 1, name: 'animal' })) });
  for (const [seed, [name, change]] of Object.entries(changes).entries())
    write(join(folder, `${name}.jpg`), await (await change(seed)).jpeg().toBuffer());

  const out = join(await exportAs('folders'), 'animal');
  expect(readdirSync(out).filter((name) => name.includes('small copy'))).toEqual(
    ['x later', 'x left', 'x moved'].map((name) => `${name} (small copy).jpg`),
  );
  expect(readFileSync(join(out, 'brighter.jpg'))).toEqual(readFileSync(join(folder, 'brighter.jpg')));
  expect(await call('import.forecast', { sources: [folder], changed: 'add' })).toMatchObject({
    added: 6,
    replaced: 6,
  });
  expect(await add(folder)).toMatchObject({ updated: 3, imported: 3, replaced: 3 });
  expect(Object.keys(await labels()).sort()).toEqual(
    names.map((name) => `photos/${name}${name[0] === 'x' ? ' (missing)' : ''}.jpg`).sort(),
  );
  expect(await call('items.removeMissing', {})).toEqual({ removed: 3 });
});

test('Monday’s table does not label Tuesday, however it spells its paths', async () => {
  const { add, call, labels } = await openProject();
  const home = scratchFolder();
  write(join(home, 'monday', 'photos', '1.png'), digitPng(1, 0));
  write(join(home, 'tuesday', 'photos', '1.png'), digitPng(2, 0));
  await add(join(home, 'tuesday', 'photos'));
  const read = (cell: string, label = 'cat') =>
    call('labels.table', {
      file: write(join(home, 'table.csv'), `path,label\n${cell},${label}`),
      as: 'label',
      apply: true,
    });
  for (const cell of [
    'monday/1.png',
    'monday/photos/1.png',
    join(home, 'monday', 'photos', '1.png'),
    '/elsewhere/photos 2/1.png',
  ])
    await expect(read(cell)).rejects.toThrow('no row matches');
  await read('/another/machine/1.png');
  await expect(read('/another/machine/1.png', 'dog')).rejects.toThrow('would replace its class');
  await read('tuesday/photos/1.png', 'fox');
  expect(await labels()).toEqual({ 'photos/1.png': 'fox' });
  await expect(call('export.write', { format: 'csv', out: join(home, 'table.csv') })).rejects.toThrow(
    'a table that was read',
  );
});
