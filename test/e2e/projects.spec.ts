import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, digitPng, readCsv, scratchFolder, write } from '../support/files';
import { button, classify, importFolder, menu, test } from './fixtures';
import { drop } from './hosts';

test("next week's images find their project and get predictions, and its model serves another", async ({
  start,
}) => {
  const app = await start();
  const { page } = app;
  const dialog = page.getByRole('dialog');
  const folder = digitFolder({ one: 1, zero: 0 }, 12);
  const [model, table, sorted] = ['model.json', 'table.csv', 'sorted'].map((name) =>
    join(scratchFolder(), name),
  );
  await importFolder(page, folder, 'Labels');
  await classify(page, 1);
  await app.choosing([model], () => menu(page, 'Export', 'Model JSON'));
  await expect(page.getByText(`Saved ${model}`)).toBeVisible();
  await button(page, 'Close the project').click();

  await menu(page, 'Rename, duplicate or delete', 'Rename');
  await dialog.getByLabel('Name').fill('week 1');
  await button(page, 'Rename').click();
  await expect(page.getByText('week 1', { exact: true })).toBeVisible();

  write(join(folder, 'later', 'new.png'), digitPng(0, 40));
  await drop(page, join(folder, 'later'));
  await expect(dialog.getByRole('radio', { name: /^Open “week 1”/ })).toBeChecked();
  await button(page, 'Open').click();
  await expect(page.getByText(/^Imported 1 /)).toBeVisible();
  await app.choosing([table], () => menu(page, 'Export', 'Labels and predictions'));
  await expect(dialog).toContainText('Run 1 is out of date');
  expect(readCsv(table).at(-1)).toMatchObject({
    path: 'scans/later/new.png',
    class: 'zero',
    class_source: 'predicted',
  });
  await button(page, 'Close').click();

  renameSync(folder, `${folder}-moved`);
  await app.choosing([sorted], () => menu(page, 'Export', 'A folder for each class'));
  await expect(dialog).toContainText('The originals of 25 images are missing');
  await button(page, 'Close').click();
  await button(page, 'Close the project').click();
  await menu(page, 'Rename, duplicate or delete', 'Delete');
  await button(page, 'Delete').click();
  await expect(page.getByText('Drop a folder of images here')).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Recent projects' })).toBeHidden();

  await importFolder(page, digitFolder({ a: 1, b: 0 }, 3, 50), 'Nothing');
  await app.choosing([model], () => menu(page, 'Data', 'Apply a model'));
  await button(page, 'Apply').click();
  await expect(page.getByText('Predicted a class for 6 images.')).toBeVisible();
  for (const screen of ['Counts', 'Model']) {
    await page.getByRole('group', { name: 'Screen' }).getByRole('button', { name: screen }).click();
    await expect(page.getByRole('main').getByText('zero').locator('visible=true').first()).toBeVisible();
  }
});
