// Takes the manual's screenshots from the built-in examples. It needs a display, or `xvfb-run`.
import { join } from 'node:path';
import sharp from 'sharp';
import { electronObstacle, startApp } from '../test/e2e/hosts';
import { root, scratchFolder } from '../test/support/files';

async function main() {
  const app = await startApp(electronObstacle() ? 'browser' : 'electron', scratchFolder());
  const { page } = app;
  page.setDefaultTimeout(600_000);
  const click = (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click();
  async function shoot(name: string, ready: string) {
    await page.locator(ready).first().waitFor();
    await page.mouse.move(400, 20);
    await page.waitForTimeout(1000);
    await sharp(await page.screenshot())
      .png({ palette: true, dither: 0 })
      .toFile(join(root, 'docs', 'images', `${name}.png`));
  }
  await app.resize(1280, 800);
  await click(/^Clothes/);
  await shoot('results', '.preview-tiles img');
  await page.locator('.classes li .entry').last().click();
  const tiles = page.getByRole('option').filter({ has: page.locator('.badge') });
  await tiles.first().click();
  await tiles.nth(9).click({ modifiers: ['Shift'] });
  await shoot('images', '.filter-bar');
  await page.getByLabel('Sort').selectOption('least-confident');
  await tiles.nth(1).dblclick();
  await shoot('viewer', '.similar img');
  await page.keyboard.press('Escape');
  await click('Counts');
  await shoot('counts', '.drawing');
  await click('Dark theme');
  await click('Map');
  await shoot('map', '.plot');
  await click('Light theme');
  const settings = page.getByText('Settings', { exact: true });
  await settings.click();
  await page.getByLabel('Recipe').selectOption('paper');
  await settings.click();
  await click('Classify');
  await page.getByRole('heading', { name: 'Run 2' }).waitFor();
  await click('Model');
  await shoot('model', '.parameter-table');
  await app.close();
}

void main();
