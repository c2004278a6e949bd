import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { answer } from '../../../src/main/handlers/dispatch';
import { Project } from '../../../src/main/store/project/project';
import type { Channel } from '../../../src/main/workers/channel';
import { entryFile, launchDecoder, nodeRuntime } from '../../../src/main/workers/runtime';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { bin, cliJson } from '../../support/cli';
import { digitFolder, root, scratchFolder, write } from '../../support/files';

const ENDLESS = { recipe: 'paper', tolerance: 0, maxIterations: 1e6 };

/** A real child process, except that `instead` is given any message that holds `trigger`. */
const intercepting =
  (trigger: string, launch: () => Channel, instead: (channel: Channel, message: unknown) => void) =>
  (): Channel => {
    const channel = launch();
    return {
      ...channel,
      send: (message) =>
        JSON.stringify(message).includes(trigger) ? instead(channel, message) : channel.send(message),
    };
  };

const dyingOn = (trigger: string, launch: () => Channel) =>
  intercepting(trigger, launch, (channel) => channel.kill());

test('a decoder that crashes costs that file alone, and a fitter that run alone', async () => {
  const real = nodeRuntime(root);
  const project = await openProject(undefined, {
    root,
    launchDecoder: dyingOn('a-3.png', real.launchDecoder),
    launchWorker: dyingOn('"nig"', () => real.launchWorker('fit-process')),
  });
  expect(await project.add(digitFolder({ a: 1, b: 7 }, 10), 'label')).toMatchObject({
    imported: 19,
    skipped: [{ path: 'scans/a/a-3.png', reason: 'it crashed the image decoder' }],
  });
  await expect(project.fit({ recipe: 'paper', families: ['nig'] })).rejects.toThrow('stopped unexpectedly');
  expect((await project.fit({ recipe: 'paper' })).run).toBe(1);
});

