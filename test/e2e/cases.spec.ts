// The window by case: from camera folders to a chart of visits, and a patient's scans as one stack.
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import sharp from 'sharp';
import { createRandom } from '../../src/model/numeric/random';
import { cliJson } from '../support/cli';
import { digitPng, greyPng, readCsv, scratchFolder, write } from '../support/files';
import { button, entry, menu, nextStep, shown, test, tiles } from './fixtures';
import { drop } from './hosts';

const SIDE = 16;
/** Stripes across, stripes down and plain grey, which no model can mistake. */
const PATTERNS = {
  elk: (pixel: number) => (Math.floor(pixel / SIDE) % 8 < 4 ? 40 : 180),
  fox: (pixel: number) => (pixel % 8 < 4 ? 40 : 180),
  empty: () => 110,
};
const HOURS = { elk: '05', fox: '22', empty: '13' };
const DAYS = 6;

/** Each day, each of two cameras has a visit of each kind, in two frames. Only the last day's are not sorted into folders. */
async function cameraFolders(): Promise<string> {
  const folder = join(scratchFolder(), 'survey');
  const random = createRandom(1);
  let frames = 0;
  for (const camera of ['CAM01', 'CAM02'])
    for (let day = 1; day <= DAYS; day++)
      for (const [kind, pattern] of Object.entries(PATTERNS))
        for (const second of ['00', '02']) {
          const time = `2024:05:0${day} ${HOURS[kind]}:10:${second}`;
          const pixels = new Uint8Array(SIDE * SIDE).map(
            (_, pixel) => pattern(pixel) + 60 * random.uniform(),
          );
          const frame = sharp(greyPng(pixels, SIDE)).withExif({ IFD2: { DateTimeOriginal: time } });
          const file = join(folder, camera, day < DAYS ? kind : '', `IMG_${frames++}.jpg`);
          write(file, await frame.jpeg().toBuffer());
        }
  return folder;
}

const filmstrip = (page: Page) => page.getByRole('region', { name: /^In this / });

test('five actions lead from camera folders to a chart of visits by species and hour', async ({ start }) => {
  const app = await start();
  const { page } = app;
  const survey = await cameraFolders();
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, survey);
  await button(page, 'Import').click();
  await expect(nextStep(page)).toContainText('make 36 visits');
  await button(page, 'Work by visit').click();
  await button(page, 'Classify now').click();
  await expect(page.getByRole('region', { name: 'Results' })).toContainText('unlabelled visits');
  await button(page, 'Counts').click();

  const chart = page.getByLabel('Visits in each class, by hour of the day');
  for (const [kind, hour] of Object.entries(HOURS))
    await expect(chart.getByRole('button', { name: `${kind}, ${hour}:00: 12 of 12` })).toBeAttached();
  await chart.getByRole('button', { name: 'fox, 22:00' }).click();
  await expect(shown(page)).toHaveText('12');
  await button(page, 'By image').click();
  await expect(shown(page)).toHaveText('24');

  await test.step('the large view says when a frame was taken', async () => {
    await tiles(page).first().dblclick();
    await expect(page.getByRole('dialog')).toContainText(/2024-05-0\d 22:10:0\d/);
    await page.keyboard.press('Escape');
  });

  await test.step('the model gives a row for each visit in a folder', async () => {
    const out = join(scratchFolder(), 'visits.csv');
    await menu(page, 'Data', 'Apply a model');
    await page.getByLabel('A folder of new images, by visit').check();
    await app.choosing([survey, out], () => button(page, 'Choose the folder…').click());
    await expect(page.getByText('Saved 36 visits')).toBeVisible();
    expect(readCsv(out).filter(({ predicted }) => predicted === 'fox')).toHaveLength(12);
  });
});

test('one key answers a stack, and the large view answers one of its images', async ({ start }) => {
  const folder = scratchFolder();
  const file = join(folder, 'clinic.skewmix');
  for (let scan = 0; scan < 18; scan++)
    write(join(folder, 'scans', `P0${Math.floor(scan / 3)}-${scan % 3}.png`), digitPng(0, scan));
  cliJson('import', file, join(folder, 'scans'));
  cliJson('fields', file, '--pattern', '(?<patient>P\\d+)');
  let { page } = await start(file);
  await expect(nextStep(page)).toContainText('One result for each patient?');
  await button(page, 'No').click();
  await expect(nextStep(page)).toContainText('Label your first images');
  await expect(button(page, 'By case')).toBeHidden();
  for (const name of ['mild', 'severe']) {
    await page.getByLabel('Add class').fill(name);
    await page.keyboard.press('Enter');
    await entry(page, name).waitFor();
  }

  await menu(page, 'Data', 'Cases…');
  await page.getByLabel('What makes a case').selectOption({ label: 'Same patient' });
  await expect(page.getByRole('dialog')).toContainText('18 images make 6 cases');
  await button(page, 'Save').click();
  await expect(tiles(page).locator('.stack-size')).toHaveText(Array(6).fill('3'));
  await tiles(page)
    .and(page.getByTitle('P01', { exact: true }))
    .dblclick();
  await page.keyboard.press('1');
  await expect(entry(page, 'Labelled')).toContainText('1');
  await page.keyboard.press('Control+z');
  await expect(entry(page, 'Labelled')).toBeHidden();
  await page.keyboard.press('2');
  await expect(entry(page, 'Labelled')).toContainText('1');

  await page.keyboard.press('ArrowLeft');
  await expect(filmstrip(page).locator('.badge')).toHaveText(['severe', 'severe', 'severe']);
  await filmstrip(page).getByTitle('P01-0.png').click();
  for (const key of ['.', 'i', '1']) await page.keyboard.press(key);
  await expect(filmstrip(page).locator('.badge')).toHaveText(['severe', 'mild', 'severe']);
  await expect(filmstrip(page)).toContainText('3 of 3');
  await page.keyboard.press('Control+z');
  await expect(filmstrip(page)).toContainText('2 of 3');
  await page.keyboard.press('1');
  await expect(filmstrip(page).locator('.badge')).toHaveText(['severe', 'mild', 'severe']);
  await page.keyboard.press('Escape');
  await button(page, 'By image').click();
  await expect(shown(page)).toHaveText('18');

  ({ page } = await start(file));
  await expect(button(page, 'By image')).toHaveAttribute('aria-pressed', 'true');
  const out = join(folder, 'labels.csv');
  cliJson('export', file, '--format', 'csv', '--out', out);
  const labelled = readCsv(out).filter(({ label }) => label);
  expect(labelled.map(({ path, label }) => `${path} ${label}`).sort()).toEqual([
    'scans/P01-0.png severe',
    'scans/P01-1.png mild',
    'scans/P01-2.png severe',
  ]);
});
