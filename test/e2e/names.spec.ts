import { expect } from '@playwright/test';
import { installRealReader, realReader, SHAPE_NAMES, shapeFolder, WITHOUT_READER } from '../support/networks';
import { button, entry, importFolder, nextStep, test, tiles } from './fixtures';

test('the download is named before it begins, and labelling is one click away', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, await shapeFolder(2), 'Nothing');
  await button(page, 'Sort the images into classes').click();
  await button(page, 'Type the names').click();
  await page.keyboard.type('c1\nc2');
  await expect(page.getByRole('dialog')).toContainText('815 MB');
  await expect(button(page, 'Download and sort')).toBeDisabled();
  await page.keyboard.press('Escape');
  await button(page, 'Label instead').click();
  await expect(nextStep(page)).toContainText('Label your first images');
});

test('typed names sort the folder, and words find images to label', async ({ start, home }) => {
  test.skip(!realReader, WITHOUT_READER);
  installRealReader(home);
  const { page } = await start();
  await importFolder(page, await shapeFolder(6), 'Nothing');
  await button(page, 'Sort the images into classes').click();
  await button(page, 'Type the names').click();
  await page.keyboard.type(SHAPE_NAMES.join('\n'));
  await button(page, 'Sort them').click();
  await expect(page.getByRole('region', { name: 'Results' })).toContainText('Accuracy not known yet', {
    timeout: 60_000,
  });
  await expect(page.locator('.assigned-count')).toHaveText(['6', '6', '6']);
  await expect(nextStep(page)).toContainText('Check some random images');

  await entry(page, 'All').click();
  await page.getByRole('searchbox').fill('a giraffe');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Nothing here looks much like “a giraffe”')).toBeVisible();
  await expect(page.getByText('The best matches come first')).toBeHidden();

  await entry(page, 'All').click();
  await page.getByRole('searchbox').fill('something with three corners, in green');
  await page.keyboard.press('Enter');
  await expect(page.getByText('The best matches come first')).toBeVisible();
  await tiles(page).first().click();
  await page.keyboard.press('3');
  await expect(page.locator('.labelled-count')).toHaveText(['0', '0', '1']);
  await expect(page.locator('.assigned-count')).toHaveText(['6', '6', '6']);
});
