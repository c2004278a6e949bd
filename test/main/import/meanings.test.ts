import { randomUUID } from 'node:crypto';
import { copyFileSync, cpSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { totalsOf } from '../../../src/api/accounts';
import { uploadsFolder } from '../../../src/main/home/uploads';
import { importQuestions } from '../../../src/main/store/migrations/004-imports';
import { annotatedTrays } from '../../support/annotated';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { digitFolder, digitPng, scratchFolder, write } from '../../support/files';

/** Read from the file itself: how many answers each question, class and role has. */
function answersIn(file: string) {
  const db = new Database(file, { readonly: true });
  const rows = db
    .prepare(
      `SELECT questions.name || ': ' || classes.name || iif(role = 'label', '', ' ' || role), count(*) FROM answers
       JOIN classes ON classes.id = class JOIN questions ON questions.id = answers.question GROUP BY 1`,
    )
    .raw()
    .all();
  db.close();
  return Object.fromEntries(rows as [string, number][]);
}

/** The folders answer "species", which is not the first question. */
async function flowers() {
  const project = await openProject();
  const { call } = project;
  const scans = digitFolder({ daisy: 1, roses: 7 }, 2);
  await call('questions.add', { name: 'condition' });
  await call('import.run', { sources: [scans], folders: 'label', question: 'species' });
  return { ...project, scans, answers: () => answersIn(project.file) };
}

test('importing again answers the question that the folders answered, whatever is open', async () => {
  const { call, add, scans, answers, summary } = await flowers();
  write(join(scans, 'daisy', 'new.png'), digitPng(1, 9));
  expect((await add(scans, 'label')).questions).toEqual(['species']);
  expect(answers()).toEqual({ 'species: daisy': 3, 'species: roses': 2 });

  await call('questions.add', { name: 'blurred', isTag: true });
  renameSync(join(scans, 'daisy', 'new.png'), join(scans, 'roses', 'new.png'));
  const rehearsed = await call('import.rehearse', { sources: [scans], folders: 'label' });
  expect(totalsOf(rehearsed)).toEqual({ added: 0, replaced: 1, removed: 0 });
  expect(answers()).toEqual({ 'species: daisy': 3, 'species: roses': 2 });
  await add(scans, 'label');
  expect(answers()).toEqual({ 'species: daisy': 2, 'species: roses': 3 });
  expect((await summary()).classes.map(({ name }) => name).sort()).toEqual(['no', 'yes']);

  const { undo } = await summary();
  await call('tags.toggle', { tag: (await summary()).question.id, ids: [1] });
  await add(scans, 'label');
  await call('history.undo', {});
  expect((await summary()).undo, 'an import that changes nothing is no step').toBe(undo);
  await expect(
    call('import.run', { sources: [scans], folders: 'label', question: 'blurred' }),
  ).rejects.toThrow('"blurred" is a tag');
});

test('a meaning outlasts new names for the folder, its classes and its question, and never spills over', async () => {
  const { call, add, scans, answers, summary } = await flowers();
  await call('questions.choose', { name: 'species' });
  const { question, classes } = await summary();
  await call('questions.rename', { id: question.id, name: 'kind' });
  for (const { id, name } of classes) await call('classes.rename', { id, name: `wild ${name}` });
  await call('questions.choose', { name: 'condition' });
  const renamed = `${scans}-2025`;
  renameSync(scans, renamed);
  expect((await add(renamed, 'label')).questions).toEqual(['kind']);
  expect(answers()).toEqual({ 'kind: wild daisy': 2, 'kind: wild roses': 2 });

  await call('questions.delete', { id: question.id });
  await add(renamed, 'label');
  expect(answers()).toEqual({ 'class: daisy': 2, 'class: roses': 2 });
});

test('two levels of one folder each keep their question and their role', async () => {
  const { call, file } = await openProject();
  const scans = scratchFolder();
  const addFile = (path: string, nth: number) => write(join(scans, `${path}/${nth}.png`), digitPng(3, nth));
  ['daisy/fresh', 'daisy/wilted', 'roses/fresh'].forEach(addFile);
  const sources = [scans];
  await call('import.run', { sources, folders: 'label', classesFrom: 1, question: 'species' });
  await call('import.run', { sources, folders: 'truth', classesFrom: 2, question: 'condition' });
  addFile('roses/wilted', 3);
  expect((await call('import.forecast', { sources })).meanings).toContainEqual({
    from: 2,
    question: 'condition',
    role: 'truth',
    isRemembered: true,
  });
  await call('import.run', { sources, folders: 'label' });
  await call('import.run', { sources, folders: 'truth', classesFrom: 2 });
  expect(answersIn(file)).toEqual({
    'species: daisy': 2,
    'species: roses': 2,
    'condition: fresh truth': 2,
    'condition: wilted truth': 2,
  });
});

test('a watch gives the classes in a new file the meaning that its folder has', async () => {
  const { call, file } = await openProject();
  const inbox = scratchFolder();
  const arrive = (nth: number) =>
    write(join(inbox, `${nth}.zip`), zipSync({ 'a.png': digitPng(1, nth), 'a.cls': Buffer.from('daisy') }));
  arrive(0);
  await call('questions.add', { name: 'condition' });
  await call('import.run', { sources: [inbox], folders: 'truth', question: 'species' });
  await call('import.watch', {});
  arrive(1);
  await vi.waitFor(() => expect(answersIn(file)).toEqual({ 'species: daisy truth': 2 }), 20_000);
});

test('a table answers the question that is named, or whose classes it has, and its preview is the step', async () => {
  const { call, folder, answers } = await flowers();
  const read = (text: string, choices = {}) =>
    call('labels.table', {
      file: write(join(folder, 'table.csv'), text),
      as: 'label',
      apply: true,
      ...choices,
    });
  await call('questions.add', { name: 'blurred', isTag: true });
  const species = 'path,label\ndaisy-0.png,roses\ndaisy-1.png,daisy';
  const preview = await read(species, { apply: false });
  expect(preview).toMatchObject({ question: 'species', labelled: 2, replaced: 1 });
  expect(answers()).toEqual({ 'species: daisy': 2, 'species: roses': 2 });
  expect((await read(species)).account).toEqual(preview.account);
  await read('path,label\ndaisy-0.png,wilted');
  await read('path,label\ndaisy-0.png,yes', { question: 'blurred' });
  await expect(read(species, { question: 'blurred' })).rejects.toThrow('cannot take the class "roses"');
  expect(answers()).toEqual({
    'species: daisy': 1,
    'species: roses': 3,
    'condition: wilted': 1,
    'blurred: yes': 1,
  });
});

test('names that differ in case are one, unless the user keeps them apart', async () => {
  const { call, add, file, folder } = await openProject();
  await add(digitFolder({ Metal: 1 }, 1), 'label');
  const sources = [digitFolder({ metal: 2, Aa: 3, aa: 4 }, 1)];
  await call('import.run', { sources, folders: 'label', assume: { 'similar-classes': 'keep' } });
  const readTags = (text: string) =>
    call('labels.table', {
      file: write(join(folder, 'tags.csv'), text),
      as: 'label',
      apply: true,
      tags: true,
    });
  await readTags('path,tags\nAa/Aa-0.png,Sea\naa/aa-0.png,sea');
  await expect(readTags('path,Sky,sky\nAa/Aa-0.png,1,0\naa/aa-0.png,0,1')).rejects.toThrow('name one tag');
  expect(answersIn(file)).toEqual({ 'class: Metal': 2, 'class: Aa': 1, 'class: aa': 1, 'Sea: yes': 2 });
});

test('a project whose one question is a tag gets another for its folders', async () => {
  const { call, add, file } = await openProject();
  await call('questions.add', { name: 'blurred', isTag: true });
  await add(digitFolder({ daisy: 1, roses: 7 }, 1), 'label');
  expect(answersIn(file)).toEqual({ 'class: daisy': 1, 'class: roses': 1 });
});

test('in format 3, the folders mean what they meant first, though they were written again elsewhere', async () => {
  const { call, scans, file, session } = await flowers();
  await call('import.run', { sources: [scans], folders: 'label', question: 'condition' });
  await session.close();
  const db = new Database(file);
  db.exec('ALTER TABLE roots DROP COLUMN meanings');
  importQuestions(db);
  db.close();
  write(join(scans, 'daisy', 'new.png'), digitPng(1, 9));
  expect(cliJson('import', file, scans, '--folders', 'label')).toMatchObject({
    questions: ['species'],
    answers: { added: 1, replaced: 0, removed: 0 },
  });
});

test('a second annotated folder gets its own annotations, in their question, as one step', async () => {
  const { call, add, file, summary } = await openProject();
  const monday = await annotatedTrays(2, 0, 'monday');
  await add(monday);
  await call('questions.add', { name: 'condition' });
  await call('regions.cut', { source: { kind: 'annotations', from: monday, question: 'kind' } });
  const tuesday = await annotatedTrays(2, 2, 'tuesday');
  expect(await add(tuesday)).toMatchObject({
    skipped: [],
    questions: ['kind'],
    warnings: [{ code: 'annotations' }],
  });
  expect(answersIn(file)).toEqual({ 'kind: berry': 8, 'kind: leaf': 8 });
  expect((await summary()).regions?.regions).toBe(16);

  await call('history.undo', {});
  await call('import.run', { sources: [tuesday], folders: 'ignore', assume: { annotations: 'ignore' } });
  expect(answersIn(file)).toEqual({ 'kind: berry': 4, 'kind: leaf': 4 });
  expect((await summary()).regions?.regions).toBe(8 + 12);
});

test('a folder that is dropped on a browser again is the same folder, and another of its name is not', async () => {
  const { add, call, file, summary } = await openProject();
  const upload = (folder: string) => {
    const copy = join(uploadsFolder(), randomUUID(), 'scans');
    cpSync(folder, copy, { recursive: true });
    return copy;
  };
  const scans = digitFolder({ daisy: 1, roses: 7 }, 3);
  await add(upload(scans), 'label');
  expect(await call('import.watch', {})).toMatchObject({ folders: [], copies: [{ name: 'scans' }] });
  renameSync(join(scans, 'daisy', 'daisy-0.png'), join(scans, 'roses', 'daisy-0.png'));
  write(join(scans, 'roses', 'new.png'), digitPng(7, 9));
  expect(await add(upload(scans), 'label')).toMatchObject({ imported: 1, moved: 1, unchanged: 5 });
  expect(answersIn(file)).toEqual({ 'class: daisy': 2, 'class: roses': 5 });

  const other = upload(digitFolder({ daisy: 4, roses: 0 }, 3));
  expect(await add(other, 'label')).toMatchObject({ imported: 6, updated: 0, replaced: 0, missing: 0 });
  expect(await summary()).toMatchObject({ missing: 0, counts: { labelled: 13 } });
});

test('a model and a project are told by their contents', async () => {
  const { call, folder, file, scans } = await flowers();
  const model = write(join(folder, 'labels.json'), '{\n  "format": "skewmix-model", "version": 3');
  const table = write(join(folder, 'model.json'), '[{"path": "daisy-0.png", "label": "skewmix-model"}]');
  const backup = join(folder, 'old.backup');
  copyFileSync(file, backup);
  const namedAsProject = join(folder, 'photos.skewmix');
  mkdirSync(namedAsProject);
  const files = await call('import.identify', { paths: [model, table, backup, scans, namedAsProject] });
  expect(files.map(({ kind }) => kind)).toEqual(['model', 'table', 'project', 'images', 'images']);
  await expect(call('labels.table', { file: model, as: 'label', apply: false })).rejects.toThrow(
    'it is a saved model',
  );
});
