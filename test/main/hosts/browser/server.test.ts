import { request } from 'node:http';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { loadResource } from '../../../../src/main/handlers/resources';
import { startServer } from '../../../../src/main/hosts/browser/server';
import { openProject } from '../../../support/backend';
import { digitFolder, digitPng } from '../../../support/files';

test('browser mode answers only its own pages, with its token, on loopback', async () => {
  const server = await startServer((await openProject()).session, 0);
  onTestFinished(server.close);
  const { hostname, port, search } = new URL(server.url);
  expect(hostname).toBe('127.0.0.1');
  const ask = (path: string, headers = {}, method = 'GET', body = '') =>
    new Promise<{ status?: number; text: string; headers: Record<string, unknown> }>((resolve, reject) => {
      const sent = request(
        { hostname, port, path, method, headers: { 'content-length': body.length, ...headers } },
        async (response) =>
          resolve({
            status: response.statusCode,
            headers: response.headers,
            text: (await response.toArray()).join(''),
          }),
      );
      sent.on('error', reject).end(body);
    });

  const page = await ask(`/${search}`);
  expect(page.headers['content-security-policy']).toContain("default-src 'none'");
  const cookie = String(page.headers['set-cookie']).split(';')[0];
  const post = (name: string, body: string, headers = {}) =>
    ask(`/api/${name}`, { cookie, ...headers }, 'POST', body);
  expect(JSON.parse((await post('app.state', '{}')).text).value.project.name).toBe('test');

  for (const path of ['/', '/?token=wrong', '/events', '/thumbnails/1'])
    expect((await ask(path)).status, path).toBe(401);
  expect((await post('app.state', '{}', { host: 'elsewhere.example' })).status).toBe(403);
  expect((await post('app.state', '{}', { origin: 'http://elsewhere.example' })).status).toBe(403);
  expect((await post('app.state', '{}', { origin: 'http://127.0.0.1:1' })).status).toBe(403);
  expect((await post('app.state', '{')).status).toBe(400);
  expect((await post('constructor', '{}')).text).toContain('There is no request');
  expect((await post('labels.set', '{"ids":["1"],"classId":1}')).text).toContain('must be a number');
  for (const path of ['/../main/cli.js', '/assets/..%2f..%2fmain%2fcli.js', '/thumbnails/x', '/original/9'])
    expect((await ask(path, { cookie })).status, path).toBe(404);
  expect((await ask('/upload?batch=a&path=../../x', { cookie }, 'PUT', 'x')).text).toContain(
    'not a usable name',
  );
});

test('thumbnails come many to a request, in the order asked, and a missing one leaves a gap', async () => {
  const { session, add } = await openProject();
  await add(digitFolder({ a: 1, b: 7 }, 1));
  const { body } = await loadResource(session, new URL('skewmix://app/thumbnails/2,9,1'));
  const [seven, missing, one] = Buffer.from(body).toString().split('\n');
  const pixels = (png: Buffer) => PNG.sync.read(png).data;
  const shown = (url: string) => pixels(Buffer.from(url.replace('data:image/png;base64,', ''), 'base64'));
  expect([shown(seven), missing, shown(one)]).toEqual([pixels(digitPng(7, 0)), '', pixels(digitPng(1, 0))]);
});
