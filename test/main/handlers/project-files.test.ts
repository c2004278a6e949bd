import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { digitFolder, fixture, scratchFolder, write } from '../../support/files';

test('an open project is renamed, duplicated and deleted, and no name is written over', async () => {
  const { call, add, file, folder, summary } = await openProject();
  const images = digitFolder({ a: 1 }, 2);
  await add(images, 'label');
  const copy = await call('project.duplicate', { file, name: '../week 2' });
  expect(copy.file).toBe(join(folder, '_._week 2.skewmix'));
  await call('items.remove', { ids: [1] });
  await expect(call('project.rename', { file, name: copy.name })).rejects.toThrow('already a project called');
  await expect(call('project.duplicate', { file, name: copy.name })).rejects.toThrow(
    'already a project called',
  );
  await expect(call('project.rename', { file, name: ' ' })).rejects.toThrow('needs a name');
  const renamed = await call('project.rename', { file, name: 'week 1' });
  expect(await summary()).toMatchObject({ name: 'week 1', counts: { items: 1 }, undo: 'remove 1 item' });
  await call('project.delete', { file: renamed.file });
  expect((await call('app.state', {})).project).toBeNull();
  expect(readdirSync(folder)).toEqual(['_._week 2.skewmix']);
  expect(readdirSync(join(images, 'a'))).toHaveLength(2);
  await call('project.open', { file: copy.file });
  expect((await summary()).counts).toMatchObject({ items: 2, labelled: 2 });
});

test('only a project is deleted or renamed, and an old one keeps its format', async () => {
  const { call } = await openProject();
  const file = write(join(scratchFolder(), 'notes.skewmix'), 'notes');
  await expect(call('project.delete', { file })).rejects.toThrow('not a Skewmix project');
  await expect(call('project.rename', { file, name: 'x' })).rejects.toThrow('not a Skewmix project');
  expect(existsSync(file)).toBe(true);
  const old = join(dirname(file), 'old.skewmix');
  copyFileSync(fixture('version-1', 'project.skewmix'), old);
  const renamed = await call('project.rename', { file: old, name: 'older' });
  await call('project.holding', { sources: [file] });
  expect(readFileSync(renamed.file).equals(readFileSync(fixture('version-1', 'project.skewmix')))).toBe(true);
});

test('a folder that was imported, or one inside it, leads to its project', async () => {
  const { call, add, file } = await openProject();
  const images = digitFolder({ a: 1 }, 1);
  await add(images);
  await call('project.open', { file });
  const holding = async (source: string) =>
    (await call('project.holding', { sources: [source] })).map((each) => each.file);
  expect(await holding(images)).toEqual([file]);
  expect(await holding(join(images, 'a'))).toEqual([file]);
  expect(await holding(dirname(write(`${images}-2/x.png`, '')))).toEqual([]);
});
