import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { type ElectronApplication, expect } from '@playwright/test';
import { digitFolder, root } from '../support/files';
import { button, shown, test } from './fixtures';

test('the window has no Node, no permissions, and no way out', async ({ start }) => {
  const app = await start();
  const { page } = app;
  let visits = 0;
  const server = createServer((_request, response) => response.end(String(++visits))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const elsewhere = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  await button(page, 'Choose a folder').waitFor();
  expect(await page.evaluate(() => ['require', 'process'].filter((name) => name in window))).toEqual([]);
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');
  expect(await page.evaluate((url) => window.open(url), elsewhere)).toBeNull();
  expect(await page.evaluate(async () => (await fetch('/')).headers.get('Content-Security-Policy'))).toContain(
    "default-src 'none'",
  );
  await page.evaluate((url) => location.assign(url), elsewhere);
  const seen = await app.electron?.evaluate(async ({ BrowserWindow, session }, url) => {
    const [{ webContents }] = BrowserWindow.getAllWindows();
    const { sandbox, contextIsolation } = (
      webContents as unknown as { getLastWebPreferences(): Record<string, boolean> }
    ).getLastWebPreferences();
    const fetched = await session.defaultSession.fetch(url).then(
      () => true,
      () => false,
    );
    return { sandbox, contextIsolation, fetched, url: webContents.getURL() };
  }, elsewhere);
  expect(seen).toEqual({ sandbox: true, contextIsolation: true, fetched: false, url: 'skewmix://app/' });
  expect(visits).toBe(0);
  server.close();
});

test('menus work, a second start goes to the first, and the window remembers its place', async ({ start, home }) => {
  const app = await start();
  const electron = app.electron as ElectronApplication;
  const clickMenu = (id: string) =>
    electron.evaluate(({ Menu }, item) => Menu.getApplicationMenu()?.getMenuItemById(item)?.click(), id);
  await button(app.page, 'Choose a folder').waitFor();
  await app.choosing([digitFolder({ a: 1, b: 2 }, 2)], () => clickMenu('import-folder'));
  await button(app.page, 'Import').click();
  await expect(shown(app.page)).toHaveText('4');
  await clickMenu('close-project');
  await button(app.page, 'Choose a folder').waitFor();

  const second = spawn(process.execPath, [join(root, 'bin', 'skewmix.js'), join(home, 'scans.skewmix')], {
    env: { ...process.env, SKEWMIX_HOME: home },
    stdio: 'ignore',
  });
  expect((await once(second, 'exit'))[0]).toBe(0);
  await expect(shown(app.page)).toHaveText('4');

  const bounds = await electron.evaluate(async ({ BrowserWindow }) => {
    const [window] = BrowserWindow.getAllWindows();
    window.setBounds({ x: 40, y: 50, width: 960, height: 650 });
    await new Promise((settled) => setTimeout(settled, 300));
    return window.getBounds();
  });
  expect(await (await start()).electron?.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds())).toEqual(
    bounds,
  );
});
