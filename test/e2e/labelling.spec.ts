import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, scratchFolder, write } from '../support/files';
import { button, entry, importFolder, menu, shown, test, tiles } from './fixtures';
import { drop } from './hosts';

test('select by click, shift, drag and all; manage classes; read a table; withhold', async ({
  start,
  home,
}) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ a: 1, b: 2, c: 3 }, 10), 'Labels');
  const selected = page.locator('.selection-bar b');
  await tiles(page).nth(1).click();
  await tiles(page)
    .nth(4)
    .click({ modifiers: ['Shift'] });
  await tiles(page)
    .nth(2)
    .click({ modifiers: ['ControlOrMeta'] });
  await expect(selected).toHaveText('3 selected');
  await tiles(page).nth(0).hover();
  await page.mouse.down();
  await tiles(page).nth(4).hover();
  await page.mouse.up();
  await expect(selected).toHaveText('5 selected');
  await page.keyboard.press('Control+a');
  await expect(selected).toHaveText('30 selected');

  const awkward = '<img src=x onerror=alert(1)>';
  await menu(page, 'Edit a', 'Rename');
  await page.getByLabel('Name', { exact: true }).fill(awkward);
  await page.keyboard.press('Enter');
  await expect(tiles(page).first()).toContainText(awkward);
  await menu(page, 'Edit b', 'Merge');
  await page.getByRole('dialog').getByRole('option', { name: 'c', exact: true }).click();
  await expect(entry(page, 'c')).toContainText('20');
  await menu(page, 'Edit c', 'Delete');
  await expect(entry(page, 'Unlabelled')).toContainText('20');

  await drop(page, write(join(home, 'labels.csv'), 'file;class\nb-1.png;new\nb-2.png;new\ngone.png;new'));
  await expect(page.getByRole('dialog')).toContainText(/2 images matched.*1 row matches no image/);
  await button(page, 'Apply').click();
  await expect(entry(page, 'new')).toContainText('2');
  await menu(page, 'Data', 'Withhold');
  await button(page, 'Withhold').click();
  await expect(entry(page, 'Withheld truth')).toContainText('2');

  await page.getByRole('searchbox').fill('C-7');
  await expect(shown(page)).toHaveText('1');
  await tiles(page).first().click();
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toBeVisible();
  await page.keyboard.press('Escape');

  await button(page, 'Close the project').click();
  await importFolder(page, digitFolder({ z: 9 }, 3), 'Nothing');
  await expect(shown(page)).toHaveText('3');
  await expect(page.getByRole('searchbox')).toHaveValue('');
  await expect(page.locator('.classes li')).toHaveCount(0);
  await button(page, 'Undo import “scans”').click();
  await expect(button(page, 'Undo')).toBeDisabled();
});

test('label what the app asks for, one at a time, while it refits behind', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 50), 'Nothing');
  await page.getByLabel('Refit as I label').check();
  await button(page, 'Show me which').click();
  await expect(shown(page)).toHaveText('30');
  await page.keyboard.press('Space');
  const viewer = page.locator('.viewer');
  const pathNow = async (place: number) => {
    await expect(viewer).toContainText(`${place + 1} of 30`);
    const path = (await page.locator(`#place-${place}`).getAttribute('title')) ?? '';
    return path.startsWith('scans') ? path : pathNow(place);
  };
  for (let place = 0; place < 14; place++) {
    const name = (await pathNow(place)).split('/')[1];
    await page.keyboard.press('l');
    await page.getByLabel('Class name').fill(name);
    await page.keyboard.press('Enter');
    await expect(entry(page, 'Labelled')).toContainText(String(place + 1));
  }
  const waiting = await pathNow(14);
  await expect(page.locator('.runs li').first()).toContainText('14 labels');
  await expect(viewer.getByRole('heading', { level: 2 })).toHaveText(waiting);
  await expect(viewer).toContainText(/Probabilities.*Most similar/);
  await expect(viewer.locator('.similar img')).toHaveCount(12);
  await page.keyboard.press('1');
  await page.keyboard.press('Space');
  await expect(page.locator('.runs li').first()).toContainText('15 labels');
  await expect(page.locator('.runs li')).toHaveCount(1);
  await button(page, 'Results').click();
  await page.getByText('Accuracy as your labels grew').click();
  await expect(page.getByRole('img', { name: 'Accuracy as your labels grew' })).toBeVisible();
});

test('a folder that has moved can be found again', async ({ start, host, home }) => {
  let app = await start();
  const folder = digitFolder({ a: 1 }, 3);
  await importFolder(app.page, folder, 'Nothing');
  const moved = join(scratchFolder(), 'elsewhere');
  // Browser mode imported its own copy.
  renameSync(
    host === 'electron' ? folder : join(home, 'uploads'),
    host === 'electron' ? moved : `${moved}-copy`,
  );
  app = await start(join(home, 'scans.skewmix'));
  await app.choosing([host === 'electron' ? moved : folder], () => button(app.page, 'Find it').click());
  await expect(app.page.getByText('has moved')).toBeHidden();
});
