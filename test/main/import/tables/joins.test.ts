import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ValueIndex } from '../../../../src/main/reading/tables/matching/value-index';
import { openProject } from '../../../support/backend';
import { digitPng, write } from '../../../support/files';
import { FFMPEG, ffmpeg } from '../../../support/videos';

const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

async function reading() {
  const project = await openProject();
  const table = (text: string) => write(join(project.folder, 'table.csv'), text);
  const read = (text: string, choices = {}) =>
    project.call('labels.table', { file: table(text), as: 'label', apply: true, ...choices });
  const addFields = (text: string, assume = {}) =>
    project.call('fields.add', { source: { kind: 'table', file: table(text), assume } });
  const column = async (name: string) => (await project.rows()).map((row) => row[name]).join();
  return { ...project, table, read, addFields, column };
}

/** Each patient has two images, in the order given. */
async function clinic(patients: string[], files = ['left', 'right']) {
  const project = await reading();
  for (const [p, patient] of patients.entries())
    for (const [f, file] of files.entries())
      write(join(project.folder, 'knees', `${p}_${patient}`, `${file}.png`), digitPng(p, f));
  await project.add(join(project.folder, 'knees'));
  const pattern = String.raw`\d_(?<patient>[^/]+)/(?<side>\w+)`;
  await project.call('fields.add', { source: { kind: 'pattern', pattern } });
  return project;
}

test.each([
  ['p001', ['P001']],
  ['P 001', ['P001']],
  ['p-1', ['P001']],
  ['7', ['007']],
  ['7.0', ['007']],
  ['12', ['012', '0012']],
  ['0012', ['0012']],
  ['1.5', undefined],
  ['11 2', undefined],
  ['70', undefined],
  ['ann  lee', ['Ann Lee']],
  ['CLIP', ['cam/clip.mp4']],
])('the cell "%s" means %j', (cell, values) => {
  const index = new ValueIndex(['P001', '007', '012', '0012', '1.05', '1 12', 'Ann Lee', 'cam/clip.mp4']);
  expect(index.find(cell)?.values).toEqual(values);
});

test('a table of patients is joined unasked, says so, and accounts for every row', async () => {
  const { read, column, call } = await clinic(['P1', 'P2', 'P3', 'P4']);
  const text = 'Patient ID,grade\np1,mild\nP 02,none\nP3,mild\nP3,severe\nP9,mild\nP1,mild\nP4,';
  const report = await read(text);
  expect(await column('label')).toBe('mild,mild,none,none,,,,');
  expect(report).toMatchObject({ labelled: 4, unmatchedRows: [{ row: 6, path: 'P9' }] });
  expect(report.assumptions[0]).toMatchObject({ name: 'join', value: 'patient' });
  expect(codesOf(report)).toEqual(['conflicting-rows', 'join', 'loose-values']);
  expect(report.tally).toMatchObject({ entries: 7, used: 2, joined: 1 });
  expect(report.tally.leftOut.map(({ count, first }) => [count, first])).toEqual([
    [1, 'row 8'],
    [2, 'row 4'],
    [1, 'row 6'],
  ]);
  await call('history.undo', {});
  await expect(read(text, { assume: { join: 'no-field' } })).rejects.toThrow('no row matches an item');
  await read(text, { as: 'truth', assume: { join: 'Patient', 'loose-values': 'skip' } });
  expect(await column('truth')).toBe('mild,mild,,,,,,');
  await expect(read(text, { assume: { join: 'well' } })).rejects.toThrow('no field "well"');
  await expect(read('patient,grade\nP1,mild\nP1,none')).rejects.toThrow('row 3 labels P1 "none"');
});

test('the column is found by its values, with any heading or none, and never for rows about something finer', async () => {
  const { read, column, call, table } = await clinic(['P1', 'P2']);
  for (const text of ['grade;who\nmild;P1\nnone;P2', 'P1\tmild\nP2\tnone']) {
    await read(text);
    expect(await column('label')).toBe('mild,mild,none,none');
    await call('history.undo', {});
  }
  await expect(read('file,patient,label\ngone.png,P1,mild')).rejects.toThrow('no row matches an item');
  const ofVisits = 'visit,patient,label\nV1,P1,mild\nV2,P1,mild\nV3,P2,none';
  await expect(read(ofVisits)).rejects.toThrow('say which field');
  const { assumptions } = await call('labels.preview', { file: table(ofVisits) });
  expect(assumptions).toMatchObject([{ name: 'join', value: null }]);
  expect(await read(ofVisits, { assume: { join: 'patient' } })).toMatchObject({ labelled: 4 });
});

