import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { createRandom } from '../../src/model/numeric/random';
import { logistic } from '../../src/model/numeric/special/logistic';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder, write } from '../support/files';
import { button, shown, test } from './fixtures';

/** A model of threes and eights that does badly on every fourth image, which is from the north. */
function judgedProject() {
  const scratch = scratchFolder();
  const file = join(scratch, 'judged.skewmix');
  const folder = digitFolder({ three: 3, eight: 8 }, 80);
  const random = createRandom(1);
  const rows = ['three', 'eight'].flatMap((name) =>
    readdirSync(join(folder, name)).map((image, i) => {
      const site = i % 4 === 0 ? 'north' : 'south';
      const lead = (site === 'north' ? 0.3 : 4) + 1.5 * random.normal();
      return { path: `${name}/${image}`, site, three: logistic(name === 'three' ? lead : -lead) };
    }),
  );
  const table = (name: string, heading: string, cells: (row: (typeof rows)[number]) => string) =>
    write(
      join(scratch, name),
      [`path,${heading}`, ...rows.map((row) => `${row.path},${cells(row)}`)].join('\n'),
    );
  cliJson('import', file, folder, '--folders', 'truth');
  cliJson(
    'fields',
    file,
    table('sites.csv', 'site', ({ site }) => site),
  );
  cliJson(
    'apply',
    file,
    table('model.csv', 'p_three,p_eight', ({ three }) => `${three},${1 - three}`),
  );
  return file;
}

test('a worse site opens its mistakes, and a promised threshold is kept and compared', async ({ start }) => {
  const file = judgedProject();
  const { slices, versusRest } = cliJson(
    'score',
    file,
    '--by',
    'site',
    '--class',
    'three',
    '--recall',
    '0.9',
  );
  const { page } = await start(file);
  const results = page.getByRole('region', { name: 'Results' });
  const showResults = () => page.getByRole('button', { name: 'Results', exact: true }).click();
  await showResults();
  await expect(results).toContainText('clearly worse where “site” is “north”');
  await page.getByText('Accuracy by field').click();
  await button(page, 'north').click();
  await expect(shown(page)).toHaveText(String(slices[0].wrong));

  await showResults();
  await page.getByText('How far to trust the confidences').click();
  await expect(results).toContainText('On average it is');
  await page.getByText('One class against the rest').click();
  await page.getByLabel('Class to judge').selectOption({ label: 'three' });
  await expect(results).toContainText(`ROC curve is ${versusRest.auc.toFixed(3)}`);
  await page.getByRole('slider', { name: 'Threshold' }).click({ position: { x: 1, y: 20 } });
  await expect(button(page, /^Not taken as three 15\d tested/)).toBeVisible();
  await page.getByLabel('Choose the threshold by').selectOption('recall');
  await expect(results).toContainText(`${versusRest.hits} of the 80 are found`);
  await page.getByLabel('Per cent to promise').fill('99');
  await expect(results).toContainText('more spot checks');
  await expect(button(page, 'Keep this threshold')).toBeDisabled();
  await page.getByLabel('Per cent to promise').fill('90');
  await button(page, 'Keep this threshold').click();
  await expect(button(page, 'Kept')).toBeDisabled();
  await expect(results).toContainText('The threshold was chosen on 160 tested images');

  const { comparison } = cliJson('score', file, '--against', '1');
  await page.getByText('Compare with another run').click();
  await expect(results).toContainText(`Run 2 fixed ${comparison.fixed} and broke ${comparison.broken}`);
  await button(page, /^Broken by run 2/).click();
  await expect(shown(page)).toHaveText(String(comparison.broken));
});
