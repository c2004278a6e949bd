import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, readCsv, write } from '../support/files';
import { button, classify, entry, importFolder, menu, shown, test, tiles } from './fixtures';

test('drop a folder, label by keyboard, fit, open a cell, export, restart, and find it all', async ({
  start,
  home,
}) => {
  let app = await start();
  let { page } = app;
  const folder = digitFolder({ one: 1, seven: 7 }, 60);
  write(join(folder, 'one', 'broken.png'), 'not a picture');
  await importFolder(page, folder, 'Nothing');
  await expect(page.getByRole('row', { name: /broken.png.*not an image/ })).toBeVisible();
  await button(page, 'Close').click();
  await expect(shown(page)).toHaveText('120');

  for (const name of ['one', 'seven']) {
    await page.getByLabel('Add class').fill(name);
    await page.keyboard.press('Enter');
    await expect(entry(page, name)).toBeVisible();
  }
  await page.keyboard.press('Escape');
  for (const [from, along, key] of [
    ['Home', 'ArrowRight', '1'],
    ['End', 'ArrowLeft', '2'],
  ]) {
    await page.keyboard.press(from);
    for (let i = 0; i < 9; i++) await page.keyboard.press(`Shift+${along}`);
    await page.keyboard.press(key);
  }
  await expect(entry(page, 'Labelled')).toContainText('20');
  await page.keyboard.press('Control+z');
  await expect(entry(page, 'Labelled')).toContainText('10');
  await page.keyboard.press('Control+Shift+z');
  await expect(entry(page, 'Labelled')).toContainText('20');

  await classify(page, 1);
  await expect(page.getByRole('heading', { name: 'learned from 20 labels' })).toBeVisible();
  const cell = button(page, /^seven predicted as seven/);
  const count = await cell.innerText();
  await cell.click();
  await expect(tiles(page)).toHaveCount(Number(count));
  await expect(tiles(page).first()).toHaveAttribute('title', /scans\/seven/);
  await entry(page, 'Unlabelled').click();
  await expect(tiles(page).first().locator('.badge.predicted')).toBeVisible();

  const out = join(home, 'out.csv');
  await app.choosing([out], () => menu(page, 'Export', 'Labels and predictions'));
  await expect(page.getByText(`Saved ${out}`)).toBeVisible();
  expect(
    readCsv(out).filter(({ path, predicted }) => path.includes(`/${predicted}/`)).length,
  ).toBeGreaterThan(110);

  app = await start();
  ({ page } = app);
  await button(page, /^scans/).click();
  await expect(entry(page, 'Labelled')).toContainText('20');
  await expect(tiles(page).first().locator('.badge.solid')).toHaveText('one');
  await expect(tiles(page).first().getByRole('img')).toHaveJSProperty('naturalWidth', 20);
  await button(page, 'Results').click();
  await expect(button(page, /^seven predicted as seven/)).toHaveText(count);
});
