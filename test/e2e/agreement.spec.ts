// The app never contradicts itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import sharp from 'sharp';
import { cliJson } from '../support/cli';
import { digitFolder, digitPng, scratchFolder, write } from '../support/files';
import {
  button,
  chooseQuickFits,
  classify,
  entry,
  importFolder,
  menu,
  nextStep,
  openSettings,
  shown,
  test,
  tiles,
} from './fixtures';
import { drop } from './hosts';

const viewer = (page: Page) => page.locator('.viewer');
const numbersIn = async (page: Page, name: string) =>
  (await entry(page, name).locator('small').allInnerTexts()).map(Number);

/** Three digits that are easily confused, of which the first `labelled` of each have labels. */
function digitProject(each: number, labelled: number, ...settings: string[]) {
  const file = join(scratchFolder(), 'digits.skewmix');
  const digits = { four: 4, nine: 9, seven: 7 };
  cliJson('import', file, digitFolder(digits, labelled), '--folders', 'label');
  cliJson('import', file, digitFolder(digits, each - labelled, labelled));
  cliJson('fit', file, ...settings);
  return file;
}

async function answerBatch(page: Page, keyOf: (path: string, place: number) => string) {
  for (let place = 0; place < 30; place++) {
    await expect(viewer(page)).toContainText(`${place + 1} of 30`);
    await expect(viewer(page).locator('.answer')).toContainText('Which class is this?');
    await page.keyboard.press(
      keyOf(await viewer(page).getByRole('heading', { level: 2 }).innerText(), place),
    );
  }
}

test('the window answers, and a fit can be cancelled, while Model is open', async ({ start }) => {
  const { page } = await start(
    digitProject(100, 10, '--recipe', 'paper', '--max-iterations', '5', '--folds', '0'),
  );
  await button(page, 'Model').click();
  const marginal = page.getByRole('img', { name: /^Marginal of/ });
  await expect(marginal).toBeVisible();
  await button(page, 'Clusters').click();
  await openSettings(page);
  await page.getByLabel('Recipe').selectOption('paper');
  await page.getByLabel('Family', { exact: true }).selectOption('all');
  await page.getByLabel('Tolerance').fill('0');
  await page.getByLabel('Iteration limit').fill('1000000');
  await button(page, 'Cluster').click();
  await expect(page.getByRole('img', { name: 'Log-likelihood so far' })).toBeVisible();
  // Drawing the marginals again at each report of progress is what would freeze it.
  const drawings = await page.evaluate(
    () =>
      new Promise((done) => {
        const counts = { live: 0, others: 0 };
        const { clearRect } = CanvasRenderingContext2D.prototype;
        CanvasRenderingContext2D.prototype.clearRect = function (...box) {
          counts[this.canvas.closest('.fit-panel') ? 'live' : 'others']++;
          if (counts.live === 10) done({ ...counts });
          clearRect.apply(this, box);
        };
      }),
  );
  expect(drawings).toEqual({ live: 10, others: 0 });
  await button(page, 'Cancel').click();
  await expect(button(page, 'Cluster')).toBeEnabled();
});

test('undo goes back to the image that it undid, even for a key that follows at once', async ({ start }) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 2), 'Labels');
  await entry(page, 'All').click();
  await tiles(page).first().dblclick();
  for (const key of ['2', 'Control+z']) await page.keyboard.press(key);
  await expect(viewer(page)).toContainText('1 of 4');
  await page.keyboard.press('End');
  for (const key of ['ArrowLeft', 'x', 'Control+z', '1']) await page.keyboard.press(key);
  await expect(viewer(page)).toContainText('4 of 4');
  await page.keyboard.press('l');
  const picker = await page.locator('.dialog').boundingBox();
  const stage = await page.locator('.stage').boundingBox();
  expect(picker.x).toBeGreaterThanOrEqual(stage.x + stage.width - 1);
  await page.keyboard.press('Escape');
  await button(page, 'Close').click();
  await expect(tiles(page).locator('.badge')).toHaveText(['one', 'one', 'one', 'seven']);
});

