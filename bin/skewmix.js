#!/usr/bin/env node
// An older Node hands over to the one that ships with Skewmix.
const { spawn } = require('node:child_process');
const { existsSync } = require('node:fs');
const { constants } = require('node:os');
const { join } = require('node:path');

/** better-sqlite3 crashes the process below this. Node 22 has it only from 22.14, and Node 23 from 23.6. */
const NEEDED_NODE_API = 10;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function failAsTooOld() {
  fail(
    `Skewmix cannot run on Node ${process.versions.node}, and its own Node is missing or does not run on this system. ` +
      'Install Node 24 or later.',
  );
}

function handOver() {
  const node = require('./own-node.js').ownNode();
  if (!node) failAsTooOld();
  const child = spawn(node.program, [__filename, ...process.argv.slice(2)], {
    stdio: 'inherit',
    env: { ...process.env, SKEWMIX_HANDED_OVER: '1' },
  });
  // On Windows the console tells the child of Ctrl+C itself, and to pass it on would kill it outright.
  const passOn = (signal) => (process.platform === 'win32' && signal === 'SIGINT') || child.kill(signal);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => passOn(signal));
  child.on('error', failAsTooOld);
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

if (Number(process.versions.napi) < NEEDED_NODE_API) handOver();
else run();
