import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cliJson } from '../support/cli';
import { scratchFolder, write } from '../support/files';
import { washer, washerFolder } from '../support/parts';
import { button, entry, menu, nextStep, test, tiles } from './fixtures';

test('good parts alone find the faults, and the run follows a key, a drag and a watched folder', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'line.skewmix');
  const batch = await washerFolder('batch', 6, 4, 100);
  cliJson('import', file, await washerFolder('learn', 20, 0), '--folders', 'label');
  cliJson('import', file, batch);
  const { page } = await start(file);
  await expect(nextStep(page)).toContainText('Are you looking for faults?');
  await nextStep(page).getByRole('button', { name: 'Find faults' }).click();
  await expect(page.getByRole('region', { name: 'Threshold' })).toContainText('At most 5% of good parts');
  await expect(tiles(page).nth(3).locator('.badge')).toHaveText('unusual');

  await tiles(page).nth(3).dblclick();
  await expect(page.locator('.viewer h2')).toContainText('blot');
  await expect(page.getByRole('img', { name: 'The nearest good part' })).toBeVisible();
  await page.keyboard.press('g');
  await expect(page.getByText('faults, from 21 good')).toBeAttached();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Control+2');
  await button(page, 'Take out').first().click();
  await expect(page.getByRole('heading', { name: /^Run 3/ })).toContainText('20 good parts');
  await expect(entry(page, 'Labelled')).toContainText('20');

  await page.keyboard.press('Control+1');
  await page.getByRole('slider', { name: 'Threshold' }).click({ position: { x: 1, y: 20 } });
  await expect(page.getByLabel('False alarms')).toHaveValue('dragged');
  await page.getByLabel('False alarms').selectOption('0.1');
  await expect(page.getByRole('region', { name: 'Threshold' })).toContainText('At most 10% of good parts');

  await menu(page, 'Data', 'Watch the folders for new files');
  write(join(batch, 'new.png'), await washer(500, true));
  await expect(page.getByText('1 new image so far')).toBeVisible();
  await expect(tiles(page).nth(4).locator('.badge')).toHaveText('unusual');
});
