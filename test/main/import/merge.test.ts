import { copyFileSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { digitPng, readCsv, versionTwo, write } from '../../support/files';
import { everything } from '../../support/items';
import { trayFolder } from '../../support/trays';

/** Picture n is the nth of `pictures`, under a name of this project's own. */
async function labelled(prefix: string, pictures: number[], labels: string[]) {
  const project = await openProject();
  for (const n of pictures) write(join(project.folder, prefix, `${prefix}${n}.png`), digitPng(n, 0));
  await project.add(join(project.folder, prefix));
  await project.call('labels.fix', { fixes: labels.map((name, i) => ({ id: i + 1, name })) });
  return {
    ...project,
    merge: (file, rest = {}) => project.call('project.merge', { file, apply: true, ...rest }),
  };
}

test('a merge matches by content, loses no answer, and is one step that can be repeated', async () => {
  const mine = await labelled('a', [0, 1, 2, 3], ['roses', 'roses', 'daisies']);
  const theirs = await labelled('b', [0, 1, 2, 3, 4], ['Rose', 'Daisy', 'Daisy', 'Tulip', 'Tulip']);
  const before = everything(mine.session.project);
  const bytes = readFileSync(theirs.file);
  const names = { author: 'Ben', ownAuthor: 'Ana' };
  const preview = await mine.merge(theirs.file, { ...names, apply: false });
  expect(everything(mine.session.project)).toEqual(before);
  expect(await mine.merge(theirs.file, names)).toEqual({ ...preview, account: undefined });
  expect(preview).toMatchObject({
    matched: 4,
    added: 4,
    disagreements: 1,
    warnings: [{ code: 'unmatched-answers' }],
  });
  expect(Object.values(await mine.labels())).toEqual(['roses', 'daisies', 'Tulip']);
  expect(await mine.merge(theirs.file, names)).toMatchObject({ added: 0, disagreements: 1 });
  expect(await mine.call('agreement.disagreements', {})).toEqual([
    { path: 'a/a1.png', answers: { Ana: 'roses', Ben: 'daisies' } },
  ]);

  await mine.call('labels.fix', { fixes: [{ id: 2, name: 'daisies' }] });
  expect((await mine.labels())['a/a1.png']).toBe('daisies');
  expect(await mine.call('agreement.get', {})).toMatchObject({
    unsettled: 0,
    pairs: [{ authors: ['Ana', 'Ben'], items: 3, kappa: expect.closeTo(0.4) }],
  });
  expect(
    readCsv(await mine.exportAs('answers'))
      .filter(({ path }) => path === 'a/a1.png')
      .map((row) => `${row.author} ${row.class} ${row.source}`),
  ).toEqual(['Ana roses person', 'Ben daisies person', 'Ana daisies verdict']);
  for (const _ of [1, 2]) await mine.call('history.undo', {});
  expect(everything(mine.session.project)).toEqual(before);
  expect(readFileSync(theirs.file).equals(bytes)).toBe(true);
});

test('a copy’s inherited answers are not a second opinion', async () => {
  const mine = await labelled('a', [0, 1, 2], ['x', 'y']);
  copyFileSync(mine.file, join(mine.folder, 'ben.skewmix'));
  const theirs = await openProject(join(mine.folder, 'ben.skewmix'));
  await theirs.call('labels.fix', {
    fixes: [
      { id: 2, name: 'x' },
      { id: 3, name: 'y' },
    ],
  });
  expect(await mine.merge(theirs.file)).toMatchObject({ author: 'ben', added: 2, disagreements: 1 });
});

test('checks stay checks only where they were drawn from all of these images', async () => {
  const theirs = await labelled('b', [0, 1, 2], ['x']);
  await theirs.call('labels.set', { ids: [2], classId: 1, as: 'check' });
  for (const [pictures, source] of [
    [[0, 1], 'check'],
    [[0, 1, 2, 3], 'truth'],
  ] as const) {
    const mine = await labelled('a', [...pictures], []);
    await mine.merge(theirs.file);
    expect((await mine.rows())[1].truth_source).toBe(source);
  }
});

test('regions match by their place in the same picture', async () => {
  const mine = await openProject();
  const theirs = await openProject();
  for (const [project, name, sensitivity] of [
    [mine, 'mine', 1],
    [theirs, 'theirs', 2],
  ] as const) {
    await project.add(await trayFolder(1, 0, name));
    await project.call('regions.cut', { source: { kind: 'objects', sensitivity } });
  }
  await theirs.call('labels.fix', { fixes: [{ id: 4, name: 'leaf' }] });
  expect(await mine.call('project.merge', { file: theirs.file, apply: true })).toMatchObject({
    matched: 6,
    added: 1,
  });
  expect(Object.keys(await mine.labels())).toEqual(
    Object.keys(await theirs.labels()).map((path) => path.replace('theirs', 'mine')),
  );
});

test('a project that is unrelated, damaged or the same is refused, and an old one is left as it was', async () => {
  const mine = await labelled('a', [0], ['x']);
  const theirs = await labelled('b', [5], ['x']);
  await expect(mine.merge(theirs.file)).rejects.toThrow('no picture in common');
  await expect(mine.merge(mine.file)).rejects.toThrow('with itself');
  await theirs.session.close();
  truncateSync(theirs.file, 20_000);
  await expect(mine.merge(theirs.file)).rejects.toThrow('is damaged, so nothing was merged');
  const old = versionTwo();
  const own = await openProject(versionTwo());
  expect((await own.call('project.merge', { file: old, apply: true })).disagreements).toBe(0);
  expect(readdirSync(dirname(old))).toEqual(['old.skewmix']);
});

test('a table’s authors answer beside each other, and the majority wins', async () => {
  const { call, folder, labels } = await labelled('a', [0, 1], []);
  const file = write(
    join(folder, 't.csv'),
    'path,annotator,label\na0.png,Ana,x\na0.png,Ben,y\na0.png,Cy,y\na1.png,Ana,x\na1.png,Ben,y',
  );
  expect(await call('labels.table', { file, as: 'label', apply: true })).toMatchObject({
    labelled: 2,
    replaced: 0,
  });
  expect(await labels()).toEqual({ 'a/a0.png': 'y' });
  await call('labels.table', {
    file: write(file, 'path,label\na1.png,x'),
    as: 'label',
    apply: true,
    author: 'Ben',
  });
  expect(await labels()).toEqual({ 'a/a0.png': 'y', 'a/a1.png': 'x' });
});
