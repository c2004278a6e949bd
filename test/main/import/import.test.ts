import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { folderClasses } from '../../../src/main/import/folder-classes';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, scratchFolder, write } from '../../support/files';

test.each([
  [
    ['cat/a', 'dog/more/b', 'loose'],
    ['cat', 'dog', null],
  ],
  [
    ['train/cat/a', 'train/dog/b', 'test/cat/c', 'val/d'],
    ['cat', 'dog', 'cat', null],
  ],
  [
    ['wrapper/seg_train/cat/a', 'wrapper/seg_test/dog/b', 'README'],
    ['cat', 'dog', null],
  ],
  [
    ['bullet_train/a', 'bus/b', 'unlabelled/c'],
    ['bullet_train', 'bus', null],
  ],
  [
    ['a', 'b'],
    ['root', 'root'],
  ],
])('the classes of %j are %j', (paths, classes) => {
  expect(
    folderClasses({
      name: 'root',
      location: '',
      skipped: [],
      files: paths.map((below) => ({ below, entry: '', bytes: 0, stamp: '' })),
    }),
  ).toEqual(classes);
});

test('importing again adds what is new, updates what changed and keeps labels', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 3);
  const project = await openProject();
  await project.add(folder, 'label');
  await project.call('labels.set', { ids: [1], classId: 2 });
  write(join(folder, 'one', 'one-0.png'), digitPng(8, 0));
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
  const [folder, empty] = [digitFolder({ one: 1, two: 2 }, 20), scratchFolder()];
  write(join(empty, 'damaged.png'), '');
  const first = await openProject();
  const [second, third] = [await openProject(first.file), await openProject(first.file)];
  const reports = await Promise.all([first.add(folder), second.add(folder, 'label'), third.add(empty)]);
  expect(reports[0].imported + reports[1].imported).toBe(40);
  expect((await first.summary()).counts).toMatchObject({ items: 40, labelled: 40 });
});

test('two folders of one name, and two spellings of one accent, stay apart', async () => {
  const [first, second] = [digitFolder({ a: 1 }, 1), digitFolder({ a: 2 }, 1)];
  write(join(first, 'e\u0301.png'), digitPng(3, 0));
  const project = await openProject();
  await project.add([first, second]);
  expect((await project.rows()).map(({ path }) => path)).toEqual(['scans/a/a-0.png', 'scans/\u00e9.png', 'scans (2)/a/a-0.png']);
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
  const project = await openProject();
  expect((await project.add(folder)).skipped).toEqual([{ path: 'scans/broken.png', reason: 'it does not exist' }]);
  expect((await project.rows()).map(({ path }) => path)).toEqual([
    'scans/real/real-0.png',
    'scans/real/real-1.png',
    'scans/outside/far-0.png',
  ]);
});

test('a zip archive is read like a folder', async () => {
  const archive = write(
    join(scratchFolder(), 'pets.zip'),
    zipSync({ 'pets/cät/a.png': digitPng(1, 0), 'pets/dog/a.png': digitPng(2, 0), '__MACOSX/pets/._a.png': new Uint8Array(9) }),
  );
  const project = await openProject();
  expect(await project.add(archive, 'label')).toMatchObject({ imported: 2, skipped: [] });
  expect(await project.labels()).toEqual({ 'pets.zip/pets/cät/a.png': 'cät', 'pets.zip/pets/dog/a.png': 'dog' });
  expect(await project.add(archive)).toMatchObject({ imported: 0, unchanged: 2 });
  expect((await project.add(write(join(scratchFolder(), 'bad.zip'), 'no'))).skipped[0].reason).toContain(
    'zip archive cannot be read',
  );
});

test('a moved folder still fits, and is relinked by choice or by importing it again', async () => {
  const folder = digitFolder({ one: 1, two: 2 }, 10);
  const project = await openProject();
  await project.add(folder, 'label');
  const [moved, movedAgain] = [join(scratchFolder(), 'renamed'), join(scratchFolder(), 'scans')];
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
