import { closeSync, openSync, readFileSync, rmSync, statSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { Damaged } from '../../../src/api/errors';
import { recoveryText } from '../../../src/api/projects';
import { deleteSafetyCopies } from '../../../src/main/store/recovery/safety-copy';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitFolder, digitPng, fixture, scratchFolder, versionTwo, write } from '../../support/files';

const PAGE = 4096;

async function workedOn() {
  const project = await openProject();
  const images = digitFolder({ one: 1, seven: 7 }, 10);
  await project.add(images, 'label');
  await project.call('fields.add', { source: { kind: 'pattern', pattern: '(?<nth>\\d+)' } });
  await project.call('labels.fix', { fixes: [{ id: 1, name: 'odd' }] });
  await project.call('labels.set', { ids: [2], classId: 2, as: 'truth' });
  await project.call('labels.exclude', { ids: [1], excluded: true });
  await project.call('items.remove', { ids: [3] });
  await project.fit({ recipe: 'plain', size: { rows: 4, cols: 4 }, families: ['normal'] });
  const before = await project.rows();
  await project.call('project.close', {});
  async function recovered(file = project.file) {
    const recovery = await project.call('project.recover', {
      file,
      out: join(scratchFolder(), 'new.skewmix'),
    });
    await project.call('project.open', { file: recovery.out, remember: false });
    const rows = await project.rows();
    await project.call('project.close', {});
    return { ...recovery, rows, codes: recovery.warnings.map(({ code }) => code) };
  }
  const work = before.map(({ path, label, truth, excluded, nth }) => ({ path, label, truth, excluded, nth }));
  return { ...project, images, before, work, recovered, bytes: readFileSync(project.file) };
}

function wipe(file: string, page: number) {
  const handle = openSync(file, 'r+');
  writeSync(handle, Buffer.alloc(PAGE), 0, PAGE, page * PAGE);
  closeSync(handle);
}

test('whichever page is lost, and wherever the file is cut, all of the work comes back', async () => {
  const { call, file, bytes, work, before, recovered } = await workedOn();
  expect(await recovered()).toMatchObject({ rows: before, lost: 0, codes: ['lost-history'] });
  const damages = [
    ...range(bytes.length / PAGE).map((page) => () => wipe(file, page)),
    ...[0, 100, bytes.length / 2, bytes.length - PAGE, bytes.length - 100].map(
      (length) => () => truncateSync(file, length),
    ),
  ];
  for (const damage of damages) {
    write(file, bytes);
    damage();
    const damaged = readFileSync(file);
    const recovery = await recovered();
    expect(recovery).toMatchObject({ rows: work, items: 19, labelled: 18, lost: 0 });
    expect(recovery.runs + recovery.runsLost).toBe(1);
    expect(recovery.codes.includes('lost-runs')).toBe(recovery.runsLost > 0);
    expect(readFileSync(file).equals(damaged)).toBe(true);
  }
  for (const length of [0, bytes.length - PAGE]) {
    write(file, bytes.subarray(0, length));
    await expect(call('project.open', { file })).rejects.toBeInstanceOf(Damaged);
  }
  // Under another name, the project's id leads to its safety copy.
  expect(await recovered(write(`${file}.copy`, bytes.subarray(0, -PAGE)))).toMatchObject({
    rows: work,
    lost: 0,
  });
});

test('an original that is gone or is another picture is reported as lost, and gives its label to no other', async () => {
  const { call, file, images, recovered } = await workedOn();
  truncateSync(file, 0);
  rmSync(join(images, 'one', 'one-4.png'));
  write(join(images, 'one', 'one-5.png'), digitPng(7, 50));
  const { warnings, ...recovery } = await recovered();
  expect(recovery).toMatchObject({ items: 17, lost: 2, labels: 18, labelsLost: 2, runsLost: 1 });
  expect(warnings[0].message).toMatch(/^2 images with 2 labels .*one-4\.png, scans\/one\/one-5\.png\./);
  await expect(call('project.recover', { file, out: file })).rejects.toThrow('exists already');
  await expect(recovered(write(`${file}.txt`, 'hello'))).rejects.toThrow('Nothing can be read');
});

test('a project of format 2, which has no safety copy, gives up what can be read of it', async () => {
  const { recovered } = await workedOn();
  const whole = await recovered(versionTwo());
  const cut = versionTwo();
  const holed = versionTwo();
  truncateSync(cut, statSync(cut).size - PAGE);
  expect(await recovered(cut)).toMatchObject({ items: whole.items, labelled: whole.labelled, lost: 0 });
  const db = new Database(holed);
  const page = db
    .prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'classes'")
    .pluck()
    .get() as number;
  db.close();
  wipe(holed, page - 1);
  expect(await recovered(holed)).toMatchObject({
    labelled: whole.labelled,
    codes: expect.arrayContaining(['lost-records']),
  });
});

