import { type ChildProcess, fork, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Channel } from './channel';
import { lastErrorOf } from './last-error';
import { streamPort } from './stream-port';

export type WorkerEntry = 'fit-process' | 'network-process';

/** What the back end needs from its host. */
export interface Runtime {
  /** The folder that holds package.json, out/ and resources/. */
  root: string;
  /** How many cores it may use, if not all. */
  cores?: number;
  launchWorker(entry: WorkerEntry): Channel;
  launchDecoder(): Channel;
  /** The address of the proxy that the system would use for a request, if any. */
  systemProxy?(url: string): Promise<string | undefined>;
}

export const entryFile = (root: string, name: string): string => join(root, 'out', 'main', `${name}.js`);

/** ONNX Runtime otherwise reports to its maker, and Skewmix makes no request that the user did not ask for. */
export const workerEnvironment = (): NodeJS.ProcessEnv => ({ ...process.env, ORT_DISABLE_TELEMETRY: '1' });

/** Node 24 otherwise lets each worker's space for new objects grow for minutes, by over 100 MB, for no gain here. */
const WORKER_FLAGS = ['--max-semi-space-size=8'];

function lifeOf(child: ChildProcess): Pick<Channel, 'onExit' | 'kill' | 'waitFor'> {
  const lastError = lastErrorOf(child.stderr);
  return {
    onExit: (listener) =>
      void child.on('close', () => listener(lastError())).on('error', ({ message }) => listener(message)),
    kill: () => void child.kill('SIGKILL'),
    waitFor(isAwaited) {
      for (const handle of [child, child.channel, ...(child.stdio as unknown as (Socket | null)[])])
        if (isAwaited) handle?.ref();
        else handle?.unref();
    },
  };
}

/** For a host that is not Node itself: the Node that started it, or else the one that ships with Skewmix. */
export function plainNode(root: string): string {
  const { ownNode }: { ownNode(): { program: string } | null } = createRequire(join(root, 'package.json'))(
    './bin/own-node.js',
  );
  return process.env.SKEWMIX_NODE ?? ownNode()?.program ?? 'node';
}

/** Always plain Node: on Linux, sharp's GLib clashes with Electron's in any Electron process. */
export function launchDecoder(root: string, node: string): Channel {
  // glibc gives each thread an arena that never shrinks, and libvips has many threads. The thresholds keep
  // one image's buffers for the next, which saves faulting them in again.
  const env = {
    ...process.env,
    // There is a process for each core, so pipelines that ran side by side would only contend.
    UV_THREADPOOL_SIZE: '1',
    MALLOC_ARENA_MAX: '2',
    MALLOC_TRIM_THRESHOLD_: String(2 ** 26),
    MALLOC_MMAP_THRESHOLD_: String(2 ** 23),
  };
  const child = spawn(node, [...WORKER_FLAGS, entryFile(root, 'decode-process')], { windowsHide: true, env });
  // A broken pipe is reported by the exit that follows it.
  child.stdin.on('error', () => {});
  return { ...streamPort(child.stdout, child.stdin), ...lifeOf(child) };
}

export function nodeRuntime(root: string): Runtime {
  return {
    root,
    launchDecoder: () => launchDecoder(root, process.execPath),
    launchWorker(entry) {
      const child = fork(entryFile(root, entry), {
        serialization: 'advanced',
        execArgv: WORKER_FLAGS,
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
        env: workerEnvironment(),
      });
      return {
        send: (message) => void child.send(message as object),
        onMessage: (listener) => void child.on('message', listener),
        ...lifeOf(child),
      };
    },
  };
}
