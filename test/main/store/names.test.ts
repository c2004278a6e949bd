import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edit } from '../../../src/main/store/history/writer';
import { openProject } from '../../support/backend';
import { digitPng, scratchFolder, write } from '../../support/files';

/** A folder with a different picture at each path. */
function folderOf(...paths: string[]): string {
  const folder = join(scratchFolder(), 'parts');
  for (const [i, path] of paths.entries()) write(join(folder, path), digitPng(i, 0));
  return folder;
}

async function openNamed() {
  const project = await openProject();
  return {
    ...project,
    classes: async () => (await project.summary()).classes.map(({ name }) => name),
    read: (text: string, rest = {}) =>
      project.call('labels.table', {
        file: write(join(project.folder, 't.csv'), text),
        as: 'label',
        apply: true,
        ...rest,
      }),
  };
}

test('a name that is typed in another case is the same class, question or tag', async () => {
  const { call, add, classes, summary } = await openNamed();
  await add(folderOf('1.png', '2.png'));
  await call('classes.name', { names: ['Metal', 'metal', 'a', 'A'] });
  await call('labels.fix', { fixes: [{ id: 1, name: 'METAL' }] });
  await expect(call('classes.add', { name: 'metal' })).rejects.toThrow('already a class called "Metal"');
  await expect(call('classes.rename', { id: 2, name: 'metal' })).rejects.toThrow('called "Metal"');
  await call('classes.rename', { id: 1, name: 'metal' });
  expect(await classes()).toEqual(['metal', 'a', 'A']);
  await call('questions.add', { name: 'Rust', isTag: true });
  expect(await call('questions.add', { name: 'rust', isTag: true })).toMatchObject({ name: 'Rust' });
  await expect(call('questions.add', { name: 'Class', isTag: true })).rejects.toThrow('cannot be a tag');
  await expect(call('questions.rename', { id: 1, name: 'RUST' })).rejects.toThrow('already a tag');
  expect((await summary()).questions).toHaveLength(2);
});

test('folders and tables join such names, unless they are told to keep them apart', async () => {
  const joined = await openNamed();
  await joined.add(folderOf('Metal/1.png', 'Metal/2.png', 'metal/3.png', 'glass/4.png'), 'label');
  await joined.read('file,label\n1.png,GLASS\n2.png,Wood\n3.png,wood');
  expect((await joined.classes()).map((name) => name.toLowerCase()).sort()).toEqual([
    'glass',
    'metal',
    'wood',
  ]);
  await joined.read('file,tags\n1.png,Sea|sky\n2.png,sea\n3.png,sky', { tags: true });
  expect((await joined.call('tags.counts', {})).map(({ labelled }) => labelled)).toEqual([2, 2]);

  const apart = await openNamed();
  const assume = { 'similar-classes': 'keep' };
  await apart.call('import.run', { sources: [folderOf('Aa/1.png', 'aa/2.png')], folders: 'label', assume });
  await apart.read('file,label\n1.png,AA', { assume });
  expect((await apart.classes()).sort()).toEqual(['AA', 'Aa', 'aa']);
});

test('a project that has both keeps both, and a merge joins neither', async () => {
  const images = folderOf('1.png', '2.png');
  const old = await openNamed();
  await old.add(images);
  const { project } = old.session;
  edit(project, 'as an earlier release allowed', () =>
    project.run("INSERT INTO classes (name, colour) VALUES ('Metal', 0), ('metal', 1)"),
  );
  await old.read('file,label\n1.png,Metal\n2.png,metal');
  expect(Object.values(await old.labels())).toEqual(['Metal', 'metal']);
  const other = await openNamed();
  await other.add(images);
  await other.call('classes.add', { name: 'metal' });
  await other.call('project.merge', { file: old.file, apply: true });
  expect(Object.values(await other.labels())).toEqual(['Metal', 'metal']);
});
