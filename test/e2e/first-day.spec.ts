import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { digitFolder, greyPng, readCsv, scratchFolder, write } from '../support/files';
import { button, chooseQuickFits, entry, importFolder, nextStep, shown, test, tiles } from './fixtures';

const KEYS = { one: '1', zero: '2' };

async function takeStep(page: Page, title: string) {
  await expect(nextStep(page).getByRole('heading')).toHaveText(title);
  await nextStep(page).getByRole('button').first().click();
}

/** Answers each image in the large view by the folder that it came from. */
async function answerBatch(page: Page) {
  for (let place = 0; place < 30; place++) {
    const tile = page.locator(`#place-${place}[title^=scans][aria-selected=true]`);
    await page.keyboard.press(KEYS[(await tile.getAttribute('title')).split('/')[1]]);
  }
  await expect(
    page.getByText(/This batch is finished: you labelled 30 images| of 30 were right/),
  ).toBeVisible();
}

test('the next step leads from the first label to the export', async ({ start, home }) => {
  const app = await start();
  const { page } = app;
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 50), 'Nothing');
  for (const name of Object.keys(KEYS)) {
    await page.getByLabel('Add class').fill(name);
    await page.keyboard.press('Enter');
    await expect(entry(page, name)).toBeVisible();
  }
  await takeStep(page, 'Label your first images');
  await takeStep(page, 'Label this batch');
  await answerBatch(page);
  await takeStep(page, 'Ready to classify');
  await expect(page.getByRole('heading', { name: 'Run 1' })).toBeVisible();

  const predicted = entry(page, 'one').locator('.assigned-count');
  await expect(predicted).not.toHaveText('0');
  const count = await predicted.innerText();
  await button(page, 'Show the images of one').first().click();
  await expect(shown(page)).toHaveText(count);
  await entry(page, 'zero').click();
  await expect(shown(page)).toHaveText(String(100 - Number(count)));
  await button(page, 'Predicted').click();
  await expect(tiles(page).first().locator('.badge.predicted')).toBeVisible();
  await expect(page.getByLabel('Sort')).toHaveValue('most-confident');
  await tiles(page).first().click();
  await tiles(page)
    .nth(4)
    .click({ modifiers: ['Shift'] });
  await page.keyboard.press('a');
  await expect(page.getByText('Accepted 5 predictions.')).toBeVisible();
  await expect(tiles(page).getByRole('img', { name: 'accepted' })).toHaveCount(5);
  await expect(entry(page, 'zero').locator('.assigned-count')).toHaveText(String(100 - Number(count)));

  await takeStep(page, 'Check some random images');
  await expect(shown(page)).toHaveText('30');
  await expect(tiles(page).locator('.badge:not(.none)')).toHaveCount(0);
  await takeStep(page, 'Check these images');
  await answerBatch(page);
  await expect(page.locator('.outcome')).toContainText('30 spot checks');
  const out = join(home, 'out.csv');
  await app.choosing([out], () => takeStep(page, 'Ready to export'));
  await expect(page.getByText(`Saved ${out}`)).toBeVisible();
  expect(readCsv(out).filter((row) => row.path.includes(`/${row.class}/`)).length).toBeGreaterThan(95);
});

test('the large view zooms on the full-size source; menus and the picker label what was meant', async ({
  start,
  host,
}) => {
  const { page, electron } = await start();
  const folder = join(scratchFolder(), 'wide');
  const file = write(
    join(folder, 'abnormal', 'strip.png'),
    greyPng(
      new Uint8Array(3000 * 200).map((_, i) => i % 251),
      3000,
    ),
  );
  await importFolder(page, folder, 'Labels');
  await tiles(page).first().click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Label as' }).click();
  await page.getByRole('menuitem', { name: 'Another class' }).click();
  await page.getByLabel('Class name').fill('normal');
  await page.keyboard.press('Enter');
  await expect(tiles(page).first().locator('.badge')).toHaveText('normal');

  if (host === 'electron') {
    await electron.evaluate(({ shell }) => {
      shell.showItemInFolder = (path) => Object.assign(globalThis, { revealed: path });
    });
    await tiles(page).first().click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Show in folder' }).click();
    await expect.poll(() => electron.evaluate(() => globalThis.revealed)).toBe(file);
  }

  await tiles(page).first().dblclick();
  const source = page.locator('.viewer .source').last();
  await expect(source).toHaveJSProperty('naturalWidth', 2048);
  await page.keyboard.press('z');
  await expect(page.getByLabel('Zoom', { exact: true })).toHaveText('100%');
  await expect(source).toHaveJSProperty('naturalWidth', 3000);
  const before = (await source.boundingBox()).x;
  await page.mouse.move(300, 400);
  await page.mouse.down();
  await page.mouse.move(400, 400, { steps: 2 });
  await page.mouse.up();
  expect((await source.boundingBox()).x).toBeCloseTo(before + 100, 0);
  await page.getByLabel('Brightness', { exact: true }).fill('1');
  await expect(page.locator('.layers')).toHaveCSS('filter', 'brightness(2) contrast(1)');
});

test('clusters are counted in sight, take their names, and each family shows its matrix', async ({
  start,
}) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 20), 'Withheld truth');
  await button(page, 'Clusters').click();
  await page.getByLabel('Fewest groups').fill('2');
  await chooseQuickFits(page);
  await page.getByLabel('Family').selectOption('all');
  await button(page, 'Cluster').click();
  await button(page, 'Make class').first().click();
  await page.getByLabel('Class name').fill('first kind');
  await page.keyboard.press('Enter');
  await expect(page.locator('.group')).toHaveText([/^first kind.*Named$/, /^cluster 2.*Make class$/]);
  await button(page, 'Variance-gamma').click();
  await expect(page.getByRole('heading', { name: /match your classes: Variance-gamma/ })).toBeVisible();
  await button(page, 'Show first kind').click();
  await expect(tiles(page).first().getByRole('img', { name: 'cluster' })).toBeVisible();
});
