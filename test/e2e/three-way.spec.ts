import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { root, scratchFolder, write } from '../support/files';
import { button, test, tiles } from './fixtures';
import { drop } from './hosts';

test('a dropped table is previewed, fitted under its own names, and imported again', async ({ start }) => {
  const text = readFileSync(join(root, 'resources', 'examples', 'visits.csv'), 'utf8');
  const file = write(join(scratchFolder(), 'trial.csv'), text.replace(',82.3,', ',heavy,'));
  const { page } = await start();
  const dialog = page.getByRole('dialog');
  await expect(button(page, 'Choose files')).toBeVisible();
  await drop(page, file);
  await expect(dialog.getByRole('alert')).toContainText('Line 3 has "heavy" under "weight"');
  await expect(button(page, 'Import')).toBeDisabled();
  await dialog.getByLabel('weight', { exact: true }).uncheck();
  const matrix = dialog.getByRole('region', { name: 'The first matrix' });
  await expect(matrix.getByRole('columnheader')).toHaveText(['week', 'pulse', 'crp']);
  await button(page, 'Cancel').click();

  write(file, text);
  await drop(page, file);
  await expect(matrix.getByRole('row').nth(2)).toHaveText('282.374.421.7');
  await dialog.getByLabel('Unit', { exact: true }).selectOption('site');
  await expect(dialog.getByRole('alert')).toContainText('north has two values');
  await dialog.getByLabel('Unit', { exact: true }).selectOption('patient');
  await expect(dialog.getByLabel('Class', { exact: true })).toHaveValue('group');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 240 matrices.')).toBeVisible();
  await expect(tiles(page).first()).toHaveText('relapsingP001');
  await tiles(page).first().dblclick();
  await expect(page.getByRole('heading', { name: 'trial.csv#P001' })).toBeVisible();
  await expect(page.getByRole('region', { name: 'Values' }).getByRole('row').nth(2)).toHaveText(
    '282.374.421.7',
  );
  await page.keyboard.press('Escape');

  write(file, `${text.replace(',82.3,', ',83,')}P241,south,stable,0,80,70,20\n`);
  await drop(page, file);
  await expect(dialog).toContainText('Skewmix will add 1 new unit and update the values of 1 unit.');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 1 matrix; 1 updated, 239 unchanged.')).toBeVisible();
  await page.keyboard.press('Control+Enter');
  await expect(page.getByRole('heading', { name: 'Run 1' })).toBeVisible();
  await button(page, 'Model').click();
  await expect(page.getByRole('group', { name: 'crp', exact: true })).toBeVisible();

  await button(page, 'Close the project').click();
  await button(page, 'More examples').click();
  await page.getByRole('button', { name: /Patients’ visits/ }).click();
  await expect(tiles(page).first()).toHaveText('P001');
});
