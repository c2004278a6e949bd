import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { copyShapes } from '../../../src/main/store/items/items';
import { openOnAllCores } from '../../support/backend';
import { digitFolder, digitPng, npy, scratchFolder, write } from '../../support/files';

test('importing again adds what is new, updates what changed and keeps labels', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 3);
  const project = await openOnAllCores();
  await project.add(folder, 'label');
  await project.call('labels.set', { ids: [1], classId: 2 });
  write(join(folder, 'one', 'one-0.png'), await sharp(digitPng(1, 0)).linear(0.8, 20).toBuffer());
  write(join(folder, 'two', 'new.png'), digitPng(2, 50));
  expect(await project.add(folder, 'label')).toMatchObject({ imported: 1, updated: 1, unchanged: 5 });
  expect(await project.add(join(folder, 'two'))).toMatchObject({ imported: 0, unchanged: 4 });
  expect(await project.labels()).toMatchObject({
    'scans/one/one-0.png': 'two',
    'scans/one/one-1.png': 'one',
    'scans/two/new.png': 'two',
  });
});

test('imports that run at once into one project give each file one item, and keep each other’s folders', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 20);
  const empty = scratchFolder();
  write(join(empty, 'damaged.png'), '');
  const first = await openOnAllCores();
  const second = await openOnAllCores(first.file);
  const third = await openOnAllCores(first.file);
  const reports = await Promise.all([first.add(folder), second.add(folder, 'label'), third.add(empty)]);
  expect(reports[0].imported + reports[1].imported).toBe(40);
  expect((await first.summary()).counts).toMatchObject({ items: 40, labelled: 40 });
});

test('two folders of one name, and two spellings of one accent, stay apart', async () => {
  const first = digitFolder({ a: 1 }, 1);
  const second = digitFolder({ a: 2 }, 1);
  write(join(first, 'e\u0301.png'), digitPng(3, 0));
  const project = await openOnAllCores();
  await project.add([first, second]);
  expect((await project.rows()).map(({ path }) => path)).toEqual([
    'scans/a/a-0.png',
    'scans/\u00e9.png',
    'scans (2)/a/a-0.png',
  ]);
  write(join(first, '\u00e9.png'), digitPng(4, 0));
  const { imported, updated } = await project.add(first);
  expect(imported + updated).toBe(1);
});

test.skipIf(process.platform === 'win32')('links are followed once, and a broken one is listed', async () => {
  const folder = digitFolder({ real: 1 }, 2);
  symlinkSync(folder, join(folder, 'real', 'cycle'));
  symlinkSync(join(folder, 'real'), join(folder, 'alias'));
  symlinkSync(join(digitFolder({ far: 2 }, 1), 'far'), join(folder, 'outside'));
  symlinkSync('nowhere', join(folder, 'broken.png'));
  const project = await openOnAllCores();
  expect((await project.add(folder)).skipped).toEqual([
    { path: 'scans/broken.png', reason: 'it does not exist' },
  ]);
  expect((await project.rows()).map(({ path }) => path)).toEqual([
    'scans/real/real-0.png',
    'scans/real/real-1.png',
    'scans/outside/far-0.png',
  ]);
});

test('a zip archive is read like a folder', async () => {
  const archive = write(
    join(scratchFolder(), 'pets.zip'),
    zipSync({
      'pets/cät/a.png': digitPng(1, 0),
      'pets/dog/a.png': digitPng(2, 0),
      '__MACOSX/pets/._a.png': new Uint8Array(9),
    }),
  );
  const project = await openOnAllCores();
  expect(await project.add(archive, 'label')).toMatchObject({ imported: 2, skipped: [] });
  expect(await project.labels()).toEqual({
    'pets.zip/pets/cät/a.png': 'cät',
    'pets.zip/pets/dog/a.png': 'dog',
  });
  expect(await project.add(archive)).toMatchObject({ imported: 0, unchanged: 2 });
  expect((await project.add(write(join(scratchFolder(), 'bad.zip'), 'no'))).skipped[0].reason).toContain(
    'zip archive cannot be read',
  );
});

test('a moved folder still fits, and is relinked by choice or by importing it again', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 10);
  const project = await openOnAllCores();
  await project.add(folder, 'label');
  const moved = join(scratchFolder(), 'renamed');
  const movedAgain = join(scratchFolder(), 'scans');
  renameSync(folder, moved);
  const [{ id }] = (await project.summary()).missingRoots;
  expect((await project.fit({ recipe: 'paper' })).items).toBe(20);
  await expect(project.call('project.relink', { root: id, location: scratchFolder() })).rejects.toThrow(
    'does not hold the files',
  );
  await project.call('project.relink', { root: id, location: moved });
  expect((await project.summary()).missingRoots).toEqual([]);
  renameSync(moved, movedAgain);
  expect(await project.add(movedAgain)).toMatchObject({ imported: 0, unchanged: 20 });
});

test('a stray matrix is skipped with a reason, whichever file comes first, and the images keep their size', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 2);
  const stray = npy('<f8', [1, 3, 3], new Float64Array(9));
  write(join(folder, 'a.npy'), stray);
  const project = await openOnAllCores();
  const reason = expect.stringContaining('it holds 3×3 matrices, and this project holds images');
  expect(await project.add(folder)).toMatchObject({
    imported: 4,
    skipped: [{ path: 'scans/a.npy', reason }],
  });
  expect(await project.add(write(join(project.folder, 'later.npy'), stray))).toMatchObject({
    imported: 0,
    skipped: [{ reason }],
  });

  write(join(folder, 'survey.npy'), npy('<f8', [9, 4, 9], new Float64Array(324)));
  expect(await (await openOnAllCores()).add(folder)).toMatchObject({ imported: 9, skipped: { length: 5 } });
});

test('a stack that shrinks keeps its last items as missing, and --arrays reads one again as the other kind', async () => {
  const project = await openOnAllCores();
  const stack = (count: number) =>
    write(
      join(project.folder, 'stack.npy'),
      npy(
        '<f4',
        [count, 8, 8],
        Float32Array.from({ length: 64 * count }, (_, e) => e % 64),
      ),
    );
  const first = await project.add(stack(40));
  expect(await project.add(stack(20))).toMatchObject({
    unchanged: 20,
    missing: 20,
    import: null,
    warnings: [{ code: 'missing-sources' }],
  });
  expect(first.import).toBe(1);
  expect(await project.call('items.removeMissing', {})).toEqual({ removed: 20 });
  expect(await project.summary()).toMatchObject({ counts: { items: 20 }, hasImages: false });
  expect(
    await project.call('import.run', { sources: [stack(20)], folders: 'ignore', arrays: 'images' }),
  ).toMatchObject({
    updated: 20,
  });
  expect(await project.summary()).toMatchObject({ counts: { items: 20 }, hasImages: true });
});

test('a four-dimensional stack of floats is images, in both of its passes', async () => {
  const project = await openOnAllCores();
  const stacks = ['a', 'b'].map((name) =>
    write(join(project.folder, `${name}.npy`), npy('<f4', [2, 8, 8, 1], new Float32Array(128))),
  );
  expect(await project.add(stacks)).toMatchObject({ imported: 4, skipped: [] });
  expect(copyShapes(project.session.project)).toMatchObject([{ encoding: 'raw', count: 4 }]);
});

test('a file that came under one root is known under another', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 2);
  const project = await openOnAllCores();
  await project.add(join(folder, 'two'));
  expect(await project.add([folder, join(folder, 'one')])).toMatchObject({ imported: 2, unchanged: 2 });
});
