import { copyFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitFolder, digitPng, scratchFolder, write } from '../support/files';
import { menu, test, tiles } from './fixtures';

test('a watched folder that is lost and returns, and a project that is replaced, are each reported', async ({
  start,
}) => {
  const scans = digitFolder({ one: 1, seven: 7 }, 1);
  const file = join(scratchFolder(), 'synced.skewmix');
  cliJson('import', file, scans);
  const { page } = await start(file);
  await menu(page, 'Data', 'Watch the folders for new files');
  await expect(page.getByText('Watching “scans”')).toBeVisible();
  renameSync(scans, `${scans}-away`);
  await expect(page.getByText(/^The watched folder .* is lost/)).toBeVisible();
  renameSync(`${scans}-away`, scans);
  await expect(page.getByText(/^The watched folder .* is back/)).toBeVisible();
  write(join(scans, 'new.png'), digitPng(1, 9));
  await expect(tiles(page)).toHaveCount(3);

  test.skip(process.platform === 'win32', 'Windows lets nobody replace a file that is open.');
  copyFileSync(file, `${file}.synced`);
  renameSync(`${file}.synced`, file);
  await expect(page.getByText('synced.skewmix was replaced by another program')).toBeVisible();
});
