import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { log, logFile } from '../../../src/main/home/log';
import { openProject } from '../../support/backend';
import { write } from '../../support/files';

test('the log has stacks, and none of the user’s words', async () => {
  const { add, call, folder } = await openProject();
  await call('classes.add', { name: 'SECRET' });
  await expect(call('classes.add', { name: 'SECRET' })).rejects.toThrow('SECRET');
  await expect(add(join(folder, 'SECRET'))).rejects.toThrow('SECRET');
  log('a slip', new TypeError("Cannot read properties of undefined (reading 'SECRET')"));
  log('two lines', new Error('first\n    at SECRET'));
  await call('app.log', {
    name: 'Error',
    message: 'SECRET',
    stack: 'Error: SECRET\n    at Grid (/home/SECRET/index.js:1:2)',
  });
  const text = readFileSync(logFile(), 'utf8');
  expect(text).toMatch(/classes\.add failed\n {2}UserError\n {4}at requireFreeName \(labels\.ts:\d+/);
  for (const part of ['ENOENT', 'TypeError Cannot read properties of undefined', 'at Grid (index.js:1:2)'])
    expect(text).toContain(part);
  expect(text).not.toContain('SECRET');
});

test('a full log becomes the older one, and there is never a third', () => {
  for (const turn of ['first', 'second']) {
    write(logFile(), Buffer.alloc(1e6 + 1));
    log(turn);
  }
  expect(readdirSync(dirname(logFile())).sort()).toEqual(['skewmix.log', 'skewmix.old.log']);
  expect(readFileSync(logFile(), 'utf8')).toMatch(/^[^\n]*: second\n$/);
});
