// Takes the manual's screenshots from the built-in examples. It needs a display, or `xvfb-run`, and both networks installed.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { dataFolder } from '../src/main/home/places';
import { type App, electronObstacle, startApp } from '../test/e2e/hosts';
import { root, scratchFolder } from '../test/support/files';

async function main() {
  const home = scratchFolder();
  let app: App | undefined;
  let page: App['page'];
  async function openExample(title: RegExp) {
    await app?.close();
    app = await startApp(electronObstacle() ? 'browser' : 'electron', home);
    page = app.page;
    page.setDefaultTimeout(600_000);
    await app.resize(1280, 800);
    await click('More examples');
    await click(title);
  }
  const click = (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click();
  async function shoot(name: string, ready: string) {
    await page.locator(ready).first().waitFor();
    await page.mouse.move(400, 20);
    await page.waitForTimeout(1000);
    await sharp(await page.screenshot())
      .png({ palette: true, dither: 0 })
      .toFile(join(root, 'docs', 'images', `${name}.png`));
  }
  await openExample(/^Clothes Classify/);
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
  await page.getByRole('heading', { name: /^Run \d/ }).waitFor();
  await page.getByRole('region', { name: 'Next step' }).waitFor();
  await click('Model');
  await shoot('model', '.parameter-table');

  await openExample(/^A second opinion Settle/);
  await page.getByRole('heading', { name: 'Run 1' }).waitFor();
  await click(/^(me and a script|a script and me)$/);
  await page.getByText('Agreement between people').evaluate((card) => card.scrollIntoView());
  await shoot('agreement', 'table.confusion');

  symlinkSync(join(dataFolder(), 'pretrained'), join(home, 'pretrained'));
  const firstTile = () => page.getByRole('listbox', { name: 'Items' }).getByRole('option').first();
  await openExample(/^Trays of seeds Find/);
  await page.getByRole('heading', { name: /^Run \d/ }).waitFor();
  await page.keyboard.press('Control+1');
  await firstTile().click();
  await page.keyboard.press('p');
  await shoot('regions', 'svg.regions');

  await openExample(/^Washers Find/);
  await page.locator('.badge').filter({ hasText: 'unusual' }).first().dblclick();
  await shoot('inspection', 'canvas.evidence');

  await openExample(/^Shapes Sort/);
  await click('Sort the images into classes');
  await click('Type the names');
  await page.keyboard.type('circle\nstar\nheart');
  await click('Sort them');
  await page.getByText('Accuracy not known yet').first().waitFor();
  await page.keyboard.press('Control+1');
  await shoot('names', '.badge');
  await app.close();
}

void main();
