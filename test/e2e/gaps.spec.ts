import { join } from 'node:path';
import { expect } from '@playwright/test';
import { range } from '../../src/model/numeric/arrays';
import { cliJson } from '../support/cli';
import { readCsv, scratchFolder, write } from '../support/files';
import { VISITS, visitsFile } from '../support/visits';
import { button, classify, menu, openSettings, test, tiles } from './fixtures';

test('measurements with gaps get curves, Q–Q plots and standard errors, and another test set can be drawn', async ({
  start,
}) => {
  const folder = scratchFolder();
  const project = join(folder, 'visits.skewmix');
  const labels = join(folder, 'labels.csv');
  write(
    labels,
    `path,label\n${range(VISITS.count)
      .map((unit) => `visits.npy#${unit},${unit % 2 ? 'rising' : 'level'}`)
      .join('\n')}`,
  );
  cliJson('import', project, visitsFile().file);
  cliJson('label', project, labels);
  const app = await start(project);
  const { page } = app;
  const picture = tiles(page).first().locator('img');
  await expect(picture).toHaveAttribute('src', /image\/png/);

  await openSettings(page);
  await page.getByLabel('Row scale', { exact: true }).selectOption('lags:1');
  await page.getByLabel('Folds').fill('0');
  await page.getByLabel('Resamples').fill('10000');
  await button(page, 'Classify').click();
  await expect(page.getByText(/Resampling for standard errors/).first()).toBeVisible();
  await button(page, 'Cancel').click();
  await page.getByLabel('Resamples').fill('39');
  await page.getByLabel('Resamples').blur();
  await classify(page, 1);

  await button(page, 'Model').click();
  await expect(page.getByRole('group', { name: /^Column \d$/ })).toHaveCount(VISITS.cols);
  for (const name of ['Q–Q plot: Skew-t', 'Q–Q plot: Matrix normal'])
    await expect(page.getByRole('group', { name })).toHaveCount(2);
  await expect(page.getByText(/π = 0.50 \(95% range 0.\d\d to 0.\d\d\)/)).toHaveCount(2);
  await button(page, 'Standard errors').click();
  await expect(page.getByRole('img', { name: 'Location M', exact: true })).toHaveCount(2);
  async function exported(item: string, name: string) {
    const out = join(folder, name);
    await app.choosing([out], () => menu(page, 'Export', item));
    await expect(page.getByText(out).first()).toBeVisible();
    return readCsv(out);
  }
  expect((await exported('Parameters', 'parameters.csv'))[0].se).toMatch(/^0\.0/);
  expect(await exported('Values with the gaps filled', 'filled.csv')).toHaveLength(
    VISITS.count * VISITS.rows * VISITS.cols,
  );

  await button(page, 'Matrices').click();
  await expect(picture).toHaveAttribute('src', /image\/svg/);
  const draws = [];
  for (const seed of ['1', '2']) {
    await menu(page, 'Data', 'Withhold a test set…');
    await page.getByRole('dialog').getByLabel('Seed').fill(seed);
    await button(page, 'Withhold').click();
    await expect(page.getByText('Withheld 32 labels.').last()).toBeVisible();
    const rows = await exported('Labels and predictions', `seed-${seed}.csv`);
    draws.push(rows.filter(({ truth }) => truth).map(({ path }) => path));
    // The export warns that the run is now out of date.
    await button(page, 'Close').click();
    await page.keyboard.press('Control+z');
  }
  expect(draws[1]).toHaveLength(32);
  expect(draws[1]).not.toEqual(draws[0]);
});
