import { join } from 'node:path';
import { number } from '../src/api/wording';
import { median, range } from '../src/model/numeric/arrays';
import { electronObstacle, startApp } from '../test/e2e/hosts';
import { call, scratch, seconds } from './harness';

const TURNS = 5;
const LABELLED_AT_ONCE = 10_000;

/** Drives the real window on a project of digits that has a run. */
export async function timeWindow(file: string) {
  await call('project.open', { file, remember: false });
  const classId = await call('classes.add', { name: 'aside' });
  const { ids } = await call('items.list', { filter: { kind: 'unlabelled' }, limit: LABELLED_AT_ONCE });
  await call('labels.set', { ids, classId });
  const counts = (await call('app.state', {})).project?.counts ?? { items: 0, unlabelled: 0 };
  await call('project.close', {});

  const host = electronObstacle() ? 'browser' : 'electron';
  const app = await startApp(host, join(scratch, 'home'), file);
  const { page } = app;
  const until = (selector: string, text: string) =>
    page.waitForFunction(
      ([where, what]) => document.querySelector(where)?.textContent?.includes(what),
      [selector, text],
    );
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
    await page.evaluate(`{
      window.waited = 0;
      const shows = () => document.querySelector('${selector}')?.textContent.includes('${text}') &&
        [...document.querySelectorAll('.tile img')].every((image) => image.naturalWidth > 0);
      const watch = (began) => requestAnimationFrame(() => shows() ? setTimeout(() => (window.waited = performance.now() - began)) : watch(began));
      const begin = ({ timeStamp }) => {
        for (const kind of ['click', 'keydown']) removeEventListener(kind, begin, true);
        watch(timeStamp);
      };
      for (const kind of ['click', 'keydown']) addEventListener(kind, begin, true);
    }`);
    await act();
    waits.set(name, [
      ...(waits.get(name) ?? []),
      (await (await page.waitForFunction(() => Reflect.get(window, 'waited'))).jsonValue()) as number,
    ]);
  };
  await until('[data-testid=shown]', number(counts.items));
  for (const _ of range(TURNS)) {
    await click('.icon-button', 'Close the project');
    await until('.recent', 'skewmix');
    // So that no thumbnail is remembered from the last turn.
    await page.reload();
    await until('.recent', 'skewmix');
    await timed(
      'opening',
      () => click('.recent button', 'skewmix'),
      '.tile .badge.predicted, .tile .badge.solid',
      '',
    );
    await until('.fit-panel', 'Probably');
    const unlabelled = number(counts.unlabelled);
    await timed(
      'filtering',
      () => click('.entry', 'Unlabelled'),
      '.images:has(.badge) [data-testid=shown]',
      unlabelled,
    );
    await page.keyboard.press('ArrowRight');
    await timed('labelling one', () => page.keyboard.press('1'), '.tile .badge.solid', '0');
    await page.keyboard.press('Control+z');
    await click('.classes .entry', 'aside');
    await until('[data-testid=shown]', '10,000');
    await page.keyboard.press('Control+a');
    await timed('labelling 10,000', () => page.keyboard.press('1'), '.classes li:nth-child(1)', '10,0');
    await page.keyboard.press('Control+z');
    await until('.classes li:last-child', '10,000');
  }
  for (const [name, times] of waits) {
    times.sort((a, b) => a - b);
    console.log(
      `${name} (${host}): median ${times[TURNS >> 1].toFixed(0)} ms, slowest ${times[TURNS - 1].toFixed(0)} ms`,
    );
  }
  await page.keyboard.press('Control+a');
  await page.keyboard.press('Delete');
  await click('.entry', 'All');
  await until('[data-testid=shown]', number(counts.items));

  const scroll = async (when: string) => {
    const gaps: number[] = await page.evaluate(`(async () => {
      const times = [];
      while (times.length < 300) { times.push(await new Promise(requestAnimationFrame)); document.querySelector('.grid').scrollTop += 20; }
      return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b);
    })()`);
    console.log(
      `scrolling ${when}: median frame ${gaps[150].toFixed(0)} ms, 95th percentile ${gaps[284].toFixed(0)} ms`,
    );
  };
  await scroll('at rest');
  // Each request waits for whatever the back end is busy with.
  await page.evaluate(`void (async () => {
    window.waits = [];
    for (;;) {
      const began = performance.now();
      await fetch('/thumbnails/1');
      window.waits.push(performance.now() - began);
      await new Promise((done) => setTimeout(done, 50));
    }
  })()`);
  const fit = seconds(() =>
    click('.fit-panel .button.large', 'Classify').then(() =>
      page.getByText('Confusion matrix').waitFor({ timeout: 600_000 }),
    ),
  );
  await scroll('during a refit');
  console.log(`a refit: ${(await fit).toFixed(0)} s`);
  const answers = (await page.evaluate<number[]>('window.waits')).sort((a, b) => b - a);
  console.log(
    `answers from the back end meanwhile: median ${median(answers).toFixed(0)} ms, slowest ${answers.slice(0, 5).map(Math.round).join(', ')} ms`,
  );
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
