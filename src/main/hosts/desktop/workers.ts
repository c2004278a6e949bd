import { session, utilityProcess } from 'electron';
import type { Channel } from '../../workers/channel';
import { lastErrorOf } from '../../workers/last-error';
import {
  entryFile,
  launchDecoder,
  plainNode,
  type Runtime,
  type WorkerEntry,
  workerEnvironment,
} from '../../workers/runtime';

function launchWorker(root: string, entry: WorkerEntry): Channel {
  const child = utilityProcess.fork(entryFile(root, entry), [], {
    serviceName: `Skewmix ${entry}`,
    stdio: ['ignore', 'ignore', 'pipe'],
    env: workerEnvironment(),
  });
  const lastError = lastErrorOf(child.stderr);
  // V8 reports a fatal error, such as a lack of memory, before the exit. Unheard, it would be thrown in this process.
  child.on('error', () => {});
  return {
    send: (message) => child.postMessage(message),
    onMessage: (listener) => void child.on('message', listener),
    onExit: (listener) => void child.on('exit', () => listener(lastError())),
    // One that has not yet spawned cannot be killed until it has.
    kill: () => void (child.kill() || child.once('spawn', () => child.kill())),
  };
}

/** Chromium answers as a PAC file does, as in "PROXY proxy.example:8080; DIRECT". */
async function systemProxy(url: string): Promise<string | undefined> {
  // In a session of its own, since the window's is shut off from the network.
  const answer = await session.fromPartition('downloads').resolveProxy(url);
  const [, kind, address] = /^(PROXY|HTTPS) ([^;]+)/.exec(answer) ?? [];
  return address && `${kind === 'HTTPS' ? 'https' : 'http'}://${address}`;
}

export const electronRuntime = (root: string): Runtime => ({
  root,
  launchWorker: (entry) => launchWorker(root, entry),
  launchDecoder: () => launchDecoder(root, plainNode(root)),
  systemProxy,
});
