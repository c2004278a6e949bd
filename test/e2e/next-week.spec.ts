import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder } from '../support/files';
import {
  button,
  chooseQuickFits,
  classify,
  entry,
  importFolder,
  menu,
  nextStep,
  shown,
  test,
  tiles,
} from './fixtures';
import { drop } from './hosts';

test('a new batch is predicted, filtered and undone, and the settings are as they were left', async ({
  start,
  home,
}) => {
  let { page } = await start();
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 15), 'Labels');
  await chooseQuickFits(page);
  await classify(page, 1);
  await button(page, 'Images').click();
  await page.getByLabel('Width of the sidebar').press('ArrowRight');
  await page.keyboard.press('n');
  await expect(tiles(page).first()).toContainText('one-0.png');
  await button(page, /^(Dark|Light) theme/).click();
  const theme = await page.locator('html').getAttribute('data-theme');
  // A width is saved after a pause.
  await page.waitForTimeout(400);

  ({ page } = await start(join(home, 'scans.skewmix')));
  await expect(tiles(page).first()).toContainText('one-0.png');
  await expect(page.locator('html')).toHaveAttribute('data-theme', theme);
  await expect(page.getByLabel('Width of the sidebar')).toHaveAttribute('aria-valuenow', '240');
  await expect(page.getByLabel('Recipe')).toHaveValue('paper');

  const scans = digitFolder({ north: 1, south: 0 }, 4, 100);
  const batch = join(scans, '..', 'week 2');
  renameSync(scans, batch);
  await drop(page, batch);
  await page.getByRole('radio', { name: /^Nothing/ }).check();
  await button(page, 'Import').click();
  await expect(nextStep(page)).toContainText('Look at the 8 new images');
  await button(page, 'Show them').click();
  await expect(tiles(page).locator('.badge.predicted')).toHaveCount(8);
  await expect(page.locator('.runs li')).toHaveCount(1);
  const zeros = await tiles(page).locator('.badge', { hasText: 'zero' }).count();

  await entry(page, 'zero').click();
  await button(page, 'Predicted').click();
  await expect(page.getByRole('list', { name: 'Filters' }).getByRole('listitem')).toHaveText([
    'Predicted zero',
    'Unlabelled',
    /^week 2/,
  ]);
  await expect(shown(page)).toHaveText(String(zeros));
  await menu(page, 'Filter', 'Folder');
  await page.getByLabel('Find').fill('north');
  await expect(page.locator('.choices button')).toHaveCount(1);
  await page.keyboard.press('Enter');
  await button(page, 'Remove the filter “Predicted zero”').click();
  await expect(shown(page)).toHaveText('4');

  await tiles(page).nth(1).click();
  await page.keyboard.press('Shift+Delete');
  await expect(shown(page)).toHaveText('3');
  await expect(tiles(page).nth(1)).toHaveAttribute('aria-selected', 'true');
  await button(page, 'Undo that').click();
  await expect(shown(page)).toHaveText('4');

  await entry(page, 'week 2').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Undo this import' }).click();
  await expect(shown(page)).toHaveText('30');
});