test('a decoder or a fitter that cannot start says why, and no image is blamed', async () => {
  const broken = scratchFolder();
  for (const entry of ['decode-process', 'fit-process'])
    write(entryFile(broken, entry), "require('a-lost-library')");
  const folder = digitFolder({ a: 1, b: 7 }, 10);
  const cause = /could not start a background process \(Cannot find module 'a-lost-library'\)/;
  const project = await openProject(undefined, nodeRuntime(broken));
  await expect(project.add(folder, 'label')).rejects.toThrow(cause);
  const noNode = await openProject(undefined, {
    ...nodeRuntime(root),
    launchDecoder: () => launchDecoder(root, 'no-such-node'),
  });
  await expect(noNode.add(folder)).rejects.toThrow(
    /could not start a background process \(spawn no-such-node/,
  );
  const mended = await openProject(project.file, {
    ...nodeRuntime(root),
    launchWorker: nodeRuntime(broken).launchWorker,
  });
  expect(await mended.add(folder, 'label')).toMatchObject({ imported: 20, skipped: [] });
  await expect(mended.fit({ recipe: 'paper' })).rejects.toThrow(cause);
});

test('a cancelled import keeps what it had and can be finished, and a cancelled fit saves nothing', async () => {
  // Until the cancel, the decoders never answer for the last class, so the import cannot end in any other way.
  let withholding = true;
  const real = nodeRuntime(root);
  const project = await openProject(undefined, {
    ...real,
    launchDecoder: intercepting(
      '9-59.png',
      real.launchDecoder,
      (channel, message) => withholding || channel.send(message),
    ),
  });
  const folder = digitFolder(Object.fromEntries(range(10).map((digit) => [digit, digit])), 60);
  const cancelAt = (stage: string, kind: 'import' | 'fit', least: number) =>
    project.session.subscribe((event) => {
      const activity = event.type === 'activities' ? event.activities[0] : undefined;
      if (activity?.stage === stage && activity.done >= least) project.session.cancel(kind);
    });
  const stop = cancelAt('Importing', 'import', 1);
  const first = await project.add(folder, 'label');
  stop();
  withholding = false;
  expect(first.cancelled).toBe(true);
  expect(first.imported).toBeGreaterThan(0);
  expect(first.imported).toBeLessThan(600);
  expect((await project.summary()).counts).toMatchObject({ items: first.imported, labelled: first.imported });
  expect(await project.add(folder, 'label')).toMatchObject({
    imported: 600 - first.imported,
    unchanged: first.imported,
  });
  cancelAt('Fitting', 'fit', 0);
  await expect(project.fit(ENDLESS)).rejects.toThrow('Cancelled');
  expect((await project.summary()).runs).toEqual([]);
});

test('a full disk is reported, and what was saved stays sound', async () => {
  const { session, add, summary } = await openProject();
  await add(digitFolder({ a: 1 }, 5), 'label');
  session.project.column(`PRAGMA max_page_count = ${session.project.column('PRAGMA page_count')[0]}`);
  expect(
    await answer(session, 'import.run', { sources: [digitFolder({ b: 2 }, 200)], folders: 'label' }),
  ).toMatchObject({
    error: expect.stringContaining('the disk is full'),
  });
  expect((await summary()).counts).toMatchObject({ items: 5, labelled: 5 });
});

test('the app sees what the command line writes to the project that it has open', async () => {
  const project = await openProject();
  await project.add(digitFolder({ a: 1 }, 2));
  const noticed = new Promise<void>((done) =>
    project.session.subscribe(({ type }) => type === 'changed' && done()),
  );
  cliJson('label', project.file, write(join(project.folder, 't.csv'), 'a-1.png,x'));
  await noticed;
  expect(await project.labels()).toEqual({ 'scans/a/a-1.png': 'x' });
});

function soundLabels(file: string) {
  const project = Project.open(file, true);
  expect(project.column('PRAGMA integrity_check')).toEqual(['ok']);
  expect(project.all('PRAGMA foreign_key_check')).toEqual([]);
  expect(
    project.column(
      'SELECT id FROM items WHERE id NOT IN (SELECT item FROM copies) OR id NOT IN (SELECT item FROM sources)',
    ),
  ).toEqual([]);
  expect(project.column('SELECT id FROM runs WHERE id NOT IN (SELECT run FROM run_arrays)')).toEqual([]);
  const labels = project.column<number | null>('SELECT label FROM items ORDER BY id');
  project.close();
  return labels;
}

const KILLS_EACH = 3;

test('kills at random moments of imports, labelling and fits lose nothing that was acknowledged', async () => {
  const random = createRandom(1);
  const folder = digitFolder(Object.fromEntries(range(10).map((digit) => [digit, digit])), 200);
  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [bin, ...args], { stdio: ['ignore', 'pipe', 'ignore'] });
    return { child, exited: once(child, 'exit') };
  };
  const killAfter = async ({ child, exited }: ReturnType<typeof start>, most: number) => {
    await setTimeout(random.uniform() * most);
    child.kill('SIGKILL');
    await exited;
  };

  let file = '';
  for (const _ of range(KILLS_EACH)) {
    file = join(scratchFolder(), 'killed.skewmix');
    const importing = start('import', file, folder, '--folders', 'label');
    while (!existsSync(file) || statSync(file).size === 0) await setTimeout(2);
    await killAfter(importing, 700);
    const kept = soundLabels(file).length;
    expect(cliJson('import', file, folder, '--folders', 'label')).toMatchObject({
      imported: 2000 - kept,
      unchanged: kept,
    });
  }

  for (const turn of range(KILLS_EACH)) {
    const server = start('open', file, '--browser', '--json');
    const { url } = JSON.parse((await once(server.child.stdout, 'data'))[0]);
    const headers = { cookie: (await fetch(url)).headers.getSetCookie()[0].split(';')[0] };
    const killed = killAfter(server, 300);
    let saved = 0;
    for (; saved < 2000; saved++) {
      const body = JSON.stringify({ ids: [saved + 1], classId: turn + 2 });
      const reply = await fetch(new URL('/api/labels.set', url), { method: 'POST', headers, body })
        .then((response) => response.json())
        .catch(() => null);
      if (!reply) break;
      expect(reply).toEqual({ value: null });
    }
    await killed;
    expect(soundLabels(file).slice(0, saved)).toEqual(range(saved).map(() => turn + 2));
  }

  const labels = soundLabels(file);
  for (const _ of range(KILLS_EACH)) {
    await killAfter(start('fit', file, '--recipe', 'paper', '--folds', '0', '--max-iterations', '20'), 1200);
    expect(soundLabels(file)).toEqual(labels);
  }
});
