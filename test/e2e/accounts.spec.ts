import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitFolder, scratchFolder, write } from '../support/files';
import { speckledFolder } from '../support/speckles';
import { thingsOn, trayFolder } from '../support/trays';
import { button, entry, menu, test, tiles } from './fixtures';

const question = (page: Page) => page.getByRole('dialog', { name: 'Remove these answers too?' });
const toast = (page: Page) => page.locator('.toast');
const newProject = () => join(scratchFolder(), 'p.skewmix');

async function decline(page: Page, account: string) {
  await expect(question(page)).toContainText(account);
  await question(page).getByRole('button', { name: 'Cancel' }).click();
}

async function labelAs(page: Page, name: string) {
  await page.keyboard.press('l');
  await page.keyboard.type(`${name}\n`);
}

test('deleting a class with checks and undoing an import ask first, and then give the account', async ({
  start,
}) => {
  const project = newProject();
  const table = (text: string) => write(join(scratchFolder(), 'table.csv'), `path,label\n${text}`);
  cliJson('import', project, digitFolder({ a: 1, b: 2 }, 3), '--folders', 'label');
  cliJson('import', project, await speckledFolder(3));
  cliJson('label', project, table('0.png,a\n1.png,a'), '--as', 'check');
  cliJson('label', project, table('2.png,b'));
  const { page } = await start(project);
  await menu(page, 'Edit a', 'Delete');
  await decline(page, 'It removes 3 labels and 2 spot checks.');
  await menu(page, 'Edit a', 'Delete');
  await button(page, 'Remove them').click();
  await expect(toast(page)).toContainText('Deleted “a”. Removed 3 labels and 2 spot checks.');
  await button(page, 'Undo that').click();
  await expect(toast(page)).toContainText('Undone. Added 3 labels and 2 spot checks.');

  await entry(page, 'speckles-0').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Undo this import' }).click();
  await decline(page, 'It removes 1 label and 2 spot checks.');
  await expect(entry(page, 'All')).toContainText('9');
});

test('the cut dialog opens on the project’s own cut, and another asks before it removes labels', async ({
  start,
}) => {
  const project = newProject();
  cliJson('import', project, await speckledFolder(2));
  cliJson('regions', project, '--tiles', '32');
  const { page } = await start(project);
  await tiles(page).first().click();
  await labelAs(page, 'moss');
  await expect(entry(page, 'moss')).toContainText('1');
  await menu(page, 'Data', 'Cut');
  await expect(page.getByLabel('Side, in pixels')).toHaveValue('32');
  await page.getByLabel('Side, in pixels').fill('16');
  await page.getByLabel('Side, in pixels').blur();
  await button(page, 'Cut them all').click();
  await decline(page, 'It removes 1 label.');
  await expect(entry(page, 'All')).toContainText('8');
  await menu(page, 'Data', 'Make the pictures whole');
  await button(page, 'Remove them').click();
  await expect(toast(page)).toContainText('The pictures are whole again. Removed 1 label.');
});

test('in a picture, a region counts once, is measured in the unit given, and the keys stay there', async ({
  start,
}) => {
  const project = newProject();
  cliJson('import', project, await trayFolder(2));
  cliJson('regions', project, '--find');
  const { page } = await start(project);
  await tiles(page).first().click();
  await page.keyboard.press('p');
  const viewer = page.locator('.viewer');
  await expect(page.getByText('No label yet')).toBeVisible();
  const box = await page.getByRole('img', { name: 'The picture’s regions' }).boundingBox();
  const at = (x: number, y: number): [number, number] => [
    box.x + (x * box.width) / 600,
    box.y + (y * box.height) / 400,
  ];
  async function drag(key: string, from: [number, number], to: [number, number]) {
    await page.keyboard.press(key);
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 3 });
    await page.mouse.up();
  }
  const [leaf, berry] = thingsOn(0);
  const tally = viewer.locator('.details section').first();
  await page.mouse.click(...at(berry.x, berry.y));
  await labelAs(page, 'berry');
  await expect(tally).toContainText(/berry1No class5/);
  await drag('d', at(berry.x - 30, berry.y - 30), at(berry.x + 30, berry.y + 30));
  await expect(button(page, /^Undo draw a box/)).toBeAttached();
  await page.keyboard.press('m');
  await page.getByLabel('The length of this object').fill('2.3 cm');
  await page.keyboard.press('Enter');
  // A disc of 23 mm has 415 mm², and the box that was drawn has 1,190.
  await expect(page.locator('.item-fields')).toContainText(/area4[0-3]\d.*length23width/);
  await expect(tally).toContainText(/berry1No class5/);
  await drag('s', at(berry.x, berry.y - 30), at(berry.x, berry.y + 30));
  await decline(page, 'It removes 1 label.');

  await page.mouse.click(...at(leaf.x, leaf.y));
  await page.keyboard.press('x');
  await expect(tally).toContainText(/berry1No class4/);
  await page.keyboard.press('ArrowRight');
  await expect(viewer).toContainText('2 of 2');
});
