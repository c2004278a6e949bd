import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { readCsv, readJson } from '../../support/files';
import { listItems } from '../../support/items';
import { installRealReader, realReader, SHAPE_NAMES, shapeFolder } from '../../support/networks';

const folderOf = (path: string) => path.split('/')[1];
const wrongOf = (rows, nameOf = (name) => name) =>
  rows.filter(({ path, predicted }) => predicted !== nameOf(folderOf(path)));

test('classes are added and described from the command line, and a fit says what names need', async () => {
  const { add, file, session } = await openProject();
  await add(await shapeFolder(1));
  await session.close();
  cliJson('classes', file, 'a=b', 'fox', 'fox');
  expect(cliJson('classes', file, '--describe', 'a=b=a hare').classes).toEqual([
    { name: 'a=b', labelled: 0, description: 'a hare' },
    { name: 'fox', labelled: 0, description: null },
  ]);
  expect(cli('classes', file, '--describe', 'wolf=a wolf')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('wolf'),
  });
  for (const args of [
    ['fit', file],
    ['search', file, 'a fox'],
  ])
    expect(cli(...args)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('pretrained install siglip-base'),
    });
  cliJson('undo', file);
  expect(cliJson('classes', file).classes[0].description).toBeNull();
});

describe.skipIf(!realReader)('with the network that reads text', () => {
  async function shapes(each = 8) {
    installRealReader();
    const project = await openProject();
    await project.add(await shapeFolder(each));
    const items = listItems(project.session.project);
    const label = (count: number, nameOf: (folder: string) => string | null) =>
      project.call('labels.fix', {
        fixes: SHAPE_NAMES.filter(nameOf).flatMap((folder) =>
          items
            .filter(({ path }) => folderOf(path) === folder)
            .slice(0, count)
            .map(({ id }) => ({ id, name: nameOf(folder) })),
        ),
      });
    return { ...project, items, label };
  }

  test('names alone sort the images, claim no accuracy, and make a model that predicts', async () => {
    const { call, fit, rows, exportAs, folder, items } = await shapes();
    await call('classes.name', { names: [...SHAPE_NAMES, 'elephant'] });
    const run = await fit();
    expect(run).toMatchObject({ estimate: null, labelled: 0, namesWeight: 1, features: ['siglip-base'] });
    expect(wrongOf(await rows())).toEqual([]);
    for (const kind of ['next', 'spot-check', 'outliers'])
      expect((await call('items.list', { filter: { kind }, run: run.run })).ids.length).toBeGreaterThan(0);

    const model = await exportAs('model');
    expect(readJson(model).version).toBe(3);
    const out = join(folder, 'new.csv');
    cliJson('predict', model, await shapeFolder(2, 50), '--out', out);
    expect([readCsv(out).length, wrongOf(readCsv(out))]).toEqual([6, []]);

    const found = await call('review.search', { text: 'a blue square', count: 8 });
    expect(found.items.map(({ path }) => folderOf(path))).toEqual(Array(8).fill('blue square'));
    expect(found.warnings).toEqual([]);
    const absent = await call('review.search', { text: 'a giraffe', count: 8 });
    expect(absent.warnings.map(({ code }) => code)).toEqual(['no-match']);
    const squares = items.filter(({ path }) => folderOf(path) === 'blue square').map(({ id }) => id);
    await call('labels.fix', { fixes: [{ id: squares[0], name: 'blue square' }] });
    const { ids } = await call('items.list', {
      filters: [{ kind: 'unlabelled' }, { kind: 'words', text: 'a blue square' }],
    });
    expect(ids.slice(0, 7).sort()).toEqual(squares.slice(1).sort());

    await expect(fit({ names: 'none' })).rejects.toThrow('Only "blue square" has labels');
  });

  test('a description speaks for its class, and a class without labels takes part beside those that have some', async () => {
    const { call, fit, rows, label } = await shapes();
    const nameOf = (folder) => (folder === 'green triangle' ? 'c3' : folder);
    await label(2, (folder) => (folder === 'green triangle' ? null : folder));
    await call('classes.name', { names: ['c3'] });
    const first = await fit();
    expect(first.predicts).toHaveLength(2);
    await call('classes.name', { descriptions: [{ name: 'c3', text: 'a green triangle' }] });
    expect((await call('runs.get', { run: first.run })).stale).toBe(true);
    await fit();
    expect(wrongOf(await rows(), nameOf)).toEqual([]);
  });

  test('a tag is read by its name, once it has labels of both kinds', async () => {
    const { call, fit, rows, label } = await shapes();
    await call('questions.add', { name: 'blue square', isTag: true });
    await label(2, (folder) => (folder === 'blue square' ? 'yes' : null));
    await expect(fit()).rejects.toThrow('Only "yes" has labels');
    const answerOf = (folder) => (folder === 'blue square' ? 'yes' : 'no');
    await label(2, answerOf);
    const run = await fit();
    expect(run.namesWeight).toBeGreaterThan(0);
    expect(wrongOf(await rows(), answerOf)).toEqual([]);

    await call('questions.rename', { id: 1, name: 'red circle' });
    expect((await call('runs.get', { run: run.run })).stale).toBe(true);
    expect((await fit()).namesWeight ?? 0).toBe(0);
    expect(wrongOf(await rows(), answerOf)).toEqual([]);
  });

  test.each([
    ['say nothing', (folder) => `type-${SHAPE_NAMES.indexOf(folder)}`],
    ['the labels contradict', (folder) => SHAPE_NAMES[(SHAPE_NAMES.indexOf(folder) + 1) % 3]],
  ])('names that %s do no harm', async (_, nameOf) => {
    const { fit, rows, label } = await shapes(6);
    await label(2, nameOf);
    expect((await fit()).namesWeight ?? 0).toBe(0);
    expect(wrongOf(await rows(), nameOf)).toEqual([]);
  });
});