test('the sidebar, Results, Counts and the command line agree, and a spot check ends in its verdict', async ({
  start,
}) => {
  const file = digitProject(50, 10);
  const app = await start(file);
  const { page } = app;
  await entry(page, 'Label next').click();
  await expect(tiles(page).locator('.badge small').first()).toBeVisible();
  const doubts = await tiles(page)
    .filter({ hasText: 'The model is unsure' })
    .locator('.badge small')
    .allInnerTexts();
  expect(doubts.length).toBeGreaterThan(0);
  expect(Math.max(...doubts.map((text) => Number.parseInt(text, 10)))).toBeLessThanOrEqual(80);

  await entry(page, 'Spot check').click();
  await button(page, 'Start').click();
  await answerBatch(page, () => '1');
  const verdict = page.getByText(/^\d+ of 30 were right\. Here are the other/);
  const right = Number.parseInt(await verdict.innerText(), 10);
  await expect(page.getByLabel('Wrong predictions').getByRole('listitem')).toHaveCount(30 - right);

  await entry(page, 'nine').click();
  await tiles(page).first().click();
  for (const key of ['x', 'a', 'a']) await page.keyboard.press(key);
  await entry(page, 'seven').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Merge into…' }).click();
  await page.getByRole('dialog').getByRole('option', { name: 'nine' }).click();
  await expect(entry(page, 'seven')).toBeHidden();
  await page.keyboard.press('Control+3');
  for (const { class: name, assigned, estimate } of cliJson('counts', file).rows) {
    await expect(
      page.getByRole('row', { name: new RegExp(`^${name} ${assigned} ${estimate} `) }),
    ).toBeVisible();
    await expect(entry(page, name).locator('.assigned-count')).toHaveText(String(assigned));
  }
  const states = await Promise.all(
    ['Unlabelled', 'Labelled', 'Accepted', 'Checked', 'Excluded'].map((name) => numbersIn(page, name)),
  );
  expect(states.flat().reduce((a, b) => a + b)).toBe(150);

  await page.keyboard.press('Control+2');
  await expect(page.getByLabel('Accuracy to expect')).toHaveText(/^About \d+% rightProbably between/);
  const column = (await page.locator('.confusion tbody td:nth-child(2)').allInnerTexts()).map(Number);
  await expect(page.locator('.by-class tbody tr').first().locator('td').last()).toHaveText(
    `${Math.round((100 * column[0]) / column.reduce((a, b) => a + b))}%`,
  );
  const saved = join(scratchFolder(), 'matrix.svg');
  await app.downloading(saved, () => menu(page, 'Save the confusion matrix', 'Picture as SVG'));
  expect(readFileSync(saved, 'utf8')).toContain('>Precision<');
});

test('clusters and new groups have rows in the sidebar, with the sizes that Results and Counts give', async ({
  start,
}) => {
  const { page } = await start(digitProject(30, 5, '--groups', '4'));
  await button(page, 'Results').click();
  const [size] = await expect(entry(page, 'new class 1'))
    .toBeVisible()
    .then(() => numbersIn(page, 'new class 1'));
  await expect(page.locator('.group')).toContainText(`${size} image`);
  await page.keyboard.press('Control+3');
  await expect(page.getByRole('row', { name: new RegExp(`^new class 1 ${size} `) })).toBeVisible();
  await button(page, 'Clusters').click();
  await page.getByLabel('Fewest groups').fill('3');
  await classify(page, 2);
  const [members] = await expect(entry(page, 'cluster 2'))
    .toBeVisible()
    .then(() => numbersIn(page, 'cluster 2'));
  await entry(page, 'cluster 2').click();
  await expect(shown(page)).toHaveText(String(members));
});

test('withholding shows itself, and Classify pressed meanwhile leaves the test set alone', async ({
  start,
}) => {
  const { page } = await start();
  await importFolder(page, digitFolder({ one: 1, seven: 7 }, 100), 'Labels');
  await chooseQuickFits(page);
  await menu(page, 'Data', 'Withhold a test set…');
  // The sign can come and go between two of Playwright's looks.
  const wasShown = page.evaluate(
    () =>
      new Promise((seen) =>
        new MutationObserver(
          () => document.body.textContent.includes('Withholding a test set…') && seen(true),
        ).observe(document.body, {
          subtree: true,
          childList: true,
          characterData: true,
        }),
      ),
  );
  await button(page, 'Withhold').click();
  await classify(page, 1);
  expect(await wasShown).toBe(true);
  await expect(page.getByRole('heading', { name: 'Run 1 learned from 160 labels' })).toBeVisible();
});

