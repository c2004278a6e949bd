import { watchFile } from 'node:fs';
import { join } from 'node:path';
import { BrowserWindow, Menu, nativeTheme, type Rectangle, screen } from 'electron';
import { z } from 'zod';
import { log } from '../../home/log';
import { readPreference, writePreference } from '../../home/preferences';
import { APP_URL } from './origin';

/** A page that dies again this soon would die for ever. */
const CRASH_LOOP_MILLISECONDS = 5000;

const placementSchema = z.object({
  x: z.int(),
  y: z.int(),
  width: z.int(),
  height: z.int(),
  maximised: z.boolean(),
});

/** The screen that it was on may have been unplugged. */
function isVisible({ x, y, width, height }: Rectangle): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        x < area.x + area.width && x + width > area.x && y < area.y + area.height && y + height > area.y,
    );
}

/** Everything is saved in the back end, so a page that died can simply start again. */
function reloadAfterCrashes(window: BrowserWindow): void {
  let reloadedAt = Number.NEGATIVE_INFINITY;
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit') log(`the window stopped: ${reason}`);
    if (reason === 'clean-exit' || performance.now() - reloadedAt < CRASH_LOOP_MILLISECONDS) return;
    reloadedAt = performance.now();
    setImmediate(() => window.isDestroyed() || window.reload());
  });
}

export function createWindow(root: string): BrowserWindow {
  const saved = readPreference('window', placementSchema);
  const window = new BrowserWindow({
    ...(saved && isVisible(saved)
      ? { x: saved.x, y: saved.y, width: saved.width, height: saved.height }
      : { width: 1360, height: 860 }),
    minWidth: 900,
    minHeight: 600,
    title: 'Skewmix',
    icon: join(root, 'resources', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#141518' : '#ffffff',
    webPreferences: {
      preload: join(root, 'out', 'preload', 'index.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (saved?.maximised) window.maximize();
  window.on('close', () =>
    writePreference('window', { ...window.getNormalBounds(), maximised: window.isMaximized() }),
  );
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.on('will-attach-webview', (event) => event.preventDefault());
  window.webContents.on('context-menu', (_event, { isEditable }) => {
    if (isEditable)
      Menu.buildFromTemplate([
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ]).popup();
  });
  reloadAfterCrashes(window);
  // For `npm run dev`.
  if (process.env.SKEWMIX_RELOADS)
    watchFile(join(root, 'out', 'renderer', 'index.html'), { interval: 200, persistent: false }, () =>
      window.reload(),
    );
  void window.loadURL(APP_URL);
  return window;
}
