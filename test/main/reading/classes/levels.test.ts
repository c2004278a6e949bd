import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../../support/backend';
import { digitPng, write } from '../../../support/files';

let drawn = 0;
async function folderOf(top, folders) {
  for (const folder of folders) write(join(top, folder, `${drawn}.png`), await digitPng(1, drawn++ % 100));
  return top;
}

test.each([
  [['cat', 'dog'], [null], 'cat,dog'],
  [['train/cat', 'train/dog', 'test/cat'], [null, null], 'cat,dog'],
  [['ridge/2025-03-04', 'ridge/2025-04-02', 'creek/2025-03-05'], ['site', 'folder date'], undefined],
  [
    ['ridge/2025-03/fox', 'ridge/2025-04/hare', 'creek/2025-03/fox'],
    ['site', 'folder date', null],
    'fox,hare',
  ],
  [['CAM01/fox', 'CAM02/hare'], ['site', null], 'fox,hare'],
  [['ridge/DCIM/100EK113', 'creek/DCIM/101EK113'], ['site', null, null], undefined],
  [['camera', 'trap', 'plot'], [null], 'camera,plot,trap'],
  [['0', '1', '2'], [null], '0,1,2'],
])('the levels of %j are guessed', async (folders, fields, classes) => {
  const { call, folder } = await openProject();
  const { levels, choices, likeliest } = await call('import.survey', {
    sources: [await folderOf(join(folder, 'in'), folders)],
  });
  expect([
    levels.map(({ field }) => field),
    choices[likeliest]?.classes.map(({ name }) => name).join(),
  ]).toEqual([fields, classes]);
});

test('levels become fields in the import’s own step, and mean the same next time', async () => {
  const { call, folder, rows, summary } = await openProject();
  const top = await folderOf(join(folder, 'week 1'), ['north/fox', 'south/hare']);
  await call('import.run', { sources: [top], folders: 'label', classesFrom: 2, fields: ['plot', ''] });
  await folderOf(top, ['east/fox']);
  await call('import.run', { sources: [join(top, 'east')], folders: 'ignore' });
  expect((await rows()).map(({ plot, label }) => `${plot} ${label}`).sort()).toEqual([
    'east ',
    'north fox',
    'south hare',
  ]);
  const next = await call('import.survey', {
    sources: [await folderOf(join(folder, 'week 2'), ['north/fox', 'west/hare'])],
  });
  expect([next.levels[0].field, next.choices[next.likeliest].from]).toEqual(['plot', 2]);
  await expect(call('import.run', { sources: [top], folders: 'ignore', fields: ['a', 'a'] })).rejects.toThrow(
    'Two fields',
  );
  for (const _ of [1, 2]) await call('history.undo', {});
  expect([(await summary()).counts.items, await call('fields.list', {})]).toEqual([0, []]);
});

test('a folder that is renamed keeps the fields of its levels, and gives them to its new files', async () => {
  const { call, folder, rows } = await openProject();
  const plots = async () => (await rows()).map(({ plot }) => plot).sort();
  const [first, second, third] = ['first', 'second', 'third'].map((name) => join(folder, name));
  await call('import.run', {
    sources: [await folderOf(first, ['north', 'south'])],
    folders: 'ignore',
    fields: ['plot'],
  });
  renameSync(first, second);
  await call('import.run', { sources: [second], folders: 'ignore' });
  expect(await plots()).toEqual(['north', 'south']);
  renameSync(second, third);
  await call('import.run', { sources: [third], folders: 'ignore', fields: ['plot'] });
  await call('import.run', { sources: [await folderOf(third, ['east'])], folders: 'ignore' });
  expect(await plots()).toEqual(['east', 'north', 'south']);
});
