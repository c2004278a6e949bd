import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { app, dialog } from 'electron';
import { description, version } from '../../../../package.json';
import { Damaged, messageOf } from '../../../api/errors';
import { callerOf } from '../../handlers/dispatch';
import { Session } from '../../handlers/session';
import { log } from '../../home/log';
import { setDocumentsFolder, settingsFolder } from '../../home/places';
import { connectWindow } from './bridge';
import { installMenu } from './menu';
import { registerScheme, serveOrigin } from './origin';
import { createWindow } from './window';
import { electronRuntime } from './workers';

/** Work that will not stop, such as a write to a lost network drive, must not keep the app from quitting. */
const CLOSING_MILLISECONDS = 10_000;

const root = resolve(__dirname, '..', '..');
const session = new Session(electronRuntime(root));

function open(file: string | undefined): Promise<unknown> {
  if (!file) return Promise.resolve();
  return callerOf(session)('project.open', { file }).catch((error) => {
    // The window has the way to recover it.
    if (error instanceof Damaged) session.noteDamage(error);
    else void dialog.showMessageBox({ type: 'error', message: messageOf(error) });
  });
}

/** The last argument that is a file and is not the app's own script. */
function projectIn(argv: string[], folder: string): string | undefined {
  const paths = argv
    .slice(1)
    .filter((argument) => !argument.startsWith('-') && !argument.endsWith('.js'))
    // A Linux desktop may pass a file as its URL.
    .map((argument) =>
      argument.startsWith('file:///') ? fileURLToPath(argument) : resolve(folder, argument),
    );
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).pop();
}

async function start(): Promise<void> {
  registerScheme();
  app.on('open-file', (event, file) => {
    event.preventDefault();
    void app.whenReady().then(() => open(file));
  });
  app.on('window-all-closed', () => app.quit());
  // Every way of quitting passes here. Closing first lets an import save what it has, and an export remove its partial file.
  app.once('will-quit', (event) => {
    event.preventDefault();
    void Promise.race([session.close(), sleep(CLOSING_MILLISECONDS)]).finally(() =>
      setImmediate(() => app.quit()),
    );
  });
  // Linux has no bundle from which to read these.
  app.setAboutPanelOptions({
    applicationName: 'Skewmix',
    applicationVersion: version,
    credits: description,
    iconPath: join(root, 'resources', 'icon.png'),
  });
  await app.whenReady();
  try {
    setDocumentsFolder(app.getPath('documents'));
  } catch {
    // The folder is on a drive that is not connected.
  }
  serveOrigin(session);
  await open(projectIn(process.argv, process.cwd()));
  const window = createWindow(root);
  connectWindow(session, window);

  let menuFor: string | null | undefined;
  const refreshMenu = (): void => {
    const file = session.hasProject ? session.project.file : null;
    if (file !== menuFor) installMenu(session, open);
    menuFor = file;
  };
  refreshMenu();
  window.on('closed', session.subscribe(refreshMenu));
  app.on('second-instance', (_event, argv, folder) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    void open(projectIn(argv, folder));
  });
}

process.on('uncaughtExceptionMonitor', (error) => log('the app failed', error));
app.setPath('userData', join(settingsFolder(), 'chromium'));
if (app.requestSingleInstanceLock()) void start();
else app.quit();
