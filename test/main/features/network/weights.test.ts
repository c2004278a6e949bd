import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { dirname, join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { installWeights, isInstalled, weightsFile } from '../../../../src/main/features/network/weights';
import { cli, cliJson } from '../../../support/cli';
import { scratchFolder, write } from '../../../support/files';

const contents = randomBytes(3e6);
const weights = {
  name: 'tiny',
  repository: 'maker/tiny',
  file: 'model.safetensors',
  bytes: contents.length,
  sha256: createHash('sha256').update(contents).digest('hex'),
};
const folder = dirname(weightsFile(weights));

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
  return installWeights(job as never, from, weights);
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
  expect(asked).toEqual(['/maker/tiny/resolve/main/model.safetensors', '/blob']);
  expect([...progress]).toEqual([0, 1, 2, 3]);
  expect(readFileSync(weightsFile(weights)).equals(contents)).toBe(true);

  write(weightsFile(weights), Buffer.alloc(contents.length));
  await install();
  expect(readFileSync(weightsFile(weights)).equals(contents)).toBe(true);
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
  ['cut short', (_request, response) => response.end(contents.subarray(1))],
  ['not those of the published file', (_request, response) => response.end(Buffer.alloc(contents.length))],
  ['not those of the published file', (_request, response) => response.end(Buffer.concat([contents, contents]))],
  ['Try again', (_request, response) => response.write(contents.subarray(0, 1e6), () => response.destroy())],
])('a bad answer leaves nothing behind: %s', async (cause, handler) => {
  await mirror(handler);
  await expect(install()).rejects.toThrow(cause);
  expect(readdirSync(folder)).toEqual([]);
});

test('a cancel leaves nothing behind', async () => {
  await mirror((_request, response) => response.write(contents.subarray(0, 2e6)));
  await expect(install(undefined, (done, cancel) => done >= 1 && cancel())).rejects.toThrow('Cancelled');
  expect(readdirSync(folder)).toEqual([]);
});

test('a wrong folder is refused, and does not replace what is installed', async () => {
  await install(dirname(write(join(scratchFolder(), weights.file), contents)));
  await expect(install(dirname(write(join(scratchFolder(), weights.file), 'version https://git-lfs')))).rejects.toThrow(
    'cut short, or is another file',
  );
  await expect(install(scratchFolder())).rejects.toThrow('it does not exist');
  expect(readFileSync(weightsFile(weights)).equals(contents)).toBe(true);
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
