import { join } from 'node:path';
import { range } from '../src/model/numeric/arrays';
import { electronObstacle, startApp } from '../test/e2e/hosts';
import { call, idxImages, labelOnly, newProject, options, scratch, seconds, session, writeStack } from './harness';

const ITEMS = 100_000;
const TURNS = 5;

/** Drives the real window. */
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
  const waits = new Map<string, number[]>();
  /** By the page's clock, from the click or key to the end of the first frame that shows `text` and every thumbnail. */
  const timed = async (name: string, act: () => Promise<unknown>, selector: string, text: string) => {
    await page.waitForTimeout(300);
    await page.evaluate(`void (window.waited = new Promise((done) => {
      const shows = () => document.querySelector('${selector}')?.textContent.includes('${text}') &&
        [...document.querySelectorAll('.tile img')].every((image) => image.naturalWidth > 0);
      const watch = (began) => requestAnimationFrame(() => shows() ? setTimeout(() => done(performance.now() - began)) : watch(began));
      const begin = ({ timeStamp }) => {
        for (const kind of ['click', 'keydown']) removeEventListener(kind, begin, true);
        watch(timeStamp);
      };
      for (const kind of ['click', 'keydown']) addEventListener(kind, begin, true);
    }))`);
    await act();
    waits.set(name, [...(waits.get(name) ?? []), await page.evaluate<number>('window.waited')]);
  };
  await until('[data-testid=shown]', '100,000');
  for (const _ of range(TURNS)) {
    await click('.icon-button', 'Close the project');
    await until('.recent', 'skewmix');
    // So that no thumbnail is remembered from the last turn.
    await page.reload();
    await until('.recent', 'skewmix');
    await timed('opening', () => click('.recent', 'skewmix'), '.tile .badge', '');
    await timed('filtering to 89,900', () => click('.entry', 'Unlabelled'), '.images:has(.badge) [data-testid=shown]', '89,900');
    await click('.classes .entry', '0');
    await until('[data-testid=shown]', '10,0');
    await page.keyboard.press('Control+a');
    await timed('labelling 10,000', () => page.keyboard.press('1'), '.classes li:nth-child(2)', '10,0');
    await page.keyboard.press('Control+z');
    await until('.classes li:nth-child(1)', '10,0');
  }
  for (const [name, times] of waits) {
    times.sort((a, b) => a - b);
    console.log(`${name} (${host}): median ${times[TURNS >> 1].toFixed(0)} ms, slowest ${times[TURNS - 1].toFixed(0)} ms`);
  }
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
  const drawing = await seconds(() =>
    click('.segmented button', 'Map').then(() => page.locator('.plot canvas').waitFor({ timeout: 600_000 })),
  );
  console.log(`drawing the map: ${drawing.toFixed(0)} s`);
  const frames: number[] = await page.evaluate(`(async () => {
    const times = [];
    while (times.length < 60) { times.push(await new Promise(requestAnimationFrame)); document.querySelector('.plot canvas').dispatchEvent(new WheelEvent('wheel', { deltaY: -8, bubbles: true, clientX: 600, clientY: 400 })); }
    return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
  })()`);
  console.log(`zooming the map: median frame ${frames[30].toFixed(0)} ms`);
  await app.close();
}
