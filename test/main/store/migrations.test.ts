// What users have stored must keep opening. The fixtures under version-1 are never made again.
import { chmodSync, copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadModel } from '../../../src/main/formats/model-file/model-file';
import { MIGRATIONS } from '../../../src/main/store/migrations';
import { Project } from '../../../src/main/store/project/project';
import { UserError } from '../../../src/model/user-error';
import { openProject } from '../../support/backend';
import { digitFolder, fixture, readCsv, readJson, scratchFolder, write } from '../../support/files';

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
    await project.call('export.predictions', { model, sources: [digitFolder({ one: 1, seven: 7 }, 12)], out });
    const [found, stored] = [readCsv(out), readCsv(await project.exportAs('csv', { run }))];
    for (const [i, row] of stored.entries()) expect(Number(found[i].p_one)).toBeCloseTo(Number(row.p_one), 3);
  }
  await project.call('history.undo', {});
  expect((await project.summary()).counts).toMatchObject({ items: 24, labelled: 24, truth: 0 });
});

test('a migration follows a backup, and one that fails changes nothing', () => {
  const file = versionOne();
  const before = readFileSync(file);
  expect(() => Project.open(file, false, [...MIGRATIONS, [(db) => db.exec('DELETE FROM edits; SELECT nonsense')]])).toThrow(
    'Could not open',
  );
  expect(readFileSync(file).equals(before)).toBe(true);
  const project = Project.open(file, false, [...MIGRATIONS, [(db) => db.exec('ALTER TABLE items ADD note TEXT')]]);
  expect(project.column('SELECT note FROM items')).toHaveLength(24);
  project.close();
  expect(readFileSync(`${file}.v1.backup`).equals(before)).toBe(true);
});

test('a newer project, another database and a file that is neither are refused and left untouched', () => {
  const [newer, other] = [versionOne(), join(scratchFolder(), 'other.db')];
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
  expect(() => loadModel({ ...readJson(fixture('version-1', 'model.json')), version: 999 }, 'It')).toThrow('newer version');
  let refused = 0;
  const property = fc.property(
    fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
    fc.jsonValue({ maxDepth: 1 }),
    (trail, value) => {
      const model = JSON.parse(original);
      let [parent, key] = [{ model } as Record<string, object>, 'model'];
      for (const step of trail) {
        const keys = typeof parent[key] === 'object' ? Object.keys(parent[key] ?? {}) : [];
        if (keys.length > 0) [parent, key] = [parent[key] as Record<string, object>, keys[step % keys.length]];
      }
      parent[key] = value as object;
      try {
        loadModel(model, 'It');
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        refused++;
      }
    },
  );
  fc.assert(property, { numRuns: 300 });
  expect(refused).toBeGreaterThan(150);
});
