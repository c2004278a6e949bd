import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitPng, fixture, scratchFolder, write } from '../support/files';
import { button, entry, test, tiles } from './fixtures';
import { drop } from './hosts';

test('classes come from a chosen level, and a table’s columns are picked from its preview', async ({
  start,
}) => {
  const folder = join(scratchFolder(), 'pets');
  for (const [nth, name] of ['north/cat.1', 'north/dog.2', 'south/cat.3', 'south/dog.4'].entries())
    write(join(folder, `${name}.png`), digitPng(1, nth));
  const { page } = await start();
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, folder);
  await expect(page.getByRole('list', { name: 'Classes' })).toContainText('north');
  await page.getByLabel('File names').selectOption('class');
  await button(page, 'Import').click();
  await expect(entry(page, 'dog')).toContainText('2');

  await drop(
    page,
    write(join(scratchFolder(), 'notes.csv'), 'file,coat,mood\ncat.1.png,tabby,calm\ndog.2.png,black,wild'),
  );
  await expect(page.getByRole('alert')).toContainText('The labels could be in "coat" or "mood"');
  await expect(button(page, 'Apply')).toBeDisabled();
  await page.getByLabel('Label column').selectOption('coat');
  await button(page, 'Apply').click();
  await expect(entry(page, 'tabby')).toContainText('1');
});

test('a flat folder goes straight in, and its range and bands can be changed', async ({ start }) => {
  const folder = join(scratchFolder(), 'scenes');
  cpSync(fixture('scientific', '1x4-tiled-lzw.tif'), join(folder, 'scene.tif'));
  const { page } = await start();
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, folder);
  await expect(page.getByRole('dialog')).toContainText(/it has 4 bands.*0 to 4,095/);
  const before = await tiles(page).locator('img[src]').getAttribute('src');
  await button(page, 'Range and bands…').click();
  await page.getByLabel('White', { exact: true }).fill('2000');
  await page.getByLabel('Red', { exact: true }).selectOption('Band 4');
  await expect(page.getByRole('dialog').getByRole('img')).toBeVisible();
  await button(page, 'Apply').click();
  await expect(page.getByText('Changed 1 image.')).toBeVisible();
  await expect(tiles(page).locator('img[src]')).not.toHaveAttribute('src', before ?? '');
});
