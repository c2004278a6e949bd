import { join } from 'node:path';
import { expect } from '@playwright/test';
import Database from 'better-sqlite3';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder } from '../support/files';
import { button, chooseQuickFits, classify, entry, importFolder, openSettings, test } from './fixtures';

test('a simulation is one click from its clusters, their model, and a class', async ({ start }) => {
  const { page } = await start();
  await button(page, 'More examples').click();
  await button(page, /^Simulation 1/).click();
  await expect(page.getByRole('heading', { name: 'Run 1 found 2 clusters' })).toBeVisible();
  await expect(page.getByRole('row', { name: /^Skew-t 2 \d+ [-\d,]+ chosen 100.0%/ })).toBeVisible();
  await page.getByText('Statistics and settings').click();
  await expect(page.getByRole('img', { name: 'BIC by number of groups' })).toBeVisible();
  await expect(page.locator('.families').getByRole('row')).toHaveCount(6);
  await button(page, 'Make class').first().click();
  await page.getByLabel('Class name').fill('first');
  await page.keyboard.press('Enter');
  await expect(entry(page, 'first')).toContainText('200');
  await button(page, 'Model').click();
  for (const name of ['Location M', 'Skewness A', 'Mean', 'Row scale Σ', 'Column scale Ψ'])
    await expect(page.getByRole('img', { name, exact: true })).toHaveCount(2);
  await expect(page.getByRole('img', { name: 'Marginal of column V1' })).toBeVisible();
});

test('settings have a preview, and a fit has a live chart and can be cancelled', async ({ start }) => {
  const { page, electron } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 100), 'Labels');
  await page.getByText('Settings', { exact: true }).click();
  await page.getByLabel('Recipe').selectOption('paper');
  await page.getByLabel('Rows').fill('12');
  await page.getByLabel('Columns').fill('8');
  await expect(page.getByRole('img', { name: 'Its 12×8 matrix' })).toBeVisible();
  await page.getByLabel('Family').selectOption('all');
  await page.getByLabel('Tolerance').fill('0');
  await page.getByLabel('Iteration limit').fill('1000000');
  await button(page, 'Classify').click();
  await expect(page.getByRole('img', { name: 'Log-likelihood so far' })).toBeVisible();
  const fitters = async () =>
    electron?.evaluate(
      ({ app }) =>
        app
          .getAppMetrics()
          .filter(({ type, serviceName }) => type === 'Utility' && /node/i.test(serviceName ?? '')).length,
    );
  if (electron) expect(await fitters()).toBeGreaterThan(0);
  await button(page, 'Cancel').click();
  await expect(button(page, 'Classify')).toBeEnabled();
  if (electron) await expect.poll(fitters).toBe(0);
  await expect(page.locator('.runs')).toBeHidden();
});

test('scale structures are set, compared and drawn', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 60), 'Labels');
  await openSettings(page);
  await page.getByLabel('Recipe').selectOption('paper');
  await page.getByLabel('Folds').fill('0');
  await page.getByLabel('Row scale', { exact: true }).selectOption({ label: 'Factors' });
  await page.getByLabel('Row scale: number of factors').fill('3');
  await page.getByLabel('Column scale', { exact: true }).selectOption({ label: 'Try several' });
  await classify(page, 1);
  const chosen = page.getByLabel('Scale structures').getByRole('row').filter({ hasText: 'Chosen' });
  await expect(chosen).toContainText('3 factors');
  await button(page, 'Model').click();
  await expect(page.getByRole('img', { name: /^Row (factor )?1/ }).first()).toBeVisible();
  await expect(page.getByRole('img', { name: /^Row (factor )?4/ })).toHaveCount(0);

  await page.getByLabel('Column scale', { exact: true }).selectOption({ label: 'Lags' });
  await classify(page, 2);
  await button(page, 'Model').click();
  await expect(page.getByRole('img', { name: 'Column lag coefficients', exact: true })).toHaveCount(2);
});

test('after a slow fit, a first answer is shown and then gives way to the scored run', async ({ start }) => {
  const file = join(scratchFolder(), 'slow.skewmix');
  cliJson('import', file, digitFolder({ one: 1, seven: 7 }, 100), '--folders', 'label');
  cliJson('fit', file, '--recipe', 'paper', '--max-iterations', '1', '--folds', '0');
  const stored = new Database(file);
  stored.exec('UPDATE runs SET seconds = 10');
  stored.close();
  const { page } = await start(file);
  await chooseQuickFits(page);
  await classify(page, 3);
  await expect(page.getByLabel('Accuracy to expect').first()).toContainText('Probably');
  await expect(page.getByText('Run 2')).toHaveCount(0);
});
