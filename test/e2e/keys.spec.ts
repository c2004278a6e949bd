import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder, write } from '../support/files';
import { entry, menu, test, tiles } from './fixtures';

/** A key that goes down again without coming up is one that the keyboard repeats. */
async function hold(page: Page, key: string) {
  for (let repeats = 0; repeats < 5; repeats++) await page.keyboard.down(key);
  await page.keyboard.up(key);
}

test('a key does what it says, or says why not', async ({ start }) => {
  const folder = scratchFolder();
  const project = join(folder, 'p.skewmix');
  const read = (rows: string, ...flags: string[]) =>
    cliJson('label', project, write(join(folder, 't.csv'), `path,label\n${rows}`), ...flags);
  cliJson('import', project, digitFolder({ one: 1 }, 10));
  read('one-7.png,Metal', '--as', 'check');
  read('one-8.png,Metal', '--author', 'Ben');
  const { page } = await start(project);
  const toast = page.locator('.toast');
  const labelled = (name: string) => entry(page, name).locator('.labelled-count');
  const selected = page.locator('[role=option][aria-selected=true]');
  const tile = (place: number) => tiles(page).nth(place);

  await test.step('a key with nothing to act on', async () => {
    await expect(tiles(page)).toHaveCount(10);
    await page.keyboard.press('1');
    await expect(toast).toContainText('Select an image first');
    await tile(0).click();
    await page.keyboard.press('5');
    await expect(toast).toContainText('No class has the key 5');
    await page.keyboard.press('a');
    await expect(toast).toContainText('no predictions to accept');
  });

  await test.step('a key that is held answers once, and an arrow goes on', async () => {
    await hold(page, '1');
    await expect(labelled('Metal')).toHaveText('2');
    await expect(selected).toHaveAttribute('data-place', '1');
    await hold(page, 'x');
    await expect(selected).toHaveAttribute('data-place', '2');
    await hold(page, 'l');
    await expect(page.getByLabel('Class name')).toHaveValue('');
    await page.keyboard.type('metal');
    await expect(page.getByText('New class')).toBeHidden();
    await hold(page, 'Enter');
    await expect(labelled('Metal')).toHaveText('3');
    await hold(page, 'Delete');
    await expect(toast).toContainText('no answer to clear');
    await expect(selected).toHaveAttribute('data-place', '4');
    await hold(page, 'ArrowRight');
    await expect(selected).toHaveAttribute('data-place', '9');
  });

  await test.step('X excludes all of a mixed selection', async () => {
    await tile(1).click();
    await tile(3).click({ modifiers: ['Shift'] });
    await page.keyboard.press('x');
    await expect(entry(page, 'Excluded')).toContainText('3');
    await page.keyboard.press('x');
    await expect(toast).toContainText('Brought back 3 images');
  });

  await test.step('Del clears a check, and says whose label it leaves', async () => {
    await expect(tile(7)).toContainText('Metal');
    await tile(7).click();
    await page.keyboard.press('Delete');
    await expect(toast).toContainText('Cleared 1 spot check');
    await expect(tile(7)).not.toContainText('Metal');
    await page.keyboard.press('Delete');
    await expect(toast).toContainText('that image has one from Ben');
    await tile(8).click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Clear everyone’s answers' }).click();
    await expect(tile(8)).not.toContainText('Metal');
  });

  await test.step('a name that is taken', async () => {
    await page.getByLabel('Add class').fill('metal');
    await page.keyboard.press('Enter');
    await expect(toast).toContainText('already a class called "Metal"');
    await menu(page, 'Data', 'Add a tag…');
    await page.keyboard.type('class\n');
    await expect(toast).toContainText('cannot be a tag');
  });

  await test.step('a tag’s key turns it on for a mixed selection, and Del clears every tag', async () => {
    for (const name of ['bold', 'thin']) {
      await menu(page, 'Data', 'Add a tag…');
      await page.keyboard.type(`${name}\n`);
      await expect(entry(page, name)).toBeVisible();
    }
    await tile(0).click();
    await page.keyboard.down('1');
    await page.keyboard.down('1');
    await page.keyboard.up('1');
    await expect(labelled('bold')).toHaveText('1');
    await tile(2).click({ modifiers: ['Shift'] });
    await page.keyboard.press('1');
    await expect(labelled('bold')).toHaveText('3');
    await page.keyboard.press('Delete');
    await expect(labelled('bold')).toHaveText('0');
  });
});
