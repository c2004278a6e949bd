import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { projectsFolder, settingsFolder } from '../../../src/main/home/places';
import { MIGRATIONS } from '../../../src/main/store/migrations';
import { Project } from '../../../src/main/store/project/project';
import { fixture, root, scratchFolder } from '../../support/files';

test.each(['items', 'fields', 'imports', 'feature_chunks'])(
  'a project without its table %s is called damaged',
  (table) => {
    const file = join(scratchFolder(), 'test.skewmix');
    Project.open(file, true).close();
    new Database(file).exec(`DROP TABLE ${table}`).close();
    expect(() => Project.open(file)).toThrow(`is damaged: its table "${table}" is missing`);
  },
);

test('one statement serves for rows and for a column', () => {
  const project = Project.open(join(scratchFolder(), 'test.skewmix'), true);
  onTestFinished(() => project.close());
  const sql = 'SELECT 7 AS n';
  expect([project.column(sql), project.all(sql), project.column(sql), project.one(sql)]).toEqual([
    [7],
    [{ n: 7 }],
    [7],
    { n: 7 },
  ]);
});

test('a migration still shuts other writers out after it has made its backup', () => {
  const file = join(scratchFolder(), 'old.skewmix');
  copyFileSync(fixture('version-1', 'project.skewmix'), file);
  const script = `try { new (require('better-sqlite3'))(process.argv[1], { timeout: 0 }).exec('BEGIN IMMEDIATE') } catch ({ code }) { console.log(code) }`;
  let outcome = '';
  const tryToWrite = () => {
    outcome ||=
      spawnSync(process.execPath, ['-e', script, file], { cwd: root, encoding: 'utf8' }).stdout.trim() ||
      'let in';
  };
  Project.open(file, false, [...MIGRATIONS, [tryToWrite]]).close();
  expect(outcome).toBe('SQLITE_BUSY');
  expect(readdirSync(dirname(file))).toEqual(['old.skewmix', 'old.skewmix.v1.backup']);
});

test.each(['relative/home', ''])('with SKEWMIX_HOME="%s", every place is an absolute path', (home) => {
  vi.stubEnv('SKEWMIX_HOME', home);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect([settingsFolder(), projectsFolder()].map(isAbsolute)).toEqual([true, true]);
});
