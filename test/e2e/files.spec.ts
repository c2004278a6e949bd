import { readFileSync, renameSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { digitFolder, digitPng, write } from '../support/files';
import { button, entry, importFolder, shown, test, tiles } from './fixtures';
import { drop } from './hosts';

test('an import says what it will do to moved, replaced and missing files, and can be undone', async ({
  start,
}) => {
  const { page } = await start();
  const dialog = page.getByRole('dialog');
  const folder = digitFolder({ one: 1, zero: 0 }, 6);
  await importFolder(page, folder, 'Labels');
  renameSync(join(folder, 'one', 'one-0.png'), join(folder, 'zero', 'moved.png'));
  rmSync(join(folder, 'one', 'one-1.png'));
  write(join(folder, 'one', 'one-2.png'), digitPng(4, 0));
  await drop(page, folder);
  await expect(dialog).toContainText(
    'Skewmix will add 1 new image, follow 1 image that has moved and keep 2 images that are no longer there, marked as missing.',
  );
  const meaning = dialog.getByLabel('Where a file shows other pixels than before');
  await meaning.selectOption('update');
  await expect(dialog).toContainText('update 1 image that was edited');
  await meaning.selectOption('auto');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 1 image; 1 moved, 2 missing, 9 unchanged.')).toBeVisible();
  await entry(page, 'Missing').click();
  await expect(tiles(page)).toHaveCount(2);
  await entry(page, 'All').click();
  await expect(shown(page)).toContainText('13');
  await page.keyboard.press('Control+z');
  await expect(entry(page, 'Missing')).toBeHidden();
  await expect(shown(page)).toContainText('12');
});

test('a damaged project is recovered from where the app says so, and the log has the failure', async ({
  start,
  home,
}) => {
  let app = await start();
  await importFolder(app.page, digitFolder({ one: 1, zero: 0 }, 6), 'Labels');
  await button(app.page, 'Close the project').click();
  await app.page.getByText('Drop a folder of images here').waitFor();
  const file = join(home, 'scans.skewmix');
  truncateSync(file, statSync(file).size - 4096);
  // The system may hand the desktop app a project as it starts.
  if (app.electron) app = await start(file);
  else await app.page.getByText('scans', { exact: true }).click();
  const { page, electron } = app;
  await expect(page.getByText('it is damaged')).toBeVisible();
  await button(page, 'Recover it').click();
  await expect(page.getByRole('dialog')).toContainText(
    'Recovered 12 items, 12 labels and 0 runs. No item, label or run was lost.',
  );
  await button(page, 'Close').click();
  await expect(tiles(page)).toHaveCount(12);

  const log = join(home, 'logs', 'skewmix.log');
  expect(readFileSync(log, 'utf8')).toMatch(/project\.open failed\n {2}Damaged\n {4}at /);
  const revealed = await electron?.evaluate(
    ({ Menu, shell }) =>
      new Promise((resolve) => {
        shell.showItemInFolder = resolve;
        Menu.getApplicationMenu()?.getMenuItemById('show-log')?.click();
      }),
  );
  if (electron) expect(revealed).toBe(log);
});

test('the start screen offers to recover a project whose file was deleted', async ({ start, home }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 3), 'Labels');
  await button(page, 'Close the project').click();
  await page.getByText('Drop a folder of images here').waitFor();
  rmSync(join(home, 'scans.skewmix'));
  await page.reload();
  await expect(page.getByText('Moved or deleted from')).toBeVisible();
  await button(page, 'Recover it').click();
  await expect(page.getByRole('dialog')).toContainText('Recovered 6 items, 6 labels and 0 runs.');
  await button(page, 'Close').click();
  await expect(tiles(page)).toHaveCount(6);
});

test('an error in one panel leaves the others working, and is logged', async ({ start, home }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, zero: 0 }, 3), 'Labels');
  await page.evaluate(() => {
    const { ResizeObserver: real } = window;
    Object.assign(window, {
      ResizeObserver: undefined,
      mend: () => Object.assign(window, { ResizeObserver: real }),
    });
  });
  await button(page, 'Map').click();
  await expect(page.getByRole('main').getByRole('alert')).toContainText('could not be shown');
  await expect(entry(page, 'one')).toBeVisible();
  await page.evaluate('mend()');
  await button(page, 'Try again').click();
  await page.locator('.plot').waitFor();
  expect(readFileSync(join(home, 'logs', 'skewmix.log'), 'utf8')).toContain('the window failed\n  TypeError');
});
