import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { realWeights, sceneFolder, WITHOUT_WEIGHTS } from '../support/networks';
import { button, classify, entry, importFolder, test, tiles } from './fixtures';

test('one click installs the network, a better result follows by itself, and the large view shows where it looked', async ({
  start,
}) => {
  test.skip(!realWeights, WITHOUT_WEIGHTS);
  const mirror = createServer((_request, response) =>
    createReadStream(join(realWeights as string, 'model.safetensors')).pipe(response),
  );
  await once(mirror.listen(0, '127.0.0.1').unref(), 'listening');
  Object.assign(process.env, {
    HF_ENDPOINT: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}`,
    no_proxy: '127.0.0.1',
  });
  const { page } = await start();
  await importFolder(page, (await sceneFolder(5)).folder, 'Labels');
  const card = page.getByRole('region', { name: 'Pretrained network' });
  await expect(card).toContainText('88 MB');
  await expect(card).toContainText('Apache 2.0');
  await classify(page, 1);
  await page.getByText('Statistics and settings').click();
  const features = page.locator('.features-used');
  await expect(features).not.toContainText('DINOv2');

  await button(page, 'Install').click();
  await expect(page.getByRole('heading', { name: 'Run 2' })).toBeVisible({ timeout: 90_000 });
  await expect(page.getByText('The network’s result is ready')).toBeVisible();
  await expect(features).toContainText('DINOv2');
  await expect(card).toBeHidden();

  await entry(page, 'All').click();
  await tiles(page).first().dblclick();
  await page.getByLabel('Where it looked').check();
  await expect(page.getByRole('img', { name: 'The parts that spoke for the predicted class' })).toBeVisible();
  await page.keyboard.press('Escape');
  await page.locator('.runs .entry').last().click();
  await tiles(page).first().dblclick();
  await expect(page.getByText('Probabilities')).toBeVisible();
  await expect(page.getByLabel('Where it looked')).toBeHidden();
  mirror.close();
});
