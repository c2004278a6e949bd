import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, scratchFolder, write } from '../support/files';
import { button, shown, test } from './fixtures';
import { drop } from './hosts';

test('a folder and a table of predictions give a confusion matrix in four actions', async ({ start }) => {
  const folder = digitFolder({ one: 1, seven: 7 }, 8);
  const rows = Array.from({ length: 8 }, (_, i) => [
    `one-${i}.png,${i < 2 ? '0.3,0.7' : '0.9,0.1'}`,
    `seven-${i}.png,0.2,0.8`,
  ]).flat();
  const table = write(
    join(scratchFolder(), 'resnet.csv'),
    ['file,prob_one,prob_seven', ...rows, 'gone.png,1,0'].join('\n'),
  );
  const { page } = await start();
  await page.getByText('Drop a folder of images here').waitFor();

  await drop(page, folder, table);
  await button(page, 'Import').click();
  const dialog = page.getByRole('dialog', { name: 'Judge the predictions in resnet.csv' });
  await expect(dialog).toContainText('16 images have a prediction. The table has a column for each class');
  await expect(dialog).toContainText('1 row matches no image');
  await dialog.getByLabel('The model learned from none of these images').check();
  await button(page, 'Judge').click();

  const results = page.getByRole('region', { name: 'Results' });
  await expect(results.getByRole('heading', { name: /^resnet\.csv/ })).toBeVisible();
  await button(page, 'one predicted as seven: 2').click();
  await expect(shown(page)).toContainText('2');
});

test('the example opens on the results of another model', async ({ start }) => {
  const { page } = await start();
  await page.getByRole('button', { name: /^Judge my model/ }).click();
  await expect(page.getByRole('heading', { name: /^Logistic regression/ })).toBeVisible();
  await expect(button(page, 'Model')).toBeHidden();
  await page.getByText('Statistics and settings').click();
  await expect(page.getByText('These predictions were read from')).toBeVisible();
});
