// Ends the Electron app itself at bad moments. Requests go through the window's own bridge.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { type ElectronApplication, expect } from '@playwright/test';
import Database from 'better-sqlite3';
import type { DesktopBridge } from '../../src/api/requests';
import { digitFolder, fixture, root, scratchFolder } from '../support/files';
import { request } from './bridge';
import { test } from './fixtures';
import type { App } from './hosts';

declare const desktop: DesktopBridge;

test.skip(({ host }) => host !== 'electron');

function isRunning(pid: number) {
  try {
    // A process that has ended stays listed until it is reaped, which a container may never do.
    return process.platform === 'linux'
      ? !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Kills the main process alone. Its helpers must follow by themselves. */
async function kill({ electron }: App) {
  const [main, ...helpers] = await (electron as ElectronApplication).evaluate(({ app }) => [
    process.pid,
    ...app.getAppMetrics().map(({ pid }) => pid),
  ]);
  process.kill(main, 'SIGKILL');
  await expect.poll(() => helpers.filter(isRunning)).toEqual([]);
}

/** Has the app kill itself inside a transaction, just after it has stored the working copy of one image more than `count`. */
const dieWhileStoring = ({ electron }: App, count: number) =>
  (electron as ElectronApplication).evaluate(
    (_electron, { manifest, count }) => {
      const Sqlite = process.getBuiltinModule('node:module').createRequire(manifest)('better-sqlite3');
      const statements = Object.getPrototypeOf(new Sqlite(':memory:').prepare('SELECT 1'));
      const { run } = statements;
      statements.run = function (this: { source: string }, ...values: unknown[]) {
        const result = run.apply(this, values);
        if (/INTO copies/.test(this.source) && count-- === 0) process.kill(process.pid, 'SIGKILL');
        return result;
      };
    },
    { manifest: join(root, 'package.json'), count },
  );

const beginEndlessFit = ({ page }: App) =>
  page.evaluate(
    () =>
      new Promise((resolve, reject) => {
        desktop.subscribe(
          (event) => event.type === 'activities' && event.activities[0]?.stage === 'Fitting' && resolve(null),
        );
        desktop
          .send('runs.fit', { settings: { recipe: 'paper', tolerance: 0, maxIterations: 1e6 } })
          .then(reject);
      }),
  );

function soundColumn(file: string, sql: string) {
  const db = new Database(file);
  try {
    expect(db.pragma('integrity_check', { simple: true })).toBe('ok');
    expect(db.pragma('foreign_key_check')).toEqual([]);
    return db.prepare(sql).pluck().all();
  } finally {
    db.close();
  }
}

const LABELS = 'SELECT name FROM items LEFT JOIN classes ON classes.id = label ORDER BY items.id';

test('kills in an import, in labelling and in a fit lose nothing, and a quit leaves no partial export', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'killed.skewmix');
  const few = digitFolder({ a: 1, b: 7 }, 10);
  const many = digitFolder({ a: 1, b: 7, c: 3, d: 4, e: 5 }, 40, 10);
  const importing = (folder: string) => ({ sources: [folder], folders: 'label' });

  let app = await start();
  await request(app.page, 'project.open', { file, create: true });
  await request(app.page, 'import.run', importing(few));
  const firstLabels = soundColumn(file, LABELS);
  await dieWhileStoring(app, 180);
  await expect(request(app.page, 'import.run', importing(many))).rejects.toThrow(/closed|crashed/);
  const kept = soundColumn(file, LABELS);
  expect(kept.length).toBeLessThan(220);
  expect(kept.slice(0, 20)).toEqual(firstLabels);
  expect(soundColumn(file, 'SELECT count(*) FROM copies JOIN sources USING (item)')).toEqual([kept.length]);

  app = await start(file);
  expect(await request(app.page, 'import.run', importing(many))).toMatchObject({
    imported: 220 - kept.length,
    skipped: [],
  });
  const [classId] = soundColumn(file, "SELECT id FROM classes WHERE name = 'e'");
  let acknowledged = 0;
  const labelling = (async () => {
    for (; acknowledged < 220; acknowledged++)
      await request(app.page, 'labels.set', { ids: [acknowledged + 1], classId });
  })().catch(() => {});
  await expect.poll(() => acknowledged, { intervals: [10] }).toBeGreaterThan(3);
  await kill(app);
  await labelling;
  const labels = soundColumn(file, LABELS);
  expect(labels.slice(0, acknowledged)).toEqual(Array(acknowledged).fill('e'));

  app = await start(file);
  await beginEndlessFit(app);
  await kill(app);
  expect([soundColumn(file, LABELS), soundColumn(file, 'SELECT id FROM runs')]).toEqual([labels, []]);

  app = await start(file);
  await request(app.page, 'history.undo', {});
  expect(soundColumn(file, LABELS)).not.toEqual(labels);
  const electron = app.electron as ElectronApplication;
  // Quits as the menu does, at the moment when the export has made its hidden file.
  await electron.evaluate(({ app }) => {
    const files = process.getBuiltinModule('node:fs/promises');
    const { open } = files;
    files.open = async (path, flags) => {
      const handle = await open(path, flags);
      if (String(path).endsWith('.partial')) {
        await new Promise((quitting) => app.once('will-quit', () => setTimeout(quitting, 300)).quit());
      }
      return handle;
    };
  });
  const exited = once(electron.process(), 'exit');
  await request(app.page, 'export.write', { format: 'csv', out: join(dirname(file), 'out.csv') }).catch(
    () => {},
  );
  expect((await exited)[0]).toBe(0);
  expect(readdirSync(dirname(file))).toEqual(['killed.skewmix']);
});

test('a kill in a migration leaves the old project whole, and the next start migrates it', async ({
  start,
  home,
}) => {
  const file = join(scratchFolder(), 'old.skewmix');
  copyFileSync(fixture('version-1', 'project.skewmix'), file);
  const original = readFileSync(file);
  const labels = soundColumn(file, LABELS);
  // While this reader is there, the migration can begin but cannot commit.
  const reader = new Database(file).exec('BEGIN; SELECT * FROM items');
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const migrating = spawn(createRequire(__filename)('electron'), [...flags, root, file], {
    env: { ...process.env, SKEWMIX_HOME: home },
    stdio: 'ignore',
  });
  try {
    await expect.poll(() => existsSync(`${file}-journal`), { intervals: [50] }).toBe(true);
  } finally {
    migrating.kill('SIGKILL');
  }
  await once(migrating, 'exit');
  reader.close();
  expect(readFileSync(file).equals(original)).toBe(true);

  const { page } = await start(file);
  expect(await request(page, 'app.state', {})).toMatchObject({
    project: { counts: { items: 24 }, runs: { length: 2 } },
  });
  expect(soundColumn(file, LABELS)).toEqual(labels);
  expect(readFileSync(`${file}.v1.backup`).equals(original)).toBe(true);
});
