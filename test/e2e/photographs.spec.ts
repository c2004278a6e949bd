import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cliJson } from '../support/cli';
import { scratchFolder } from '../support/files';
import { button, classify, test, tiles } from './fixtures';

const { SKEWMIX_TEST_PHOTOS: photos, SKEWMIX_TEST_WEIGHTS: weights } = process.env;

test('real photographs are classified well, and open at their own size', async ({ start, home }) => {
  test.skip(
    !photos || !weights,
    'It needs SKEWMIX_TEST_PHOTOS, which has a folder for each class, and SKEWMIX_TEST_WEIGHTS.',
  );
  const folder = join(scratchFolder(), 'photos');
  for (const kind of readdirSync(photos).slice(0, 3)) {
    mkdirSync(join(folder, kind), { recursive: true });
    for (const name of readdirSync(join(photos, kind)).slice(0, 20))
      copyFileSync(join(photos, kind, name), join(folder, kind, name));
  }
  const usual = process.env.SKEWMIX_HOME;
  process.env.SKEWMIX_HOME = home;
  cliJson('pretrained', 'install', '--from', weights);
  const project = join(folder, '..', 'photos.skewmix');
  cliJson('import', project, folder, '--folders', 'label');
  cliJson('fit', project, '--folds', '0');
  if (usual === undefined) delete process.env.SKEWMIX_HOME;
  else process.env.SKEWMIX_HOME = usual;
  const { page } = await start(project);
  await tiles(page).first().dblclick();
  await expect
    .poll(() =>
      page
        .locator('.viewer img')
        .first()
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    )
    .toBeGreaterThan(128);
  await page.keyboard.press('Escape');
  await classify(page, 2);
  await expect(page.getByText(/^About (8[5-9]|9\d|100)% right/).first()).toBeVisible();
  await button(page, 'Map').click();
  await expect(page.locator('.plot canvas')).toBeVisible();
});