test('a patient’s number is not taken for a file’s, and one that fits two patients stops the table', async () => {
  const { read, column } = await clinic(['1', '2', '07', '007'], ['1', '2']);
  await read('patient_id,grade\n2,mild\n1,none\n007,severe');
  expect(await column('label')).toBe('none,none,mild,mild,,,severe,severe');
  await expect(read('patient,grade\n7,mild')).rejects.toThrow('"7" matches both 007 and 07');
});

test('a row for one knee does not answer for the other', async () => {
  const { read, column } = await clinic(['P1', 'P2']);
  const report = await read('patient,side,grade\nP1,Left,mild\nP1,right,none\nP2,right,severe');
  expect(await column('label')).toBe('mild,none,,severe');
  expect(codesOf(report)).toEqual(['join', 'join-within']);
});

test('fields and tags are joined in the same way', async () => {
  const { read, addFields, column } = await clinic(['P1', 'P2']);
  const report = await addFields('patient,age,site\nP1,61,north\nP2,45,south\nP2,46,south\nP7,30,east');
  expect([await column('age'), await column('site')]).toEqual(['61,61,,', 'north,north,south,south']);
  expect(report.warnings.map(({ message }) => message).join()).toMatch(
    /row 5: P7.*“age” for 1 value of “patient”/,
  );
  await read('patient,implant,cyst\nP1,1,0\nP2,1,1', { tags: true });
  expect(await column('cyst')).toBe('no,no,yes,yes');
});

test('a column of cases is answered, with a picture that is a case of its own', async () => {
  const { read, column, call, add, folder } = await clinic(['P1', 'P2']);
  await add(write(join(folder, 'stray.png'), digitPng(5, 0)));
  await call('cases.set', { rule: { kind: 'field', field: 'patient' } });
  await read('case,items,label\nP1,2,\nP2,2,mild\nstray.png,1,none');
  expect(await column('label')).toBe(',,mild,mild,none');
  expect(await read('who,label\nP1,none\nP2,mild')).toMatchObject({ labelled: 4 });
});

test('a label goes to the regions of a patient’s pictures', async () => {
  const { read, call, rows } = await clinic(['P1', 'P2']);
  await call('regions.cut', { source: { kind: 'tiles', side: 14, overlap: 0 } });
  await read('patient,grade\nP2,mild');
  const labelled = (await rows()).filter(({ label }) => label).map(({ path }) => path);
  expect(labelled).toEqual(Array(8).fill(expect.stringMatching(/P2.*#xywh/)));
});

test.skipIf(!FFMPEG)('a row names a video as it would a picture, in the same column', async () => {
  const { read, addFields, column, add, folder } = await reading();
  const cards = join(folder, 'cards');
  for (const [n, name] of ['a/clip.avi', 'a/elk.avi', 'b/clip.avi'].entries()) {
    const source = `testsrc=size=${32 + 8 * n}x32:rate=2:duration=2`;
    ffmpeg(['-f', 'lavfi', '-i', source, write(join(cards, name), '')]);
  }
  write(join(cards, 'a', 'elk.png'), digitPng(1, 0));
  await add(cards);
  await read(
    'file,label\nelk.png,bird\nELK.AVI,elk\nb/clip,fox\ncards/a/clip.avi,hare\na/clip.avi#t=1,empty',
  );
  expect(await column('label')).toBe('bird,hare,empty,elk,elk,fox,fox');
  await expect(read('file,label\nclip,fox')).rejects.toThrow(
    'matches both cards/a/clip.avi and cards/b/clip.avi',
  );
  await addFields('name,weather\nelk,rain', { join: 'video' });
  expect(await column('weather')).toBe(',,,rain,rain,,');
});

test('a table’s patients are found in the paths, where they stand in one place', async () => {
  const { call, add, folder, column } = await reading();
  for (const [p, patient] of ['AB-01', 'AB-02', 'AB-03'].entries())
    write(join(folder, 'in', `ward ${p + 1}`, `knee_${patient}_${3 - p}.png`), digitPng(p, 0));
  await add(join(folder, 'in'));
  const find = (heading: string, ...cells: string[]) =>
    call('fields.inPaths', { columns: ['grade', heading], rows: cells.map((cell) => ['knee', cell]) });
  expect(await find('ward', '1', '2', '3')).toBeNull();
  expect(await find('patient', 'AB-01', 'XY-07', 'XY-08')).toBeNull();
  for (const [heading, cells, values] of [
    ['Patient ID', ['ab-02', 'AB-01', 'AB-09'], 'AB-01,AB-02,AB-03'],
    ['ward', ['ward 1', 'ward 3'], 'ward 1,ward 2,ward 3'],
  ] as const) {
    const { name, pattern } = (await find(heading, ...cells)) ?? { name: '', pattern: '' };
    await call('fields.add', { source: { kind: 'pattern', pattern } });
    expect(await column(name)).toBe(values);
  }
});
