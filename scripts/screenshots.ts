// Takes the manual's screenshots from the built-in examples. It needs a display, or `xvfb-run`.
import { join } from 'node:path';
import sharp from 'sharp';
import { electronObstacle, startApp } from '../test/e2e/hosts';
import { root, scratchFolder } from '../test/support/files';

async function main() {
  const app = await startApp(electronObstacle() ? 'browser' : 'electron', scratchFolder());
  const { page } = app;
  const click = (name: string | RegExp) => page.getByRole('button', { name, exact: true }).click();
  async function shoot(name: string, ready: string) {
    await page.locator(ready).first().waitFor({ timeout: 120_000 });
    await page.mouse.move(400, 20);
    await page.waitForTimeout(1000);
    await sharp(await page.screenshot())
      .png({ palette: true, dither: 0 })
      .toFile(join(root, 'docs', 'images', `${name}.png`));
  }
  await app.resize(1280, 800);
  await click(/^Clothes/);
  await shoot('results', '.confusion');
  await click('Images');
  await shoot('images', '.badge');
  await click('Dark theme');
  await click('Map');
  await shoot('map', '.plot');
  await click('Light theme');
  await page.getByLabel('Recipe').selectOption('paper');
  await page.getByText('Settings', { exact: true }).click();
  await click('Classify');
  await page.getByRole('heading', { name: 'Run 2' }).waitFor({ timeout: 120_000 });
  await click('Model');
  await shoot('model', '.parameters');
  await app.close();
}

void main();
