import { expect } from '@playwright/test';
import { digitFolder } from '../support/files';
import { entry, importFolder, test, tiles } from './fixtures';

test('the picker says where it is, and a toast waits to be read', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 2), 'Labels');
  await entry(page, 'one').click();
  await tiles(page).first().click();
  await page.keyboard.press('l');
  await page.keyboard.press('ArrowDown');
  const active = await page
    .getByRole('combobox', { name: 'Class name' })
    .getAttribute('aria-activedescendant');
  await expect(page.locator(`[id="${active}"][aria-selected=true]`)).toHaveText('seven');

  await page.clock.install();
  await page.keyboard.press('Enter');
  const toast = page.locator('.toast');
  await toast.hover();
  await page.clock.fastForward(10_000);
  await expect(toast).toBeVisible();
  await page.mouse.move(0, 0);
  await page.clock.fastForward(10_000);
  await expect(toast).toBeHidden();
});
