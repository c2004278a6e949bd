// Starts the real app, in Electron or in browser mode, behind one interface.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron, type Browser, chromium, type ElectronApplication, type Page } from '@playwright/test';
import { root } from '../support/files';

export type Host = 'electron' | 'browser';

export interface App {
  page: Page;
  electron?: ElectronApplication;
  /** Does `open`, and answers the file dialogs that it opens with `paths`, in turn. */
  choosing(paths: string[], open: () => Promise<unknown>): Promise<void>;
  /** Does `save`, and puts what the page downloads at `path`. */
  downloading(path: string, save: () => Promise<unknown>): Promise<void>;
  resize(width: number, height: number): Promise<void>;
  close(): Promise<void>;
}

export function electronObstacle(): string | null {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display';
  try {
    return existsSync(createRequire(__filename)('electron')) ? null : 'Electron is not installed';
  } catch {
    return 'Electron could not be downloaded';
  }
}

async function startElectron(env: Record<string, string>, project?: string): Promise<App> {
  const electron = await _electron.launch({
    args: [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), root, ...(project ? [project] : [])],
    env,
  });
  const page = await electron.firstWindow();
  return {
    page,
    electron,
    async choosing(paths, open) {
      await electron.evaluate(({ dialog }, answers) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [answers.shift() as string] });
        dialog.showSaveDialog = async () => ({ canceled: false, filePath: answers.shift() as string });
      }, paths);
      await open();
    },
    async downloading(path, save) {
      await electron.evaluate(({ session }, to) => {
        Object.assign(globalThis, {
          saved: new Promise((done) =>
            session.defaultSession.once('will-download', (_event, item) =>
              item.once('done', done).setSavePath(to),
            ),
          ),
        });
      }, path);
      await save();
      await electron.evaluate(() => (globalThis as unknown as { saved: Promise<void> }).saved.then(() => {}));
    },
    resize: (width, height) =>
      electron.evaluate(
        ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(size[0], size[1]),
        [width, height],
      ),
    close: () => electron.close(),
  };
}

async function launchChromium(): Promise<Browser> {
  const installed = await chromium.launch({ channel: 'chrome' }).catch(() => null);
  return (
    installed ??
    chromium.launch({
      executablePath: await (await import('@sparticuz/chromium')).default.executablePath(),
      args: ['--disable-gpu'],
    })
  );
}

async function startBrowser(env: Record<string, string>, project?: string): Promise<App> {
  const server = spawn(
    process.execPath,
    [join(root, 'bin', 'skewmix.js'), 'open', ...(project ? [project] : []), '--browser', '--json'],
    { env, stdio: ['ignore', 'pipe', 'inherit'] },
  );
  const [printed] = await once(server.stdout, 'data');
  const browser = await launchChromium();
  const page = await (await browser.newContext({ viewport: { width: 1360, height: 830 } })).newPage();
  await page.goto(JSON.parse(printed).url);
  return {
    page,
    async choosing(paths, open) {
      await open();
      for (const path of paths) {
        const field = await page.getByLabel('Path', { exact: true }).elementHandle();
        await field?.fill(path);
        await field?.press('Enter');
        await field?.waitForElementState('hidden');
      }
    },
    async downloading(path, save) {
      const [download] = await Promise.all([page.waitForEvent('download'), save()]);
      await download.saveAs(path);
    },
    resize: (width, height) => page.setViewportSize({ width, height }),
    async close() {
      await browser.close();
      if (server.kill()) await once(server, 'exit');
    },
  };
}

export const startApp = (host: Host, home: string, project?: string): Promise<App> =>
  (host === 'electron' ? startElectron : startBrowser)(
    { ...process.env, SKEWMIX_HOME: home } as Record<string, string>,
    project,
  );

/** A real drop, as the system would send it. */
export async function drop(page: Page, ...files: string[]) {
  const devtools = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await devtools.send('Input.dispatchDragEvent', {
      type,
      x: 500,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}
