import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { causeOf, failedTo, messageOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import type { Envelope } from '../../../api/requests';
import { UserError } from '../../../model/user-error';
import { SECURITY_HEADERS } from '../../handlers/resources';
import type { Session } from '../../handlers/session';
import { uploadsFolder } from '../../home/uploads';
import { answerWindow, loadForWindow } from '../window-requests';

/** A browser does not tell where a dropped file lives, so it is copied here. Returns the dropped folder or file's new path. */
async function saveUpload(request: IncomingMessage, query: URLSearchParams): Promise<string> {
  const batch = query.get('batch') ?? '';
  const names = (query.get('path') ?? '').split('/');
  if (!/^[\w-]{1,64}$/.test(batch) || names.some((name) => /^\.{0,2}$|[\\\0]/.test(name)))
    throw new UserError('That is not a usable name for a file.');
  if (!(Number(request.headers['content-length']) <= LIMITS.archiveBytes))
    throw new UserError('That file is too large to copy. Choose it by its path instead.');
  const folder = join(uploadsFolder(), batch);
  const file = join(folder, ...names);
  try {
    await mkdir(dirname(file), { recursive: true });
    await pipeline(request, createWriteStream(file, { flags: 'wx' }));
  } catch (error) {
    throw failedTo(`copy ${names.join('/')}`, error);
  }
  return join(folder, names[0]);
}

const MAX_REQUEST_BYTES = 32e6;
/** Any port, because an SSH tunnel may change it. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

function refuse(response: ServerResponse, status: number, reason: string): void {
  response
    .writeHead(status, {
      ...SECURITY_HEADERS,
      'Content-Type': 'text/plain; charset=utf-8',
      Connection: 'close',
    })
    .end(reason);
}

async function sendEnvelope(response: ServerResponse, envelope: Promise<Envelope>): Promise<void> {
  // Headers go at once, or a browser would give up on a long fit.
  response.writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': 'application/json' }).flushHeaders();
  response.end(JSON.stringify(await envelope));
}

function streamEvents(session: Session, response: ServerResponse): void {
  response
    .writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' })
    .flushHeaders();
  response.on(
    'close',
    session.subscribe((event) => response.write(`data: ${JSON.stringify(event)}\n\n`)),
  );
}

async function route(
  session: Session,
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const action = `${request.method} ${url.pathname}`;
  if (action === 'GET /events') return streamEvents(session, response);
  if (action === 'PUT /upload') {
    const saved = await saveUpload(request, url.searchParams).then(
      (value) => ({ value }),
      (error) => ({ error: messageOf(error), cancelled: false }),
    );
    return sendEnvelope(response, Promise.resolve(saved));
  }
  if (action.startsWith('POST /api/')) {
    if (!(Number(request.headers['content-length']) <= MAX_REQUEST_BYTES))
      return refuse(response, 413, 'That request is too large.');
    return sendEnvelope(
      response,
      answerWindow(session, url.pathname.slice('/api/'.length), await json(request)),
    );
  }
  if (request.method !== 'GET') return refuse(response, 405, 'That method is not used here.');
  const { status, headers, body } = await loadForWindow(session, url);
  response.writeHead(status, headers).end(body);
}

/** Serves the app on loopback, to whoever has the address that it returns. */
export async function startServer(
  session: Session,
  port: number,
): Promise<{ url: string; closed: Promise<unknown>; close(): void }> {
  const token = randomBytes(24).toString('hex');
  const isToken = (text: string | null | undefined): boolean =>
    Buffer.byteLength(text ?? '') === token.length &&
    timingSafeEqual(Buffer.from(text as string), Buffer.from(token));
  // Cookies ignore ports, so each server names its own.
  const cookie = `skewmix-${randomBytes(4).toString('hex')}`;

  async function guard(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { host = '', origin } = request.headers;
    if (!LOOPBACK_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`))
      return refuse(response, 403, 'Skewmix answers only its own pages on this machine.');
    const url = new URL(request.url ?? '/', 'http://localhost');
    if (url.pathname === '/' && isToken(url.searchParams.get('token'))) {
      response.setHeader('Set-Cookie', `${cookie}=${token}; HttpOnly; SameSite=Strict; Path=/`);
    } else if (!isToken(new RegExp(`(?:^|; )${cookie}=(\\w+)`).exec(request.headers.cookie ?? '')?.[1])) {
      return refuse(response, 401, 'Open the address that "skewmix open" printed, with its token.');
    }
    return route(session, url, request, response);
  }

  const server = createServer({ requestTimeout: 0 }, (request, response) => {
    guard(request, response).catch(() =>
      response.headersSent ? response.destroy() : refuse(response, 400, 'That request could not be read.'),
    );
  });
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new UserError(`Could not listen on port ${port} (${causeOf(error)}). Choose another with --port.`);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    closed: once(server, 'close'),
    close: () => server.close().closeAllConnections(),
  };
}
