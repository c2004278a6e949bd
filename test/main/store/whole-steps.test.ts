import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { accountText } from '../../../src/api/accounts';
import { ASK_FIRST } from '../../../src/api/losses';
import { answer } from '../../../src/main/handlers/dispatch';
import { ifImportStops } from '../../../src/main/import/regions/cut';
import { Step } from '../../../src/main/store/history/writer';
import { openProject } from '../../support/backend';
import { bin, cli, cliJson } from '../../support/cli';
import { everything, listItems } from '../../support/items';
import { speckledFolder } from '../../support/speckles';

const tilesOf = (side: number) => ({ source: { kind: 'tiles' as const, side } });

/** Pictures of 64 pixels a side, in tiles of 16, every one labelled. */
async function labelledTiles(pictures: number) {
  const opened = await openProject();
  const { add, call, session } = opened;
  await add(await speckledFolder(pictures));
  await call('regions.cut', tilesOf(16));
  const ids = listItems(session.project).map(({ id }) => id);
  await call('labels.set', { ids, classId: await call('classes.add', { name: 'a' }) });
  return { ...opened, ids, before: everything(session.project) };
}

/** Starts a command, and resolves once `hasBegun`, with a read of the project still holding off the next write. */
async function caughtHalfWay({ session }, hasBegun: string, ...args: string[]) {
  const child = spawn(process.execPath, [bin, ...args], { stdio: 'ignore' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  const { project } = session;
  while (child.exitCode === null) {
    project.run('BEGIN');
    if (project.one(hasBegun)) return { child, exited, letGo: () => project.run('COMMIT') };
    project.run('COMMIT');
    await setTimeout(1);
  }
  throw new Error('It ended before it could be caught.');
}

const HAS_NEW_TILES = 'SELECT 1 FROM items WHERE w = 24';

async function killHalfWay(opened, hasBegun: string, ...args: string[]) {
  const { child, exited, letGo } = await caughtHalfWay(opened, hasBegun, ...args);
  child.kill('SIGKILL');
  // At once, or this session would come upon the step first.
  letGo();
  await opened.session.close();
  await exited;
}

test('a cut of 640 labelled tiles that is killed is taken back when the project next opens', async () => {
  const opened = await labelledTiles(40);
  const { file, folder, before } = opened;
  await killHalfWay(opened, HAS_NEW_TILES, 'regions', file, '--tiles', '24');
  // An undo that is meant for the cut must not take the labels.
  const { stdout, stderr } = cli('undo', file);
  expect(stderr).toContain('A step did not finish: cut tiles. It has been taken back');
  expect(stdout).toBe('Undid: cut tiles.\n');
  const { session, summary } = await openProject(file);
  expect(everything(session.project)).toEqual(before);
  expect(await summary()).toMatchObject({
    undo: 'label 640 items “a”',
    redo: null,
    counts: { labelled: 640 },
  });
  expect(readdirSync(folder)).toEqual(['test.skewmix']);
});

test('a cut that another program is still writing is left alone, and gives its account', async () => {
  const opened = await labelledTiles(12);
  const { session, file, summary } = opened;
  const { exited, letGo } = await caughtHalfWay(opened, HAS_NEW_TILES, 'regions', file, '--tiles', '24');
  session.settleSteps();
  letGo();
  expect([(await exited)[0], session.abandoned, (await summary()).counts.items]).toEqual([0, [], 108]);
  expect(cliJson('undo', file).answers).toEqual({ added: 192, replaced: 0, removed: 0 });
  const cleared = cliJson('regions', file, '--clear');
  expect(cleared).toMatchObject({ answers: { removed: 192 }, warnings: [{ code: 'answers-removed' }] });
});

test('a cut that is cancelled or declined leaves no trace, and what could be redone still can be', async () => {
  const { call, session, summary, before } = await labelledTiles(12);
  await call('classes.add', { name: 'b' });
  await call('history.undo', {});
  const cutting = call('regions.cut', tilesOf(24));
  while (!session.project.one(HAS_NEW_TILES)) await new Promise(setImmediate);
  session.cancel('import');
  await expect(cutting).rejects.toThrow('Cancelled');
  expect(everything(session.project)).toEqual(before);
  const refusal = await answer(session, 'regions.cut', { ...tilesOf(24), [ASK_FIRST]: true });
  expect('error' in refusal && refusal.needsConsent && accountText(refusal.needsConsent, 'planned')).toBe(
    'It removes 192 labels.',
  );
  expect(everything(session.project)).toEqual(before);
  expect(await summary()).toMatchObject({ undo: 'label 192 items “a”', redo: 'add “b”' });
});

test.skipIf(process.platform === 'win32')(
  'a cut that fills the disk loses no answer, and says what is so',
  async () => {
    const { session, file, before } = await labelledTiles(12);
    await session.close();
    const blocks = Math.ceil(statSync(file).size / 512) + 200;
    const limited = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`;
    const child = spawn('sh', ['-c', limited, 'sh', process.execPath, bin, 'regions', file, '--tiles', '24']);
    const said = (await child.stderr.toArray()).join('');
    expect(said).toContain('the disk is full');
    const reopened = await openProject(file);
    const wasStuck = reopened.session.abandoned.length > 0;
    expect(said).toContain(wasStuck ? 'It is half done' : 'What was saved before is unchanged');
    expect(everything(reopened.session.project)).toEqual(before);
  },
);

test('a step that fails is kept if labels were given to its new items, and says so', async () => {
  const { call, session, summary, ids } = await labelledTiles(1);
  const { project } = session;
  const failAfterLabelling = (chosen: (added: number) => number) => {
    const step = new Step(project, 'long');
    return step.whole(new AbortController().signal, async () => {
      const added = step.write(() => project.run("INSERT INTO items (path) VALUES ('new')"));
      await expect(call('history.undo', {})).rejects.toThrow('has not finished');
      await call('labels.set', { ids: [chosen(added)], classId: 1, as: 'check' });
      throw new Error('it broke');
    });
  };
  await expect(failAfterLabelling(() => ids[0])).rejects.toThrow(/^it broke$/);
  expect((await summary()).counts.items).toBe(16);
  await expect(failAfterLabelling((added) => added)).rejects.toThrow('What it had saved is kept');
  expect((await summary()).counts.items).toBe(17);
  expect(project.column("SELECT count(*) FROM answers WHERE source = 'check'")).toEqual([2]);
});

test('a killed import into a cut project leaves no whole picture among the tiles', async () => {
  const opened = await labelledTiles(2);
  const more = await speckledFolder(12, 100);
  await killHalfWay(
    opened,
    "SELECT 1 FROM items WHERE path LIKE 'speckles-100/%#%'",
    'import',
    opened.file,
    more,
  );
  const { call, session, add, summary } = await openProject(opened.file);
  expect(everything(session.project)).toEqual(opened.before);
  expect(await call('history.abandoned', {})).toEqual([expect.stringContaining('It has been taken back')]);
  await add(more);
  expect((await summary()).counts.items).toBe(14 * 16);
});

test('an import of whole pictures that never ended keeps what it had read, and says so once', async () => {
  const { session, file, folder } = await openProject();
  const copy = join(folder, 'copy.skewmix');
  // A copy of the file between two of its writes is what a kill would leave.
  const step = new Step(session.project, 'import “scans”');
  const save = async () => {
    step.write(() => session.project.run("INSERT INTO items (path) VALUES ('read')"));
    copyFileSync(file, copy);
  };
  await step.whole(new AbortController().signal, save, ifImportStops(session.project));
  const { stdout, stderr } = cli('info', copy, '--json');
  expect(stderr).toContain('A step did not finish: import “scans”. What it had saved is kept.');
  expect(JSON.parse(stdout).items).toBe(1);
  expect([cli('info', copy).stderr, cli('info', file).stderr]).toEqual(['', '']);
});
