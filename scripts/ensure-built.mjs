// Lets `npm start` and `npm test` work on a fresh clone: installs and builds whatever is missing or out of date.
// With --prepare, which npm passes after it has installed and before it packs, it always builds and never installs.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ownNode } from '../bin/own-node.js';

const preparing = process.argv.includes('--prepare');
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, {
    shell: true,
    stdio: ['ignore', process.stderr, process.stderr],
  });
  if (status !== 0) process.exit(status ?? 1);
}

function isStale() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  const built = Math.min(
    ...['out/main/cli.js', 'out/renderer/index.html', 'out/model/index.mjs'].map(changedAt),
  );
  return [...sources, 'package.json', 'electron.vite.config.ts'].some((path) => changedAt(path) > built);
}

// No dependency needs its install script. An npm that predates "allowScripts" would run them, and they want a compiler.
if (!preparing && changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json'))
  npm('ci --include=dev --include=optional --ignore-scripts --loglevel=error');

// The build and the tests run on Skewmix's own Node. npm 10 deletes its link when it passes over the other systems' packages.
const node = ownNode();
if (node && !existsSync('node_modules/.bin/node')) npm(`rebuild ${node.name} --ignore-scripts --silent`);

if (preparing || isStale()) npm('run --silent build');
