import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { headline } from '../../../src/api/estimate-wording';
import { assignNames } from '../../../src/main/store/answers/labels';
import { edit } from '../../../src/main/store/history/writer';
import { setFieldValues } from '../../../src/main/store/items/fields';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { digitFolder, greyPng, npy, readJson, write } from '../../support/files';

/** Items 1–8 are ones, 9–16 sevens and 17–24 zeros. The first five of each are labelled. */
async function fitted() {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7, zero: 0 }, 8));
  const fixes = range(24).flatMap((i) =>
    i % 8 < 5 ? { id: i + 1, name: ['one', 'seven', 'zero'][i >> 3] } : [],
  );
  await project.call('labels.fix', { fixes });
  await project.fit({ recipe: 'paper', size: { rows: 6, cols: 6 }, families: ['normal'], folds: 2 });
  const write = (format: string) =>
    project.call('export.write', { format, out: join(project.folder, `${format}-out`) });
  return { ...project, write };
}

const tree = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readdirSync(join(folder, name))]));

test('the final answer goes by who said so, and is never the withheld truth', async () => {
  const { session, call, rows, write } = await fitted();
  const before = await rows();
  assignNames(session.project, 'marks', [
    { id: 1, name: 'x', as: 'check' },
    { id: 6, name: 'x', as: 'accepted' },
    { id: 6, name: 'y', as: 'check' },
    { id: 7, name: 'x', as: 'cluster' },
    { id: 8, name: 'x', as: 'truth' },
    { id: 14, name: 'x', as: 'accepted' },
  ]);
  await call('labels.exclude', { ids: [2], excluded: true });
  edit(session.project, 'set a field', () => setFieldValues(session.project, 1, { site: '=A1', Class: 'k' }));
  const after = await rows();
  expect(Object.keys(after[0]).join()).toBe(
    'path,label,label_source,truth,predicted,confidence,p_one,p_seven,p_zero,class,class_source,truth_source,excluded,unfamiliar,site,field_Class,in_sample',
  );
  expect(after[0]).toMatchObject({ site: "'=A1", field_Class: 'k' });
  const answers = [1, 2, 6, 7, 8, 14]
    .map((id) => after[id - 1])
    .map((row) => [row.class, row.class_source, row.truth_source, row.excluded]);
  expect(answers).toEqual([
    ['one', 'person', 'check', ''],
    ['one', 'person', '', '1'],
    ['y', 'check', 'check', ''],
    ['x', 'cluster', '', ''],
    [before[7].predicted, 'predicted', 'truth', ''],
    ['x', 'accepted', '', ''],
  ]);
  const json = readJson((await write('json')).out);
  expect(json.items.map((item: { class: string }) => item.class)).toEqual(after.map((row) => row.class));
  expect(json.items[0].fields).toEqual({ site: '=A1', Class: 'k' });
  const sorted = await write('folders');
  expect(sorted.items).toBe(23);
  expect(tree(sorted.out)).toMatchObject({ x: ['one-6.png', 'seven-5.png'], y: ['one-5.png'] });
  expect(Object.values(tree(sorted.out)).flat()).not.toContain('one-1.png');
});

test('the final answer follows merged and deleted classes, while the predictions stay, and the run is called out of date', async () => {
  const { call, rows, write } = await fitted();
  const before = await rows();
  expect((await write('csv')).warnings).toEqual([]);
  await call('labels.set', { ids: [6], classId: 1, as: 'check' });
  expect((await write('csv')).warnings).toEqual([]);
  await call('classes.merge', { id: 2, into: 1 });
  await call('classes.delete', { id: 3 });
  const after = await rows();
  const ofRun = ({ predicted, confidence, p_one, p_seven, p_zero }: Record<string, string>) => [
    predicted,
    confidence,
    p_one,
    p_seven,
    p_zero,
  ];
  expect(after.map(ofRun)).toEqual(before.map(ofRun));
  const predicted = after.filter((row) => !row.label && !row.truth);
  expect(new Set(predicted.map((row) => `${row.predicted}: ${row.class} ${row.class_source}`))).toEqual(
    new Set(['one: one predicted', 'seven: one predicted', 'zero:  ']),
  );
  expect(readdirSync((await write('folders')).out).sort()).toEqual(['one', 'unlabelled']);
  expect((await write('csv')).warnings).toMatchObject([{ code: 'stale-run' }]);
  expect(readJson((await write('json')).out).stale).toBe(true);
  expect(readFileSync((await write('report')).out, 'utf8')).toContain('Run 1 is out of date');
});

test('with its sources moved, the folders export says so, and marks the small copies', async () => {
  const { add, call, folder } = await openProject();
  const images = digitFolder({ a: 1 }, 1);
  write(join(images, 'large.png'), greyPng(new Uint8Array(200 * 200), 200));
  await add(images);
  expect((await call('export.write', { format: 'folders', out: join(folder, 'before') })).warnings).toEqual(
    [],
  );
  renameSync(images, `${images}-moved`);
  const { out, warnings } = await call('export.write', { format: 'folders', out: join(folder, 'after') });
  expect(warnings).toEqual([
    { code: 'missing-sources', message: expect.stringContaining('of 2 images are missing') },
  ]);
  expect(tree(out)).toEqual({ unlabelled: ['a-0.png', 'large (small copy).jpg'] });
});

test('a page of a stack is exported at its full size', async () => {
  const { add, call, folder } = await openProject();
  const values = Uint8Array.from({ length: 2 * 150 * 140 }, (_, i) => (i * 7) % 251);
  await add(write(join(folder, 'stack.npy'), npy('|u1', [2, 150, 140], values)));
  const { out, warnings } = await call('export.write', { format: 'folders', out: join(folder, 'sorted') });
  const pixels = await sharp(join(out, 'unlabelled', 'stack.npy#1.png'))
    .extractChannel(0)
    .raw()
    .toBuffer();
  expect([warnings, pixels.equals(values.subarray(150 * 140))]).toEqual([[], true]);
});

test('the table reads back with every source, and the report has the headline, the families and the mistakes', async () => {
  const { session, call, rows, write, fit, exportAs } = await fitted();
  assignNames(session.project, 'marks', [
    { id: 6, name: 'one', as: 'accepted' },
    { id: 7, name: 'one', as: 'cluster' },
    { id: 8, name: 'zero', as: 'truth' },
    { id: 14, name: 'seven', as: 'check' },
  ]);
  edit(session.project, 'set a field', () => setFieldValues(session.project, 1, { label: 'not a class' }));
  const file = await exportAs('csv');
  const copy = await openProject();
  await copy.add(digitFolder({ one: 1, seven: 7, zero: 0 }, 8));
  for (const as of ['label', 'truth'] as const) await copy.call('labels.table', { file, as, apply: true });
  const marks = (row: Record<string, string>) => [row.label, row.label_source, row.truth, row.truth_source];
  expect((await copy.rows()).map(marks)).toEqual((await rows()).map(marks));

  const { run } = await fit({
    recipe: 'paper',
    size: { rows: 4, cols: 4 },
    families: ['normal', 'nig'],
    folds: 2,
    maxIterations: 5,
  });
  const report = readFileSync((await write('report')).out, 'utf8');
  for (const text of [
    headline(await call('runs.get', { run })).title,
    'Normal inverse Gaussian',
    '>chosen<',
    '>one-7.png<',
  ])
    expect(report).toContain(text);
});
