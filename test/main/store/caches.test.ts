import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cached } from '../../../src/main/store/project/caches';
import { Project } from '../../../src/main/store/project/project';
import { scratchFolder } from '../../support/files';

test('a value is made once for each key, and a read-only project makes it every time', async () => {
  const project = Project.open(join(scratchFolder(), 'test.skewmix'), true);
  onTestFinished(() => project.close());
  let made = 0;
  const get = async (name: string, key: string) =>
    (await cached(project, name, key, async () => Uint8Array.of(++made)))[0];
  expect([
    await get('a', 'x'),
    await get('b', 'x'),
    await get('a', 'x'),
    await get('a', 'y'),
    await get('a', 'x'),
  ]).toEqual([1, 2, 1, 3, 4]);
  chmodSync(project.file, 0o444);
  expect([await get('a', 'x'), await get('c', 'x'), await get('c', 'x')]).toEqual([4, 5, 6]);
});