/** Two questions with a run each, a run that was deleted, a tag, and a colleague's labels. */
async function shared() {
  const project = await openProject();
  const { call, file, fit } = project;
  const quick = { recipe: 'plain', size: { rows: 4, cols: 4 }, families: ['normal'] };
  await project.add(digitFolder({ one: 1, seven: 7 }, 6));
  const theirs = await openProject((await call('project.duplicate', { file, name: 'theirs' })).file);
  await theirs.call('labels.fix', { fixes: [{ id: 12, name: 'seven' }] });
  await theirs.call('project.close', {});
  const fixes = (ids: number[], first: string, second: string) => ({
    fixes: ids.map((id) => ({ id, name: id <= 6 ? first : second })),
  });
  await call('labels.fix', fixes([1, 2, 3, 7, 8, 9], 'one', 'seven'));
  await call('runs.delete', { run: (await fit(quick)).run });
  await fit(quick);
  await call('project.merge', { file: theirs.file, apply: true, author: 'Ann' });
  await call('questions.rename', { id: 1, name: 'digit' });
  await call('questions.add', { name: 'shape' });
  await call('labels.fix', fixes([2, 3, 4, 8, 9, 10], 'straight', 'bent'));
  await fit(quick);
  await call('questions.add', { name: 'faint', isTag: true });
  await call('tags.toggle', { tag: (await project.summary()).question.id, ids: [5] });
  await call('project.close', {});
  return project;
}

/** What a recovered project starts afresh: its history, and what can be worked out again. */
const NOT_CARRIED = [
  'steps',
  'changes',
  'chunks',
  'versions',
  'caches',
  'extractors',
  'feature_chunks',
  'sqlite_sequence',
];

function tablesOf(file: string) {
  const db = new Database(file, { readonly: true });
  const names = db.prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  const tables = names
    .filter((name) => !NOT_CARRIED.includes(name))
    .map((name) => [
      name,
      db
        .prepare(`SELECT * FROM ${name}`)
        .all()
        .map((row) => JSON.stringify(row))
        .sort(),
    ]);
  db.close();
  return Object.fromEntries(tables);
}

const withHeader = (file: string, fill: number, from = 0, to = 100) =>
  write(join(scratchFolder(), 'copy.skewmix'), readFileSync(file).fill(fill, from, to));

test('whatever becomes of the first 100 bytes, every table comes back, with no safety copy', async () => {
  const { call, file } = await shared();
  deleteSafetyCopies(file);
  const whole = tablesOf(file);
  // All of it, the file's mark, the size of a page, the file's size, the kind of schema, the encoding and the format.
  const parts = [
    [0, 100],
    [0, 16],
    [16, 18],
    [28, 32],
    [44, 48],
    [56, 60],
    [60, 64],
  ];
  for (const [from, to] of parts)
    for (const fill of [0, 7]) {
      const recovery = await call('project.recover', { file: withHeader(file, fill, from, to) });
      expect(tablesOf(recovery.out)).toEqual(whole);
      expect(recovery).toMatchObject({
        labelled: 10,
        questions: [
          { name: 'digit', labels: 7 },
          { name: 'shape', labels: 6 },
          { name: 'faint', labels: 1 },
        ],
      });
      expect(recoveryText(recovery)).toBe(
        'Recovered 12 items, 14 labels for 3 questions and 2 runs. No item, label or run was lost.',
      );
    }
  for (const damaged of [withHeader(file, 0), withHeader(file, 7, 16, 18), withHeader(file, 7, 44, 48)])
    await expect(call('project.open', { file: damaged })).rejects.toBeInstanceOf(Damaged);
});

test('the format of an older project is told from its tables, and another database is not taken for a project', async () => {
  const { call } = await openProject();
  for (const old of [fixture('version-1', 'project.skewmix'), versionTwo()]) {
    const { out: _, ...whole } = await call('project.recover', { file: withHeader(old, 0, 0, 0) });
    expect(whole.runs).toBeGreaterThan(0);
    const file = withHeader(old, 0);
    await expect(call('project.open', { file })).rejects.toBeInstanceOf(Damaged);
    expect(await call('project.recover', { file })).toMatchObject({ ...whole, runsLost: 0 });
  }
  const other = join(scratchFolder(), 'other.skewmix');
  new Database(other).exec('CREATE TABLE items (id)').close();
  await expect(call('project.open', { file: other })).rejects.toThrow('not a Skewmix project');
  await expect(call('project.recover', { file: other })).rejects.toThrow('Nothing can be read');
});

test('lost answers to every question are made up from the labels that they came to', async () => {
  const { call, file } = await shared();
  deleteSafetyCopies(file);
  const db = new Database(file);
  const page = db
    .prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'answers'")
    .pluck()
    .get() as number;
  db.close();
  wipe(file, page - 1);
  const { questions, warnings } = await call('project.recover', { file });
  expect(questions.map(({ labels }) => labels)).toEqual([7, 6, 1]);
  expect(warnings.map(({ code }) => code)).toContain('lost-records');
});

test('a deleted project is offered for recovery, and its runs are counted as lost; a renamed one is not', async () => {
  const { call, folder, file: first } = await shared();
  const gone = async () => (await call('app.state', {})).gone.filter(({ file }) => file.startsWith(folder));
  await call('project.open', { file: first });
  await call('project.close', {});
  const { file } = await call('project.rename', { file: first, name: 'second' });
  expect(await gone()).toEqual([]);
  await expect(call('project.open', { file: first })).rejects.not.toBeInstanceOf(Damaged);

  const { settings } = tablesOf(file);
  rmSync(file);
  expect(await gone()).toEqual([{ file, name: 'second' }]);
  for (const command of ['info', 'open'])
    expect(cli(command, file).stderr).toMatch(/safety copy.*"skewmix recover"/);
  const recovery = cliJson('recover', file, '--out', join(scratchFolder(), 'new.skewmix'));
  expect(recovery).toMatchObject({ items: 12, labels: 14, labelsLost: 0, runs: 0, runsLost: 2 });
  expect(tablesOf(recovery.out).settings).toEqual(settings);
  expect(recoveryText(recovery)).toMatch(/Lost: 2 runs\.$/);
  expect(await gone()).toEqual([]);
});
