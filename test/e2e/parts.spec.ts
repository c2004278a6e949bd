import { expect } from '@playwright/test';
import { digitFolder } from '../support/files';
import { button, chooseQuickFits, classify, entry, importFolder, test, tiles } from './fixtures';

test('a chart gives its values, the picker says where it is, and a toast waits to be read', async ({
  start,
}) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 12), 'Labels');
  await chooseQuickFits(page);
  await classify(page, 1);
  await button(page, 'Model').click();
  const chart = page.locator('.chart', {
    has: page.getByRole('img', { name: 'Log-likelihood by iteration' }),
  });
  await chart.hover({ position: { x: 1, y: 100 } });
  await expect(chart.locator('.readout')).toHaveText(/^Iteration: \d+\sLog-likelihood: -?\d/);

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
