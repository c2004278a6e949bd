// What users have stored must keep opening. The fixtures under version-1 and version-2 are never made again.
import { chmodSync, copyFileSync, existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadModel } from '../../../src/main/formats/model-file/model-file';
import { MIGRATIONS } from '../../../src/main/store/migrations';
import { Project } from '../../../src/main/store/project/project';
import { openModel } from '../../../src/main/tasks';
import { UserError } from '../../../src/model/user-error';
import { openProject } from '../../support/backend';
import {
  digitFolder,
  fixture,
  readCsv,
  readJson,
  scratchFolder,
  versionTwo,
  write,
} from '../../support/files';

function versionOne() {
  const file = join(scratchFolder(), 'old.skewmix');
  copyFileSync(fixture('version-1', 'project.skewmix'), file);
  return file;
}

test('a version-1 project opens whole, and its runs and models still predict', async () => {
  const project = await openProject(versionOne());
  const expected = readCsv(fixture('version-1', 'export.csv'));
  expect(await project.rows()).toMatchObject(expected);
  for (const [model, run] of [
    [fixture('version-1', 'model.json'), 1],
    [2, 2],
  ] as const) {
    const out = join(project.folder, 'predicted.csv');
    await project.call('export.predictions', {
      model,
      sources: [digitFolder({ one: 1, seven: 7 }, 12)],
      out,
    });
    const found = readCsv(out);
    const stored = readCsv(await project.exportAs('csv', { run }));
    for (const [i, row] of stored.entries()) expect(Number(found[i].p_one)).toBeCloseTo(Number(row.p_one), 3);
  }
  await project.call('history.undo', {});
  expect((await project.summary()).counts).toMatchObject({ items: 24, labelled: 24, truth: 0 });
});

test('a version-2 project opens whole, and each undo and redo gives what that release gave', async () => {
  const project = await openProject(versionTwo());
  expect(await project.rows()).toMatchObject(readCsv(fixture('version-2', 'export.csv')));
  expect(readJson(await project.exportAs('model', { run: 2 }))).toEqual(
    readJson(fixture('version-2', 'model.json')),
  );
  const columns = ['path', 'label', 'label_source', 'truth', 'truth_source', 'excluded', 'nth'];
  async function state() {
    const { undo, classes } = await project.summary();
    const { stale } = await project.call('runs.get', { run: 2 });
    const rows = (await project.rows()).map((row) => columns.map((column) => row[column]).join('|'));
    return { undo, classes: classes.map(({ name }) => name), stale, rows };
  }
  const history = readJson(fixture('version-2', 'history.json'));
  for (const _ of [1, 2]) await project.call('history.redo', {});
  for (const expected of history) {
    expect(await state()).toEqual(expected);
    await project.call('history.undo', {});
  }
  for (const expected of history.reverse()) {
    expect(await state()).toEqual(expected);
    await project.call('history.redo', {});
  }
});

test('the items of a version-2 project follow their pictures, and a label from a folder follows the folder', async () => {
  const project = await openProject(versionTwo());
  const folder = digitFolder({ one: 1, seven: 7 }, 12);
  renameSync(join(folder, 'seven', 'seven-5.png'), join(folder, 'one', 'moved.png'));
  await project.call('project.relink', { root: 'scans', location: folder });
  expect(await project.add(folder, 'ignore')).toMatchObject({
    moved: 1,
    updated: 0,
    imported: 2,
    unchanged: 21,
  });
  expect((await project.labels())['scans/one/moved.png']).toBe('seven, crossed');
});

test('in version 2, a path could be imported again after its removal, and undo loses neither picture', async () => {
  const file = versionTwo();
  const db = new Database(file);
  const moveTo = db.prepare(
    "UPDATE items SET path = (SELECT item_row ->> 'path' FROM removed_items WHERE id = ?) WHERE id = ?",
  );
  moveTo.run(4, 32);
  moveTo.run(14, 30);
  db.exec(
    "UPDATE copies SET digest = (SELECT copy_row ->> 'digest' FROM removed_items WHERE id = 14) WHERE item = 30",
  ).close();
  const project = await openProject(file);
  await project.call('history.undo', {});
  expect(await project.labels()).toMatchObject({
    'scans/one/one-3.png (missing 4)': 'one',
    'scans/seven/seven-1.png': 'seven, crossed',
  });
  expect(await project.summary()).toMatchObject({ counts: { items: 27 }, missing: 1 });
});

test('a migration follows a backup, and one that fails changes nothing', () => {
  const file = versionOne();
  const before = readFileSync(file);
  expect(() =>
    Project.open(file, false, [...MIGRATIONS, [(db) => db.exec('DELETE FROM steps; SELECT nonsense')]]),
  ).toThrow('Could not open');
  expect(readFileSync(file).equals(before)).toBe(true);
  const project = Project.open(file, false, [
    ...MIGRATIONS,
    [(db) => db.exec('ALTER TABLE items ADD note TEXT')],
  ]);
  expect(project.column('SELECT note FROM items')).toHaveLength(24);
  project.close();
  expect(readFileSync(`${file}.v1.backup`).equals(before)).toBe(true);
});

test('a newer project, another database and a file that is neither are refused and left untouched', () => {
  const newer = versionOne();
  const other = join(scratchFolder(), 'other.db');
  new Database(newer).exec('PRAGMA user_version = 999').close();
  new Database(other).exec('CREATE TABLE items (id)').close();
  for (const [file, message] of [
    [newer, 'newer version'],
    [other, 'not a Skewmix project'],
    [write(`${other}.txt`, 'hello'), 'not a Skewmix project'],
  ]) {
    const before = readFileSync(file);
    expect(() => Project.open(file, true)).toThrow(message);
    expect(readFileSync(file).equals(before)).toBe(true);
  }
  expect(() => Project.open(`${other}.absent`)).toThrow('There is no project');
  expect(existsSync(`${other}.absent`)).toBe(false);
});

test('a read-only project can be exported but not changed', async () => {
  const file = versionOne();
  chmodSync(file, 0o444);
  const project = await openProject(file);
  expect(await project.rows()).toHaveLength(24);
  await expect(project.call('classes.add', { name: 'x' })).rejects.toThrow('read-only');
  await expect(project.fit()).rejects.toThrow('read-only');
});

test('a model with any part replaced is loaded, or refused in plain words', () => {
  const original = readFileSync(fixture('version-1', 'model.json'), 'utf8');
  expect(() => loadModel({ ...readJson(fixture('version-1', 'model.json')), version: 999 }, 'It')).toThrow(
    'newer version',
  );
  let refused = 0;
  const property = fc.property(
    fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
    fc.jsonValue({ maxDepth: 1 }),
    (trail, value) => {
      const model = JSON.parse(original);
      let parent = { model } as Record<string, object>;
      let key = 'model';
      for (const step of trail) {
        const keys = typeof parent[key] === 'object' ? Object.keys(parent[key] ?? {}) : [];
        if (keys.length > 0) {
          parent = parent[key] as Record<string, object>;
          key = keys[step % keys.length];
        }
      }
      parent[key] = value as object;
      try {
        openModel(loadModel(model, 'It'));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        refused++;
      }
    },
  );
  fc.assert(property, { numRuns: 300 });
  expect(refused).toBeGreaterThan(150);
});
