import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { annotatedTrays } from '../support/annotated';
import { cliJson } from '../support/cli';
import { digitFolder, digitPng, scratchFolder, write } from '../support/files';
import { button, entry, importFolder, menu, test, tiles } from './fixtures';
import { drop } from './hosts';

const dialog = (page: Page) => page.getByRole('dialog');
const question = (page: Page) => page.getByLabel('The question that they answer');

async function add(page: Page, item: string, name: string) {
  await menu(page, 'Data', item);
  await dialog(page).getByLabel('Name').fill(name);
  await button(page, 'Add').click();
}

test('folders and tables answer the question that their dialog names, and a model is applied', async ({
  start,
}) => {
  const folder = scratchFolder();
  const file = join(folder, 'flowers.skewmix');
  const model = join(folder, 'flowers.json');
  const scans = digitFolder({ daisy: 1, roses: 7 }, 4);
  cliJson('import', file, scans, '--question', 'species');
  cliJson('fit', file, '--recipe', 'paper', '--size', '3', '--family', 'normal', '--folds', '0');
  cliJson('export', file, '--format', 'model', '--out', model);
  const { page, choosing } = await start(file);

  await add(page, 'Add a question', 'condition');
  await expect(page.getByLabel('Question', { exact: true })).toHaveValue('condition');
  renameSync(join(scans, 'daisy', 'daisy-0.png'), join(scans, 'roses', 'daisy-0.png'));
  await choosing([scans], () => menu(page, 'Data', 'Import a folder'));
  await expect(question(page)).toHaveValue('species');
  await expect(dialog(page)).toContainText('It replaces 1 label for “species”.');
  await question(page).selectOption('condition');
  await expect(dialog(page)).toContainText('It adds 8 labels for “condition”.');
  await question(page).selectOption('species');
  await button(page, 'Import').click();
  await expect(page.getByText('Replaced 1 label for “species”.')).toBeVisible();
  await expect(entry(page, 'roses')).toHaveCount(0);

  await add(page, 'Add a tag', 'blurred');
  await expect(entry(page, 'blurred')).toBeVisible();
  write(join(scans, 'daisy', 'new.png'), digitPng(1, 9));
  await drop(page, scans);
  await expect(question(page).getByRole('option')).toHaveText(['species', 'condition']);
  await button(page, 'Import').click();
  await expect(page.getByText(/^Imported 1 image.*Added 1 label for “species”/)).toBeVisible();

  const table = write(join(folder, 'state.csv'), 'path,label\ndaisy-1.png,fresh\ndaisy-2.png,wilted');
  await choosing([table], () => menu(page, 'Data', 'Read labels from a table'));
  await expect(dialog(page)).toContainText('It replaces 2 labels for “species”.');
  await question(page).selectOption('condition');
  await expect(dialog(page)).toContainText('It adds 2 labels for “condition”.');
  await button(page, 'Apply').click();
  await expect(page.getByText('Added 2 labels for “condition”.')).toBeVisible();
  expect(cliJson('info', file).labelled).toBe(9);

  await page.getByLabel('Question', { exact: true }).selectOption('species');
  await drop(page, model);
  await expect(dialog(page)).toContainText('flowers.json');
  await button(page, 'Apply').click();
  await expect(page.getByText('Predicted a class for 9 images.')).toBeVisible();
});

test('a second annotated folder is cut by its own annotations', async ({ start }) => {
  const { page } = await start();
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, await annotatedTrays(1, 0, 'monday'));
  await button(page, 'Cut them all').click();
  await expect(tiles(page)).toHaveCount(4);
  await drop(page, await annotatedTrays(1, 1, 'tuesday'));
  await expect(dialog(page)).toContainText('“tuesday” holds annotations (COCO)');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 1 image. Added 4 labels.')).toBeVisible();
  await expect(tiles(page)).toHaveCount(8);
});

test('a folder that is dropped on the desktop app is watched', async ({ start, host }) => {
  test.skip(host !== 'electron');
  const scans = digitFolder({ daisy: 1, roses: 7 }, 1);
  const { page } = await start();
  await importFolder(page, scans, 'Labels');
  await menu(page, 'Data', 'Watch the folders for new files');
  await expect(page.getByText('Watching “scans”')).toBeVisible();
  write(join(scans, 'new.png'), digitPng(1, 9));
  await expect(page.getByText('1 new image so far')).toBeVisible();
  await expect(tiles(page)).toHaveCount(3);
});

test.describe('in a browser', () => {
  test.use({ host: 'browser' });

  test('a dropped folder is watched once its place is known, and a dropped project is merged', async ({
    start,
  }) => {
    const scans = digitFolder({ daisy: 1, roses: 7 }, 1);
    const { page, choosing } = await start();
    await importFolder(page, scans, 'Nothing');
    await menu(page, 'Data', 'Watch the folders for new files');
    await expect(page.getByText('“scans” is not being watched')).toBeVisible();
    await expect(page.getByText(/^Watching/)).toHaveCount(0);
    write(join(scans, 'new.png'), digitPng(1, 9));
    await choosing([scans], () => button(page, 'Choose the folder…').click());
    await expect(page.getByText('Watching “scans”. 1 new image so far.')).toBeVisible();
    await expect(page.getByText('is not being watched')).toHaveCount(0);
    await expect(tiles(page)).toHaveCount(3);

    const theirs = join(scratchFolder(), 'anna.skewmix');
    cliJson('import', theirs, scans, '--folders', 'label');
    await drop(page, theirs);
    await button(page, 'Merge').click();
    await expect(entry(page, 'Labelled')).toContainText('2');
  });
});