test('Model shows each family, says how the images were resized, and fits 1024 pixels like every screen', async ({
  start,
}) => {
  const app = await start(
    digitProject(30, 20, '--recipe', 'paper', '--family', 'all', '--max-iterations', '5', '--folds', '2'),
  );
  const { page } = app;
  await app.resize(1024, 700);
  await tiles(page).first().waitFor();
  for (const [key, name] of ['Images', 'Results', 'Counts', 'Map', 'Model'].entries()) {
    await page.keyboard.press(`Control+${key + 1}`);
    await expect(button(page, name)).toHaveAttribute('aria-pressed', 'true');
    if (name === 'Results') await page.getByText('Statistics and settings').click();
    await page
      .locator(['.tile', '.confusion', '.drawing', '.plot canvas', '.parameter-table'][key])
      .first()
      .waitFor();
    const scrollers = () =>
      [...document.querySelectorAll('html, body *')]
        .filter(
          (each) =>
            each.scrollWidth > each.clientWidth + 1 &&
            (each.matches('html') || /auto|scroll/.test(getComputedStyle(each).overflowX)),
        )
        .map(({ className }) => className);
    expect([name, await page.evaluate(scrollers)]).toEqual([name, []]);
  }
  await expect(page.getByText(/resized smoothly/)).toBeVisible();
  await page.getByLabel('Family shown').selectOption('nig');
  await expect(page.getByRole('heading', { name: 'Normal inverse Gaussian mixture' })).toBeVisible();
  await expect(page.getByText(/Concentration γ̃/)).toHaveCount(3);
  const saved = join(scratchFolder(), 'parameters.png');
  await app.downloading(saved, () => menu(page, 'Save the parameters', 'Picture as PNG'));
  expect((await sharp(saved).stats()).entropy).toBeGreaterThan(1);

  await openSettings(page);
  await page.getByLabel('Recipe').selectOption({ label: 'Automatic' });
  await page.getByLabel('Recipe').selectOption({ label: 'The paper’s pixels' });
  await page.getByLabel('Resize').selectOption({ label: 'Point, as in the paper' });
  await page.getByLabel('Iteration limit').fill('2');
  await classify(page, 2);
  await page.keyboard.press('Control+5');
  await expect(
    page.getByText(/10×10 pixels, resized by point sampling and prepared exactly as in the paper/),
  ).toBeVisible();
});

test('an ecologist goes from folders of sites and dates to a chart by site and month', async ({ start }) => {
  const top = join(scratchFolder(), 'traps');
  for (let i = 0; i < 72; i++) {
    const site = ['creek', 'ridge'][i % 2];
    const month = 3 + (i % 3);
    const kind = i < 48 ? 'fox' : 'hare';
    const taken = { IFD2: { DateTimeOriginal: `2025:0${month}:15 06:00:00` } };
    write(
      join(top, site, '2025-06-01', i % 4 < 2 ? kind : '', `${i}.jpg`),
      await sharp(await digitPng(i < 48 ? 1 : 7, i))
        .withExif(taken)
        .jpeg()
        .toBuffer(),
    );
  }
  const app = await start();
  const { page } = app;
  await page.getByText('Drop a folder of images here').waitFor();
  await drop(page, top);
  for (const [level, meaning] of ['field', 'field', 'class'].entries())
    await expect(page.getByLabel(`Folders at level ${level + 1}`, { exact: true })).toHaveValue(meaning);
  await button(page, 'Import').click();
  await nextStep(page).getByRole('button', { name: 'Classify now' }).click();
  await expect(page.getByRole('heading', { name: 'Run 1' })).toBeVisible();
  await button(page, 'Counts').click();
  await page.getByLabel('Count by').selectOption({ label: 'By site' });
  await page.getByLabel('And by').selectOption({ label: 'and by month' });
  const [chart, report] = ['chart.svg', 'report.html'].map((name) => join(scratchFolder(), name));
  await expect(page.getByLabel('Images in each class, by site and month')).toBeVisible();
  await app.downloading(chart, () => menu(page, 'Save', 'Picture as SVG'));
  await app.choosing([report], () => menu(page, 'Export', 'Report'));
  await expect(page.getByText(/^Saved .*report/)).toBeVisible();
  for (const file of [chart, report])
    expect(readFileSync(file, 'utf8')).toMatch(/fox, ridge · 2025-04: \d+ of 12/);
  await page.getByRole('button', { name: /^fox, ridge · 2025-04/ }).click();
  await expect(shown(page)).toHaveText('8');
});
