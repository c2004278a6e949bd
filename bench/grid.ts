import { join } from 'node:path';
import { range } from '../src/model/arrays';
import { electronObstacle, startApp } from '../test/e2e/hosts';
import { call, idxImages, labelOnly, newProject, options, scratch, seconds, session, writeStack } from './harness';

const ITEMS = 100_000;

/** Drives the real window. Times run from the click or key to the change on screen, and include the driver's own. */
export async function grid() {
  const { images, labels } = idxImages(join(options.data, 'mnist'), 60_000);
  await newProject();
  await call('import.run', { sources: [writeStack(range(ITEMS).map((i) => images[i % images.length]))], folders: 'ignore' });
  await labelOnly(
    new Map(range(10_100).map((i) => [i + 1, i < 100 ? String(labels[i]) : '0'])),
    range(10_100).map((i) => i + 1),
  );
  const { file } = session.project;
  await call('project.close', {});

  const host = electronObstacle() ? 'browser' : 'electron';
  const app = await startApp(host, join(scratch, 'home'), file);
  const { page } = app;
  const until = (selector: string, text: string) =>
    page.waitForFunction(([where, what]) => document.querySelector(where)?.textContent?.includes(what), [selector, text]);
  const click = (selector: string, text: string) =>
    page.evaluate(
      ([where, what]) =>
        [...document.querySelectorAll<HTMLElement>(where)]
          .find((each) => `${each.textContent}${each.title}`.includes(what))
          ?.click(),
      [selector, text],
    );
  const timed = async (name: string, work: () => Promise<unknown>) =>
    console.log(`${name} (${host}): ${(await seconds(work)).toFixed(2)} s`);
  await until('[data-testid=shown]', '100,000');
  await click('.icon-button', 'Close the project');
  await until('.recent', 'skewmix');
  await timed('opening', () => click('.recent', 'skewmix').then(() => until('.tile .badge', '')));
  await timed('filtering to 89,900', () => click('.entry', 'Unlabelled').then(() => until('[data-testid=shown]', '89,900')));
  await click('.classes .entry', '0');
  await until('[data-testid=shown]', '10,0');
  await page.keyboard.press('Control+a');
  await timed('labelling 10,000', () => page.keyboard.press('1').then(() => until('.classes li:nth-child(2)', '10,0')));
  await page.keyboard.press('Control+z');
  await until('.classes li:nth-child(1)', '10,0');
  await page.keyboard.press('Control+a');
  await page.keyboard.press('Delete');
  await click('.entry', 'All');

  const scroll = async (when: string) => {
    const gaps: number[] = await page.evaluate(`(async () => {
      const times = [];
      while (times.length < 300) { times.push(await new Promise(requestAnimationFrame)); document.querySelector('.grid').scrollTop += 20; }
      return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
    })()`);
    console.log(`scrolling ${when}: median frame ${gaps[150].toFixed(0)} ms, 95th percentile ${gaps[284].toFixed(0)} ms`);
  };
  await scroll('at rest');
  const fit = seconds(() =>
    click('.fit-panel .button', 'Classify').then(() => page.getByText('Confusion matrix').waitFor({ timeout: 600_000 })),
  );
  await until('.fit-panel', 'Learning');
  await scroll('during a fit');
  console.log(`first automatic result on ${ITEMS} images: ${(await fit).toFixed(0)} s`);
  await timed('drawing the map', () =>
    click('.segmented button', 'Map').then(() => page.locator('.plot canvas').waitFor({ timeout: 600_000 })),
  );
  const frames: number[] = await page.evaluate(`(async () => {
    const times = [];
    while (times.length < 60) { times.push(await new Promise(requestAnimationFrame)); document.querySelector('.plot canvas').dispatchEvent(new WheelEvent('wheel', { deltaY: -8, bubbles: true, clientX: 600, clientY: 400 })); }
    return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
  })()`);
  console.log(`zooming the map: median frame ${frames[30].toFixed(0)} ms`);
  await app.close();
}
