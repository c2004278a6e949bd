#!/usr/bin/env node
// better-sqlite3 crashes on Node 20, so an older Node hands over to the one that ships with Skewmix.
const { spawn } = require('node:child_process');
const { existsSync } = require('node:fs');
const { constants } = require('node:os');
const { dirname, join } = require('node:path');

function fail(message) {
  console.error(message);
  process.exit(1);
}

function bundledNode() {
  const folder = dirname(require.resolve('node/package.json'));
  return [join(folder, 'bin', 'node.exe'), join(folder, 'bin', 'node')].find(existsSync);
}

function handOver() {
  const node = bundledNode();
  if (!node) fail('Skewmix needs Node 22 or later. Run "npm rebuild node" to fetch its own, or update Node.');
  const child = spawn(node, [__filename, ...process.argv.slice(2)], {
    stdio: 'inherit',
    env: { ...process.env, SKEWMIX_HANDED_OVER: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

function run() {
  const cli = join(__dirname, '..', 'out', 'main', 'cli.js');
  if (!existsSync(cli)) fail('Skewmix is not built yet. Run "npm run build".');
  if (process.env.SKEWMIX_HANDED_OVER) {
    // A kill cannot be passed on, so it is noticed from this side.
    const { ppid } = process;
    setInterval(() => process.ppid !== ppid && process.exit(1), 50).unref();
  }
  require('node:module').enableCompileCache?.();
  require(cli);
}

if (Number.parseInt(process.versions.node, 10) < 22) handOver();
else run();
