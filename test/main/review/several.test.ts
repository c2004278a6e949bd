import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { scratchFolder, write } from '../../support/files';
import { tray } from '../../support/trays';

test('an outline that looks like several objects is queued until it is deleted', async () => {
  const berries = [80, 180, 280, 380, 480].map((x) => ({ x, y: 90, across: 20, down: 20, name: 'berry' }));
  const crossed = '<path d="M200 260h130M265 215v110" stroke="#a23" stroke-width="14"/>';
  const folder = scratchFolder();
  write(join(folder, 'tray.png'), await tray(berries, crossed).png().toBuffer());
  const { add, call } = await openProject();
  await add(folder);
  expect(await call('review.sizes', {})).toMatchObject({ several: 0 });
  await call('regions.cut', { source: { kind: 'objects' } });
  expect(await call('review.sizes', {})).toMatchObject({ several: 1 });
  const { ids, reasons } = await call('items.list', { filter: { kind: 'several' } });
  expect(reasons).toEqual([expect.stringMatching(/^2\.\d times the usual area$/)]);
  await call('items.remove', { ids });
  expect(await call('review.sizes', {})).toMatchObject({ several: 0 });
});
