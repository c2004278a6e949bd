// The only requests that Skewmix ever makes.
import { createWriteStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import tls from 'node:tls';
import { causeOf } from '../../../api/errors';
import type { JobContext } from '../../workers/job';

/** A connection that is silent for this long is taken for dead. */
const SILENCE_MILLISECONDS = 60_000;
/** The waits before each try that follows one which brought nothing. */
const RETRY_SECONDS = [0.5, 1, 2, 4];
/** A server may ask for a wait, but nobody watches a bar for longer than this. */
const LONGEST_WAIT_SECONDS = 300;

type Fetch = typeof fetch;

/** With the proxy that HTTPS_PROXY, HTTP_PROXY and NO_PROXY name, or else the system's, and the system's certificates beside Node's own. */
async function connect(systemProxy: string | undefined): Promise<{ fetch: Fetch; close(): Promise<void> }> {
  const { EnvHttpProxyAgent, fetch } = await import('undici');
  // The Node inside an older Electron has no such function.
  const ca = tls.getCACertificates && [
    ...tls.getCACertificates('default'),
    ...tls.getCACertificates('system'),
  ];
  const isNamed = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name) && process.env[name]);
  // This version calls the agent experimental, on standard error. The next one, which is stable, needs a newer Node.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: isNamed ? undefined : systemProxy,
    connect: { ca },
    requestTls: { ca },
    proxyTls: { ca },
  });
  process.emitWarning = emitWarning;
  return {
    fetch: ((url: string, init: object) => fetch(url, { ...init, dispatcher })) as unknown as Fetch,
    close: () => dispatcher.destroy(),
  };
}

class Refused extends Error {
  constructor(
    readonly status: number,
    readonly waitSeconds: number,
  ) {
    super(`the server answered with status ${status}`);
  }

  get mayPass(): boolean {
    return this.status >= 500 || this.status === 429 || this.status === 408;
  }
}

function secondsToWait(headers: Headers): number {
  const asked = headers.get('retry-after') ?? /\bt=(\d+)/.exec(headers.get('ratelimit') ?? '')?.[1] ?? '0';
  return (/^\d+$/.test(asked) ? Number(asked) : (Date.parse(asked) - Date.now()) / 1000) || 0;
}

function reasonOf(error: unknown): string {
  // fetch says only "fetch failed", and keeps the reason as its cause.
  const { code = '', message } = ((error as Error).cause ?? error) as { code?: string; message: string };
  const isOffline = /^(ENOTFOUND|EAI_AGAIN|ENETUNREACH)/.test(code);
  return isOffline ? 'there seems to be no connection' : causeOf(message || code);
}

export interface Download {
  /** Where the file may be. A later address is tried when the server has nothing at an earlier one. */
  addresses: string[];
  /** It goes on from whatever this file holds. */
  file: string;
  bytes: number;
  onProgress(received: number, isWaiting?: boolean): void;
}

const sizeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.size ?? 0;

/** One request, for the bytes that the file lacks. It stops once it has more than there should be. */
async function fetchRest(
  send: Fetch,
  url: string,
  { file, bytes, onProgress }: Download,
  cancelled: AbortSignal,
): Promise<void> {
  const request = new AbortController();
  const stop = (): void => request.abort(new Error('the connection fell silent'));
  const silence = setTimeout(stop, SILENCE_MILLISECONDS);
  cancelled.addEventListener('abort', stop);
  try {
    const held = sizeOf(file);
    const { ok, status, headers, body } = await send(url, {
      signal: request.signal,
      headers: held > 0 ? { range: `bytes=${held}-` } : {},
    });
    if (!ok || !body) throw new Refused(status, secondsToWait(headers));
    // A server may ignore the range, and send it all again.
    let received = status === 206 ? held : 0;
    let failure: unknown;
    async function* pieces(): AsyncGenerator<Uint8Array> {
      try {
        for await (const piece of body as unknown as AsyncIterable<Uint8Array>) {
          silence.refresh();
          yield piece;
          received += piece.length;
          if (received > bytes) return;
          onProgress(received);
        }
      } catch (error) {
        // Thrown once what has come is on the disk.
        failure = error;
      }
    }
    await pipeline(pieces(), createWriteStream(file, { flags: received > 0 ? 'a' : 'w' }));
    if (failure) throw failure;
    if (received < bytes) throw new Error('the file is cut short, or is another file');
  } finally {
    clearTimeout(silence);
    cancelled.removeEventListener('abort', stop);
    request.abort();
  }
}

/** Tries again after a failure, for as long as the tries bring more. The caller checks what has come. */
export async function download({ signal, systemProxy }: JobContext, wanted: Download): Promise<void> {
  const connection = await connect(await systemProxy?.(wanted.addresses[0]));
  const addresses = [...wanted.addresses];
  let failures = 0;
  let most = sizeOf(wanted.file);
  try {
    while (sizeOf(wanted.file) < wanted.bytes) {
      signal.throwIfAborted();
      try {
        await fetchRest(connection.fetch, addresses[0], wanted, signal);
      } catch (error) {
        const refusal = error instanceof Refused ? error : null;
        if (refusal?.status === 404 && addresses.length > 1) {
          addresses.shift();
          continue;
        }
        if (sizeOf(wanted.file) > most) {
          failures = 0;
          most = sizeOf(wanted.file);
        }
        const isDiskFault = (error as NodeJS.ErrnoException).syscall?.match(/^(open|write)$/);
        if (signal.aborted || isDiskFault || refusal?.mayPass === false || failures >= RETRY_SECONDS.length)
          throw new Error(reasonOf(error));
        wanted.onProgress(sizeOf(wanted.file), true);
        await sleep(
          1000 *
            Math.min(LONGEST_WAIT_SECONDS, Math.max(RETRY_SECONDS[failures++], refusal?.waitSeconds ?? 0)),
          undefined,
          { signal },
        );
      }
    }
  } finally {
    await connection.close();
  }
}
