// A figure has one value wherever it is shown, and what is on view changes no export.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitFolder, readCsv, scratchFolder, write } from '../support/files';
import { washerFolder } from '../support/parts';
import { button, entry, menu, shown, test } from './fixtures';

const QUICK = ['--recipe', 'paper', '--size', '5x5', '--family', 'normal'];

/** Three digits, of which five each have labels and five have none. */
function digitProject(): string {
  const file = join(scratchFolder(), 'digits.skewmix');
  const digits = { one: 1, seven: 7, zero: 0 };
  cliJson('import', file, digitFolder(digits, 5), '--folders', 'label');
  cliJson('import', file, digitFolder(digits, 5, 5));
  cliJson('fit', file, ...QUICK);
  return file;
}

const countsRow = (page: Page, name: string) => page.getByRole('row', { name: new RegExp(`^${name} `) });

test('Counts draws either figure, leads to as many images as it says, and drops a deleted class', async ({
  start,
}) => {
  const file = digitProject();
  const app = await start(file);
  const { page } = app;
  const [{ assigned }] = cliJson('counts', file).rows;
  for (const open of [
    async () => {
      await button(page, 'Counts').click();
      await countsRow(page, 'one').getByRole('button').click();
    },
    () => entry(page, 'one').locator('.assigned-count').click(),
  ]) {
    await page.getByRole('searchbox').fill('no such path');
    await expect(shown(page)).toHaveText('0');
    await open();
    await expect(shown(page)).toHaveText(String(assigned));
    await expect(page.getByRole('searchbox')).toHaveValue('');
  }

  await button(page, 'Counts').click();
  await expect(page.getByLabel('Images in each class')).toContainText('95% range');
  await page.getByRole('group', { name: 'Figure' }).getByText('Assigned').click();
  await expect(page.getByRole('button', { name: `one: ${assigned} of 30 (assigned)` })).toBeVisible();
  const chart = join(scratchFolder(), 'chart.svg');
  await app.downloading(chart, () => menu(page, 'Save', 'Picture as SVG'));
  expect(readFileSync(chart, 'utf8')).toContain('Images assigned to each class');

  await entry(page, 'one').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await expect(
    page.getByText(/images have no class, because the one that was predicted has been deleted/),
  ).toBeVisible();
  await expect(countsRow(page, 'seven')).toBeVisible();
  await expect(countsRow(page, 'one')).toBeHidden();
  await expect(page.locator('.classes li')).toHaveCount(2);
});

test('a part that was marked as fine is no alarm, and one whose fault was named still is', async ({
  start,
}) => {
  const folder = scratchFolder();
  const file = join(folder, 'line.skewmix');
  cliJson('import', file, await washerFolder('learn', 20, 0), '--folders', 'label');
  cliJson('import', file, await washerFolder('batch', 2, 4, 100));
  cliJson('fit', file, '--good', 'good');
  const out = join(folder, 'table.csv');
  cliJson('export', file, '--format', 'csv', '--out', out);
  const alarms = readCsv(out).filter((row) => row.class === 'unusual');
  const answers = `path,label\n${alarms[0].path},good\n${alarms[1].path},blot`;
  cliJson('label', file, write(join(folder, 'answers.csv'), answers));
  const { page } = await start(file);
  await expect(page.getByRole('region', { name: 'Threshold' })).toContainText(`${alarms.length - 1} alarms.`);
  await expect(entry(page, 'unusual')).toContainText(String(alarms.length - 2));
  await expect(entry(page, 'blot').locator('.assigned-count')).toHaveText('1');
});

test.describe(() => {
  test.use({ host: 'browser' });

  test('the table is the same whichever question is open, and a typed path is replaced only after asking', async ({
    start,
  }) => {
    const file = digitProject();
    const folder = scratchFolder();
    const out = join(folder, 'table.csv');
    cliJson('export', file, '--format', 'csv', '--out', out);
    const sizes = write(join(folder, 'sizes.csv'), `path,label\n${readCsv(out)[0].path},big`);
    cliJson('label', file, sizes, '--question', 'size');
    const app = await start(file);
    const { page } = app;
    const asked = page.getByRole('dialog', { name: 'Replace this file?' });
    async function saveOver(path: string, open: () => Promise<void>): Promise<void> {
      write(out, 'my own work');
      await open();
      await page.getByLabel('Path', { exact: true }).fill(path);
      await page.getByLabel('Path', { exact: true }).press('Enter');
      await expect(asked).toContainText(out);
      await asked.getByRole('button', { name: 'Cancel' }).click();
      expect(readFileSync(out, 'utf8')).toBe('my own work');
      await page.getByLabel('Path', { exact: true }).press('Enter');
      await button(page, 'Replace').click();
    }
    async function exported(path: string): Promise<string> {
      await saveOver(path, () => menu(page, 'Export', 'Labels and predictions'));
      await expect(page.getByRole('dialog')).toContainText('Not classified yet: “size” (29 empty cells)');
      await button(page, 'Close').click();
      return readFileSync(out, 'utf8');
    }
    const first = await exported(out);
    expect(readCsv(out)[0]).toMatchObject({ class: 'one', size: 'big', size_source: 'person' });
    await page.getByLabel('Question', { exact: true }).selectOption({ label: 'size' });
    await expect(entry(page, 'big')).toBeVisible();
    expect(await exported(relative('.', out))).toBe(first);

    await button(page, 'Counts').click();
    await saveOver(out, () => menu(page, 'Save', 'Table as CSV'));
    await expect.poll(() => readFileSync(out, 'utf8')).toContain('group,class,assigned');
  });
});
