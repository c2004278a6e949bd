import { join } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { scratchFolder } from '../support/files';
import { type App, drop, type Host, startApp } from './hosts';

interface Fixtures {
  host: Host;
  home: string;
  /** Starts the app, or starts it again. Any error in its window fails the test. */
  start(project?: string): Promise<App>;
}

export const test = base.extend<Fixtures>({
  host: ['browser', { option: true }],
  home: async ({ host }, use) => use(join(scratchFolder(), host)),
  start: async ({ host, home }, use, { timeout }) => {
    const errors: string[] = [];
    let app: App | undefined;
    await use(async (project) => {
      await app?.close();
      app = await startApp(host, home, project);
      app.page.setDefaultTimeout(timeout / 4);
      app.page.on('pageerror', (error) => errors.push(String(error)));
      app.page.on(
        'console',
        (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()),
      );
      return app;
    });
    await app?.close();
    expect(errors).toEqual([]);
  },
});

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
export const entry = (page: Page, name: string) =>
  page
    .getByRole('navigation')
    .locator('.entry')
    .filter({ has: page.getByText(name, { exact: true }) });
export const tiles = (page: Page) => page.getByRole('listbox', { name: 'Items' }).getByRole('option');
export const shown = (page: Page) => page.getByTestId('shown');

export async function menu(page: Page, name: string, item: string) {
  await button(page, name).click();
  await page.getByRole('menuitem', { name: item }).click();
}

export async function importFolder(
  page: Page,
  folder: string,
  meaning: 'Labels' | 'Withheld truth' | 'Nothing',
) {
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, folder);
  await button(page, 'Import').waitFor();
  const radio = page.getByRole('radio', { name: new RegExp(`^${meaning}`) });
  // One folder alone is not taken for a class.
  if (!(await radio.isVisible()))
    await page.getByRole('dialog').getByRole('combobox').first().selectOption('class');
  await radio.check();
  await button(page, 'Import').click();
  await expect(page.getByText(/^Imported \d/)).toBeVisible();
}

export const nextStep = (page: Page) => page.getByRole('region', { name: 'Next step' });

export async function openSettings(page: Page) {
  if (!(await page.getByLabel('Recipe').isVisible()))
    await page.getByText('Settings', { exact: true }).click();
}

/** Tiny pixel matrices, for a test that needs a run and does not care how good it is. */
export async function chooseQuickFits(page: Page) {
  await openSettings(page);
  await page.getByLabel('Recipe').selectOption('paper');
  await page.getByLabel('Rows', { exact: true }).fill('5');
  await page.getByLabel('Iteration limit').fill('5');
  await page.getByLabel('Iteration limit').blur();
}

export async function classify(page: Page, run: number) {
  await page.keyboard.press('Control+Enter');
  await expect(page.getByRole('heading', { name: `Run ${run}` })).toBeVisible();
}
