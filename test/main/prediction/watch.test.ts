import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openProject } from '../../support/backend';
import { bin, cli } from '../../support/cli';
import { digitFolder, digitPng, readCsv, write } from '../../support/files';

const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 100 });

async function fitted() {
  const project = await openProject();
  const scans = digitFolder({ one: 1, seven: 7 }, 10);
  await project.add(scans, 'label');
  await project.fit({ folds: 0 });
  return { ...project, scans };
}

test('a watch waits for whole files, and after a kill loses and repeats none', async () => {
  const { exportAs, folder } = await fitted();
  const model = await exportAs('model');
  const inbox = join(folder, 'inbox');
  const args = ['predict', model, inbox, '--out', join(inbox, 'out.csv'), '--watch'];
  const out = args[4];
  const rows = () =>
    existsSync(out) ? readCsv(out).map(({ path, predicted }) => `${path} ${predicted}`) : [];
  let said = '';
  function start() {
    const child = spawn(process.execPath, [bin, ...args], { detached: true });
    child.stderr.on('data', (text) => {
      said += text;
    });
    const kill = () =>
      child.exitCode === null && child.signalCode === null && process.kill(-child.pid, 'SIGKILL');
    onTestFinished(() => void kill());
    return () => Promise.all([once(child, 'close'), kill()]);
  }
  const seven = digitPng(7, 20);
  write(join(inbox, 'a.png'), digitPng(1, 20));
  write(join(inbox, '=b.png'), seven.subarray(0, 100));
  const kill = start();
  await eventually(() => expect(said).toContain('Skipped inbox/=b.png'));
  expect(cli(...args).stderr).toContain('Another Skewmix');
  appendFileSync(join(inbox, '=b.png'), seven.subarray(100));
  await eventually(() => expect(rows()).toEqual(['inbox/a.png one', 'inbox/=b.png seven']));
  await kill();

  appendFileSync(out, 'inbox/day 2/c.png,,');
  write(join(inbox, 'day 2', 'c.png'), digitPng(1, 21));
  utimesSync(join(inbox, '=b.png'), 5, 5);
  write(join(inbox, 'a.png'), digitPng(7, 21));
  const killAgain = start();
  await eventually(() => expect(rows().slice(2)).toEqual(['inbox/a.png seven', 'inbox/day 2/c.png one']));
  await killAgain();

  const table = write(join(folder, 'labels.csv'), 'path,label\na.png,one');
  expect(cli('predict', model, inbox, '--out', table, '--watch').stderr).toContain('other columns');
  expect(readFileSync(table, 'utf8')).toBe('path,label\na.png,one');
});

test('a project takes in new files as one step, and predicts them', async () => {
  const { call, scans, summary, rows, session } = await fitted();
  await call('import.watch', {});
  for (const [nth, digit] of [1, 7].entries()) {
    write(join(scans, 'new', `${nth}.png`), digitPng(digit, 20));
    await eventually(async () =>
      expect([(await summary()).counts.items, session.isDoing('import')]).toEqual([21 + nth, false]),
    );
  }
  await call('app.cancel', { kind: 'watch' });
  expect((await rows()).slice(20).map(({ path, label, predicted }) => [path, label, predicted])).toEqual([
    ['scans/new/0.png', '', 'one'],
    ['scans/new/1.png', '', 'seven'],
  ]);
  await call('history.undo', {});
  expect((await summary()).counts.items).toBe(20);
});
