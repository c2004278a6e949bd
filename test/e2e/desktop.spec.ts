import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join, relative } from 'node:path';
import { type ElectronApplication, expect } from '@playwright/test';
import type { DesktopBridge } from '../../src/api/requests';
import { digitFolder, root, scratchFolder } from '../support/files';
import { request } from './bridge';
import { button, shown, test } from './fixtures';
import { startApp } from './hosts';

declare const desktop: DesktopBridge;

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
  expect(
    await page.evaluate(async () => (await fetch('/')).headers.get('Content-Security-Policy')),
  ).toContain("default-src 'none'");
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

test('menus work, a second start goes to the first, and the window remembers its place', async ({
  start,
  home,
}) => {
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
  expect(
    await (await start()).electron?.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].getBounds(),
    ),
  ).toEqual(bounds);
});

test('a relative home serves, dialogs start where the last one ended, and a source can be shown', async () => {
  const folder = digitFolder({ a: 1 }, 1);
  const app = await startApp('electron', relative(process.cwd(), scratchFolder()));
  const { page } = app;
  const electron = app.electron as ElectronApplication;
  try {
    await request(page, 'project.create', { name: 'one' });
    await request(page, 'import.run', { sources: [folder], folders: 'ignore' });
    const shownToSystem = await electron.evaluateHandle(({ dialog, shell }, chosen) => {
      const paths: unknown[] = [];
      const answer = async (_window: unknown, options?: { defaultPath?: string }) => {
        paths.push(options?.defaultPath);
        return { canceled: false, filePaths: [chosen], filePath: chosen };
      };
      Object.assign(dialog, { showOpenDialog: answer, showSaveDialog: answer });
      shell.showItemInFolder = (path) => paths.push(path);
      return paths;
    }, folder);
    await page.evaluate(async () => {
      await desktop.choose({ kind: 'folder', title: 'First' });
      await desktop.choose({ kind: 'file', title: 'Second' });
      await desktop.choose({ kind: 'save', title: 'Third', name: 'out.csv' });
      await desktop.reveal(1);
    });
    const source = join(folder, 'a', 'a-0.png');
    const parent = dirname(folder);
    expect((await shownToSystem.jsonValue()).slice(1)).toEqual([parent, join(parent, 'out.csv'), source]);
    rmSync(source);
    await expect(page.evaluate(() => desktop.reveal(1))).rejects.toThrow('is no longer there');
  } finally {
    await app.close();
  }
});
