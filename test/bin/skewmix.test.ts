import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ownNode } from '../../bin/own-node.js';
import { readJson, root, scratchFolder, write } from '../support/files';

/** Node 20 and Node 22.0 to 22.13 have this Node-API, and crash in a native module that needs the next. */
const OLDER_NODE = `Object.defineProperty(process.versions, 'napi', { value: '9' });
  process.on('exit', () => Object.keys(require.cache).some((file) => file.includes('better-sqlite3')) && process.abort());`;

function onOlderNode(installed: string) {
  const older = write(join(scratchFolder(), 'older.js'), OLDER_NODE);
  return spawnSync(process.execPath, ['-r', older, join(installed, 'bin', 'skewmix.js'), '--version'], {
    encoding: 'utf8',
    env: { ...process.env, NODE_PATH: '' },
  });
}

test.skipIf(!ownNode())("an older Node hands over to Skewmix's own", () => {
  expect(onOlderNode(root)).toMatchObject({
    status: 0,
    stdout: `${readJson(join(root, 'package.json')).version}\n`,
  });
});

test('without its own Node, it says what to install', () => {
  const bare = scratchFolder();
  cpSync(join(root, 'bin'), join(bare, 'bin'), { recursive: true });
  expect(onOlderNode(bare)).toMatchObject({ status: 1, stderr: expect.stringContaining('Install Node 24') });
});

test("the lockfile has every system's packages, and gives a user no script to run", () => {
  type Locked = { optionalDependencies?: object; hasInstallScript?: boolean; dev?: boolean };
  const locked = Object.entries<Locked>(readJson(join(root, 'package-lock.json')).packages);
  const nameOf = (path: string) => path.split('node_modules/').pop() as string;
  const names = new Set(locked.map(([path]) => nameOf(path)));
  const optional = locked.flatMap(([, { optionalDependencies = {} }]) => Object.keys(optionalDependencies));
  expect(optional.filter((name) => !names.has(name))).toEqual([]);
  const { allowScripts } = readJson(join(root, 'package.json'));
  expect(
    locked.filter(
      ([path, { hasInstallScript, dev }]) =>
        hasInstallScript && !(dev && allowScripts[nameOf(path)] === false),
    ),
  ).toEqual([]);
});
