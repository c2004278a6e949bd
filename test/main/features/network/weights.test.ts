import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { dirname, join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { folderOf, installWeights, isInstalled } from '../../../../src/main/features/network/weights';
import { cli, cliJson } from '../../../support/cli';
import { scratchFolder, write } from '../../../support/files';

const contents = randomBytes(3e6);
const source = {
  file: 'model.safetensors',
  bytes: contents.length,
  sha256: createHash('sha256').update(contents).digest('hex'),
};
const weights = {
  name: 'tiny',
  repository: 'maker/tiny',
  commit: 'abc',
  sources: [source],
  files: [source],
} as never;
const folder = folderOf(weights);
const installed = join(folder, source.file);

beforeEach(() => {
  rmSync(folder, { recursive: true, force: true });
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
    for (const each of [name, name.toUpperCase()]) vi.stubEnv(each, undefined);
});

async function listen(handler?: RequestListener) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return { server, port, url: `http://127.0.0.1:${port}` };
}

async function mirror(handler: RequestListener) {
  const listening = await listen(handler);
  vi.stubEnv('HF_ENDPOINT', listening.url);
  return listening;
}

function install(from?: string, onProgress = (_done: number, _cancel: () => void) => {}) {
  const controller = new AbortController();
  const job = { signal: controller.signal, report: ({ done }) => onProgress(done, () => controller.abort()) };
  return installWeights(job as never, weights, from);
}

test('a download follows a redirect, reports progress, and is not made twice', async () => {
  const asked: string[] = [];
  await mirror((request, response) => {
    asked.push(request.url);
    if (request.url === '/blob') response.end(contents);
    else response.writeHead(302, { location: '/blob' }).end();
  });
  const progress = new Set<number>();
  await install(undefined, (done) => progress.add(done));
  await install();
  expect(asked).toEqual(['/maker/tiny/resolve/abc/model.safetensors', '/blob']);
  expect([...progress]).toEqual([0, 1, 2, 3]);
  expect(readFileSync(installed).equals(contents)).toBe(true);

  write(installed, Buffer.alloc(contents.length));
  await install();
  expect(readFileSync(installed).equals(contents)).toBe(true);
});

test('it goes by way of the proxy', async () => {
  const { port } = await mirror((_request, response) => response.end(contents));
  const proxy = await listen();
  const tunnels: string[] = [];
  proxy.server.on('connect', (request, socket) => {
    tunnels.push(request.url);
    const onward = connect(port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    socket
      .on('error', () => {})
      .pipe(onward.on('error', () => {}))
      .pipe(socket);
  });
  vi.stubEnv('HTTP_PROXY', proxy.url);
  await install();
  expect([tunnels, isInstalled(weights)]).toEqual([[`127.0.0.1:${port}`], true]);
});

test.each<[string, RequestListener]>([
  ['status 404', (_request, response) => response.writeHead(404).end()],
  ['not those of the published file', (_request, response) => response.end(Buffer.alloc(contents.length))],
  [
    'not those of the published file',
    (_request, response) => response.end(Buffer.concat([contents, contents])),
  ],
])('a bad answer leaves nothing behind: %s', async (cause, handler) => {
  await mirror(handler);
  await expect(install()).rejects.toThrow(cause);
  expect(readdirSync(folder)).toEqual([]);
});

/** Sends a megabyte from where it is asked to, and breaks off. */
const inPieces =
  (asked: number[]): RequestListener =>
  (request, response) => {
    const from = Number(/\d+/.exec(request.headers.range ?? '0')[0]);
    asked.push(from);
    response
      .writeHead(from ? 206 : 200)
      .write(contents.subarray(from, from + 1e6), () =>
        from + 1e6 < contents.length ? response.socket.end() : response.end(),
      );
  };

test('a broken connection goes on from where it stopped', async () => {
  const asked = [];
  await mirror(inPieces(asked));
  await install();
  expect([asked.length >= 3, asked.filter((from) => from === 0).length, readdirSync(folder)]).toEqual([
    true,
    1,
    [source.file],
  ]);
  expect(readFileSync(installed).equals(contents)).toBe(true);
});

test('so does a download that was cancelled', async () => {
  await mirror((_request, response) => response.write(contents.subarray(0, 2e6)));
  await expect(install(undefined, (done, cancel) => done >= 1 && cancel())).rejects.toThrow('Cancelled');
  expect(isInstalled(weights)).toBe(false);
  const asked = [];
  await mirror(inPieces(asked));
  await install();
  expect(asked[0]).toBeGreaterThanOrEqual(1e6);
  expect(readFileSync(installed).equals(contents)).toBe(true);
});

test('a busy server is asked again, and a mirror without the commit is asked for its main branch', async () => {
  const statuses = [429, 503, 404, 200];
  const asked = [];
  await mirror((request, response) => {
    asked.push(request.url.split('/')[4]);
    response.writeHead(statuses.shift()).end(contents);
  });
  await install();
  expect([asked, isInstalled(weights)]).toEqual([['abc', 'abc', 'abc', 'main'], true]);
});

test('a wrong folder is refused, and does not replace what is installed', async () => {
  await install(dirname(write(join(scratchFolder(), source.file), contents)));
  await expect(
    install(dirname(write(join(scratchFolder(), source.file), 'version https://git-lfs'))),
  ).rejects.toThrow('cut short, or is another file');
  await expect(install(scratchFolder())).rejects.toThrow('it does not exist');
  expect(readFileSync(installed).equals(contents)).toBe(true);
});

test('the command says what is installed, and where', () => {
  const location = join(process.env.SKEWMIX_HOME, 'pretrained', 'dinov2-small');
  write(join(location, 'model.safetensors'), 'half a file');
  expect(cliJson('pretrained', 'status')).toMatchObject({ installed: false, name: 'dinov2-small', location });
  expect(cli('pretrained', 'install', '--from', scratchFolder())).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('does not exist'),
  });
  expect(cliJson('pretrained', 'remove')).toMatchObject({ installed: false });
  expect(existsSync(location)).toBe(false);
});
