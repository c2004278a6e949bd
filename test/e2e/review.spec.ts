import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, digitPng, exampleImage, greyPng, readCsv, write } from '../support/files';
import {
  button,
  classify,
  entry,
  importFolder,
  menu,
  nextStep,
  openSettings,
  shown,
  test,
  tiles,
} from './fixtures';

test('audit, spot check, accept, map, compare and report', async ({ start, home }) => {
  const app = await start();
  const { page } = app;
  const folder = digitFolder({ one: 1, zero: 0 }, 30);
  write(join(folder, 'one', 'wrong-a.png'), digitPng(0, 100));
  write(join(folder, 'zero', 'wrong-b.png'), digitPng(1, 100));
  write(join(folder, 'zero', 'copy.png'), digitPng(0, 3));
  write(join(folder, 'stray.png'), greyPng(exampleImage('clothes', 4, 0).data, 28));
  for (let i = 0; i < 40; i++) write(join(folder, `loose-${i}.png`), digitPng(i % 2, 120 + i));
  await importFolder(page, folder, 'Labels');
  await classify(page, 1);

  await entry(page, 'Suspect labels').click();
  await expect(tiles(page).nth(1)).toHaveAttribute('title', /wrong/);
  await tiles(page).first().click();
  await page.keyboard.press('f');
  await page.keyboard.press('c');
  await expect(tiles(page).nth(1).getByRole('img', { name: 'confirmed' })).toBeVisible();
  await expect(nextStep(page).getByRole('heading')).toHaveText('Classify again');
  await page.keyboard.press('r');
  await expect(page.locator('.tile[title*=wrong]')).toHaveCount(0);

  await entry(page, 'Duplicates').click();
  await expect(page.locator('.tile[title$="copy.png"], .tile[title$="zero-3.png"]')).toHaveText([
    /exact/,
    /exact/,
  ]);
  await entry(page, 'Outliers').click();
  await expect(tiles(page).first()).toHaveAttribute('title', 'scans/stray.png');
  await tiles(page).first().click();
  await page.keyboard.press('x');
  await expect(entry(page, 'Excluded')).toContainText('1');

  await entry(page, 'Spot check').click();
  await expect(shown(page)).toHaveText('30');
  await expect(tiles(page).first()).toContainText('loose');
  await page.keyboard.press('Home');
  await page.keyboard.press(
    String(1 + (Number(/\d+/.exec(await tiles(page).first().innerText())) % 2 ? 0 : 1)),
  );
  await expect(entry(page, 'Checked')).toContainText('1');
  await expect(page.locator('.outcome')).toContainText('1 spot check');

  await openSettings(page);
  await page.getByLabel('Recipe').selectOption('paper');
  await classify(page, 2);
  await page.getByText('Compare with another run').click();
  await page.getByLabel('Compare with').selectOption('1');
  await expect(page.getByRole('row', { name: /^Items 103 104/ })).toBeVisible();
  await expect(button(page, /^Where runs 2 and 1 differ/)).toBeVisible();
  const [picture, confusion, report, predicted] = [
    'chart.png',
    'confusion.csv',
    'report.html',
    'new.csv',
  ].map((name) => join(home, name));
  await page.getByText('How accuracy falls').click();
  await app.downloading(picture, () =>
    menu(page, 'Save “Accuracy against the share accepted”', 'Picture as PNG'),
  );
  expect(readFileSync(picture, 'latin1').slice(1, 4)).toBe('PNG');
  await app.choosing([confusion], () => menu(page, 'Save the confusion matrix', 'Table as CSV'));
  await expect(page.getByText(`Saved ${confusion}`)).toBeVisible();
  await app.choosing([report], () => menu(page, 'Export', 'Report'));
  await expect(page.getByText(`Saved ${report}`)).toBeVisible();
  expect(readFileSync(report, 'utf8')).toMatch(/Confusion matrix.*data:image.*Settings.*Methods/s);
  await menu(page, 'Data', 'Apply a model');
  await app.choosing([digitFolder({ one: 1 }, 5, 170), predicted], () =>
    button(page, 'Choose the folder…').click(),
  );
  await expect(page.getByText('Saved 5 predictions')).toBeVisible();
  expect(readCsv(predicted).map((row) => row.predicted)).toEqual(['one', 'one', 'one', 'one', 'one']);

  await page.getByLabel('Share to accept').press('End');
  await button(page, 'Accept 39').click();
  await expect(page.getByText('Accepted 39 predictions')).toBeVisible();
  await expect(entry(page, 'Accepted')).toContainText('39');
  await button(page, /^Undo accept/).click();
  await expect(entry(page, 'Accepted')).toBeHidden();
  await entry(page, 'Excluded').click();
  await tiles(page).first().click();
  await button(page, /Bring back/).click();
  await expect(entry(page, 'Excluded')).toBeHidden();
  await entry(page, 'Unlabelled').click();
  await page.getByLabel('Sort').selectOption('most-confident');
  await expect(tiles(page).first().locator('.predicted')).toBeVisible();
  await tiles(page).first().click();
  await page.keyboard.press('a');
  await expect(entry(page, 'Accepted')).toContainText('1');

  await menu(page, 'Edit run 2', 'Name');
  await page.getByLabel('Name', { exact: true }).fill('pixels');
  await page.keyboard.press('Enter');
  await menu(page, 'Edit run 1', 'Delete');
  await button(page, 'Delete').click();
  await expect(page.locator('.runs li')).toHaveText([/pixels/]);

  await button(page, 'Map').click();
  const { x, y, width, height } = (await page.locator('.plot canvas').boundingBox()) ?? {
    x: 0,
    y: 0,
    width: 0,
    height: 0,
  };
  await page.getByLabel('Colour by').selectOption('confidence');
  await expect(page.getByLabel('Legend')).toContainText('80–100%');
  for (let spot = 0; spot < 2000 && (await page.locator('.hover-card').count()) === 0; spot++)
    await page.mouse.move(x + ((spot * 97) % width), y + ((spot * 61) % height));
  await expect(page.locator('.hover-card img')).toBeVisible();
  await page.mouse.move(x + 3, y + 3);
  await page.mouse.down();
  for (const [right, down] of [
    [width - 3, 3],
    [width - 3, height - 3],
    [3, height - 3],
  ])
    await page.mouse.move(x + right, y + down, { steps: 3 });
  await page.mouse.up();
  await expect(shown(page)).toHaveText('104');
});
