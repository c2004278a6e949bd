// Lets `npm start` and `npm test` work on a fresh clone: installs and builds whatever is missing or out of date.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) npm('ci --include=dev --loglevel=error');

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
const built = Math.min(changedAt('out/main/cli.js'), changedAt('out/renderer/index.html'), changedAt('out/model/index.mjs'));
if ([...sources, 'package.json', 'electron.vite.config.ts'].some((path) => changedAt(path) > built)) npm('run --silent build');
