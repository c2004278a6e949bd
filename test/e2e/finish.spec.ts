import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, type Page } from '@playwright/test';
import { digitFolder, digitPng, scratchFolder, write } from '../support/files';
import { button, chooseQuickFits, classify, entry, importFolder, test, tiles } from './fixtures';

async function expectSound(page: Page, screen: string) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ preload: false }).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect
    .soft(
      serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
      screen,
    )
    .toEqual([]);
  const spilling = await page
    .locator('.top-bar, .toolbar, .selection-bar, .page, .sidebar-lists, .fit-panel')
    .evaluateAll((all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.className),
    );
  expect.soft(spilling, screen).toEqual([]);
}

async function expectSoundInBothThemes(page: Page, screen: string) {
  for (const theme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme: theme });
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme);
    await expectSound(page, `${screen}, ${theme}`);
  }
}

test('every screen is accessible and fits 1024×640, in light and dark', async ({ start }) => {
  const { page, resize } = await start();
  await resize(1024, 640);
  await button(page, /^Clothes/).waitFor();
  await expectSoundInBothThemes(page, 'home');
  const folder = digitFolder({ four: 4, nine: 9, seven: 7 }, 8);
  for (let i = 0; i < 12; i++) write(join(folder, `loose-${i}.png`), digitPng(i % 2 ? 4 : 9, 50 + i));
  await importFolder(page, folder, 'Labels');
  await chooseQuickFits(page);
  await classify(page, 1);
  await page.getByText('Statistics and settings').click();
  await expectSoundInBothThemes(page, 'results');
  for (const [tab, ready] of [
    ['Model', '.examples-row'],
    ['Counts', '.counts'],
    ['Map', '.plot'],
  ]) {
    await button(page, tab).click();
    await page.locator(ready).first().waitFor();
    await expectSoundInBothThemes(page, tab);
  }
  await entry(page, 'four').click();
  await tiles(page).first().click();
  await expectSoundInBothThemes(page, 'a class');
  for (const [key, ready] of [
    ['Space', '.probability'],
    ['l', '.choices'],
    ['?', '.shortcuts'],
  ]) {
    await page.keyboard.press(key);
    await page.locator(ready).first().waitFor();
    await expectSoundInBothThemes(page, ready);
    await page.keyboard.press('Escape');
  }
});

test('forty classes with long names still fit', async ({ start }) => {
  const { page, resize } = await start();
  await resize(1024, 640);
  const folder = join(scratchFolder(), 'many');
  for (let i = 0; i < 120; i++)
    write(
      join(folder, `a class whose name goes on for quite a long time ${i % 40}`, `${i}.png`),
      digitPng(i % 10, i >> 1),
    );
  await importFolder(page, folder, 'Labels');
  await expect(entry(page, 'Labelled')).toBeInViewport();
  await expect(button(page, /^\d+ more$/)).toBeVisible();
  const differing = page.locator('.classes .name').first().locator('span').last();
  await expect(differing).toHaveText('0');
  await expect(differing).toBeInViewport({ ratio: 0.9 });
  await expectSound(page, 'images');
  await chooseQuickFits(page);
  await page.getByLabel('Folds').fill('2');
  await classify(page, 1);
  await page.getByText('Most confused', { exact: true }).click();
  expect(await page.locator('.page').evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
  await expect(page.locator('.pair')).toHaveCount(5);
  expect(await page.locator('.confusion tbody tr').count()).toBeLessThanOrEqual(10);
  await button(page, 'All 40').click();
  await button(page, 'Save the confusion matrix').focus();
  await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowRight');
  await expect(page.locator('.confusion thead button').nth(1)).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(page.locator('.confusion :focus')).toHaveCount(0);
});
