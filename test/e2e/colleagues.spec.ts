import { join } from 'node:path';
import { expect } from '@playwright/test';
import Database from 'better-sqlite3';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder, write } from '../support/files';
import { button, entry, importFolder, menu, test, tiles } from './fixtures';
import { drop } from './hosts';

test('number keys toggle tags, beside the classes of another question', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 4), 'Labels');
  await menu(page, 'Data', 'Add a tag…');
  await page.keyboard.type('bold\n');
  await expect(entry(page, 'bold')).toBeVisible();
  await tiles(page).first().click();
  await page.keyboard.press('1');
  await expect(entry(page, 'bold').locator('.labelled-count')).toHaveText('1');
  await page.keyboard.press('1');
  await expect(entry(page, 'bold').locator('.labelled-count')).toHaveText('0');
  await page.getByLabel('Question', { exact: true }).selectOption('class');
  await expect(entry(page, 'seven')).toContainText('4');
});

test('a colleague’s project is merged by a drop, and one key settles a disagreement', async ({
  start,
  host,
}) => {
  test.skip(host === 'browser', 'It is the same dialog, after an upload.');
  const images = digitFolder({ one: 1, seven: 7 }, 4);
  const folder = scratchFolder();
  const theirs = join(folder, 'theirs.skewmix');
  cliJson('import', theirs, images);
  cliJson(
    'label',
    theirs,
    write(join(folder, 't.csv'), 'path,label\none-0.png,Ones\none-1.png,Ones\none-2.png,Seven'),
  );
  const db = new Database(theirs);
  db.exec('UPDATE items SET excluded = 1 WHERE id = 8');
  db.close();
  const { page } = await start();
  await importFolder(page, images, 'Labels');
  await drop(page, theirs);
  await expect(page.getByLabel('Their Ones')).toHaveValue('one');
  await expect(page.getByRole('dialog')).toContainText(
    '8 images are in both projects, with 3 new answers. People disagree on 1.',
  );
  await expect(page.getByRole('dialog')).toContainText('It adds 3 labels by a colleague.');
  await expect(button(page, 'Merge')).toBeFocused();

  // A name that is refused leaves the dialog as it was.
  await page.getByLabel('Their Seven').selectOption('one');
  await page.getByLabel('Their name').fill('me');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('cannot both be called');
  await expect(page.getByLabel('Their Seven')).toHaveValue('one');
  await page.getByLabel('Their name').fill('Ben');
  await expect(page.getByRole('dialog')).toContainText('Nobody disagrees');
  await page.getByLabel('Their Seven').selectOption('seven');
  await page.getByLabel('Also exclude the 1 image').check();
  await button(page, 'Merge').click();
  await expect(entry(page, 'Excluded')).toContainText('1');
  await drop(page, theirs);
  await expect(page.getByLabel('Their name')).toHaveValue('Ben');
  await button(page, 'Cancel').click();
  await entry(page, 'Disagreements').click();
  await expect(tiles(page)).toHaveCount(1);
  await tiles(page).first().click();
  await page.keyboard.press('1');
  await expect(entry(page, 'one').locator('.labelled-count')).toHaveText('4');
});

test('a disagreement about any tag is in sight, whichever tag is open', async ({ start }) => {
  const images = digitFolder({ one: 1 }, 4);
  const folder = scratchFolder();
  const project = join(folder, 'p.skewmix');
  cliJson('import', project, images);
  for (const [author, isBold] of [
    ['first', 1],
    ['second', 0],
  ])
    cliJson(
      'label',
      project,
      write(join(folder, 't.csv'), `path,thin,bold\none-0.png,1,${isBold}\none-1.png,0,1`),
      '--tags',
      '--author',
      author,
    );
  const { page } = await start(project);
  await entry(page, 'Disagreements: bold').click();
  await expect(tiles(page)).toHaveCount(1);
  await tiles(page).first().dblclick();
  await expect(page.getByRole('heading', { name: 'bold?' })).toBeVisible();
  await page.keyboard.press('1');
  await expect(entry(page, 'Disagreements: bold')).toBeHidden();
});
