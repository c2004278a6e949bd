import { resolve } from 'node:path';
import { Session } from '../../handlers/session';
import { log } from '../../home/log';
import { nodeRuntime } from '../../workers/runtime';
import { runCommand } from './program';

const session = new Session(nodeRuntime(resolve(__dirname, '..', '..')));

// Closing first lets an import save what it has, and an export remove its partial file.
for (const [signal, code] of [
  ['SIGHUP', 129],
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)
  process.on(signal, () => void session.close().then(() => setImmediate(process.exit, code)));
process.on('uncaughtExceptionMonitor', (error) => log('the command line failed', error));
// A reader such as `head` may leave early.
process.stdout.on('error', () => {});

void runCommand(session, process.argv.slice(2))
  .then((status) => {
    if (status !== 0) process.exitCode = status;
  })
  .finally(() => session.close());
