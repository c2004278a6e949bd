import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder, write } from '../support/files';
import {
  installRealReader,
  installRealWeights,
  realReader,
  realWeights,
  shapeFolder,
  WITHOUT_READER,
} from '../support/networks';
import {
  button,
  chooseQuickFits,
  classify,
  entry,
  importFolder,
  menu,
  nextStep,
  test,
  tiles,
} from './fixtures';

const NAMES = 'zero one two three four five six seven eight nine'.split(' ');

test('Results leads with one accuracy and its matrix, for a fit, every question and a saved model', async ({
  start,
}) => {
  const folder = scratchFolder();
  const file = join(folder, 'digits.skewmix');
  const table = (column: string, cellOf: (digit: number) => string) => {
    const rows = NAMES.flatMap((name, digit) =>
      [0, 1, 2, 3].map((nth) => `scans/${name}/${name}-${nth}.png,${cellOf(digit)}`),
    );
    return write(join(folder, `${column}.csv`), [`path,${column}`, ...rows].join('\n'));
  };
  cliJson(
    'import',
    file,
    digitFolder(Object.fromEntries(NAMES.map((name, digit) => [name, digit])), 8),
    '--folders',
    'ignore',
  );
  cliJson(
    'label',
    file,
    table('label', (digit) => NAMES[digit]),
  );
  cliJson(
    'label',
    file,
    table('label', (digit) => (digit % 2 ? 'odd' : 'even')),
    '--question',
    'parity',
  );
  const app = await start(file);
  const { page } = app;
  await app.resize(1280, 800);
  await chooseQuickFits(page);
  await page.getByLabel('Family').selectOption('normal');
  await page.getByText('Settings', { exact: true }).click();
  await button(page, 'Classify all the questions').click();
  const results = page.getByRole('region', { name: 'Results' });
  await expect(results).toContainText('of 40 labels came out right');
  expect(cliJson('score', file, '--question', 'parity')).toMatchObject({ run: 2, tested: 40 });
  await expect(results.getByLabel('Accuracy to expect')).toBeInViewport({ ratio: 1 });
  await expect(page.locator('.confusion')).toBeInViewport({ ratio: 1 });
  await expect(results).not.toContainText(/Test score|Balanced|Rand|poor|good enough/i);

  await entry(page, 'Spot check').click();
  await tiles(page).first().click();
  await page.keyboard.press('1');
  await button(page, 'Results').click();
  await expect(results).toContainText(
    'of 41 answers came out right. They are your 1 spot check and 40 labels',
  );

  const model = join(folder, 'model.json');
  cliJson('export', file, '--format', 'model', '--out', model);
  await menu(page, 'Data', 'Apply a model');
  await app.choosing([model], () => button(page, 'Use a saved model…').click());
  await button(page, 'Apply').click();
  await expect(results).toContainText('a saved model');
  await expect(results).toContainText('of 1 spot check came out right');
  await expect(nextStep(page)).not.toContainText('Classify again');
});

test('classifying while a class has only its name does not pause the network', async ({ start, home }) => {
  test.skip(!realReader || !realWeights, WITHOUT_READER);
  installRealReader(home);
  installRealWeights(home);
  const { page } = await start();
  await importFolder(page, await shapeFolder(8), 'Labels');
  await entry(page, 'red circle').click();
  await tiles(page).first().click();
  await page.keyboard.press('Control+a');
  await page.keyboard.press('Delete');
  await expect(entry(page, 'Unlabelled')).toContainText('8');
  await classify(page, 1);
  await expect(page.getByRole('region', { name: 'Pretrained network' })).toBeHidden();
  await expect(nextStep(page)).not.toContainText('Wait for the network');
  await expect(page.locator('.assigned-count')).toHaveText(['8', '8', '8']);
});
