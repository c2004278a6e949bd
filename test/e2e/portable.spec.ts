import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, scratchFolder } from '../support/files';
import { installRealWeights, realWeights, WITHOUT_WEIGHTS } from '../support/networks';
import { button, classify, importFolder, menu, openSettings, test } from './fixtures';

test('a run that cannot be an ONNX file is offered a portable fit, which can', async ({ start, home }) => {
  test.skip(!realWeights, WITHOUT_WEIGHTS);
  installRealWeights(home);
  const app = await start();
  const { page } = app;
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 4), 'Labels');
  await openSettings(page);
  await page.getByLabel('Network', { exact: true }).selectOption('none');
  await classify(page, 1);

  await menu(page, 'Export', 'Model for other programs');
  await expect(page.getByRole('dialog')).toContainText('Run 1 uses the built-in features');
  await button(page, 'Fit it').click();
  await expect(page.getByRole('heading', { name: 'Run 2' })).toBeVisible({ timeout: 60_000 });
  await expect(page.getByLabel('Network', { exact: true })).toHaveValue('portable');

  const out = join(scratchFolder(), 'digits.onnx');
  await app.choosing([out], () => menu(page, 'Export', 'Model for other programs'));
  await expect(page.getByText(/It gave the run’s answer for 8 of 8 items/)).toBeVisible({ timeout: 60_000 });
  expect(existsSync(out)).toBe(true);
});
