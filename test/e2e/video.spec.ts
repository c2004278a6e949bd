import { join } from 'node:path';
import { expect } from '@playwright/test';
import { scratchFolder } from '../support/files';
import { FFMPEG, writeClip } from '../support/videos';
import { button, test } from './fixtures';
import { drop } from './hosts';

test('a drop of videos asks how often to take a frame, and another rate adds to them', async ({ start }) => {
  test.skip(!FFMPEG, 'It needs ffmpeg.');
  const folder = join(scratchFolder(), 'camera');
  writeClip(join(folder, 'a.mp4'), { seconds: 4 });
  writeClip(join(folder, 'b.avi'), { seconds: 4, first: 500 });
  const { page } = await start();
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, folder);
  const rate = page.getByLabel('Seconds between frames');
  await rate.fill('0');
  await expect(button(page, 'Import')).toBeDisabled();
  await rate.fill('2');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 4 images')).toBeVisible();

  await drop(page, folder);
  await expect(rate).toHaveAttribute('placeholder', '2');
  await rate.fill('1');
  await expect(page.getByRole('dialog')).toContainText('Skewmix will add frames from 2 videos.');
  await button(page, 'Import').click();
  await expect(page.getByText('Imported 4 images; 4 unchanged')).toBeVisible();
});
