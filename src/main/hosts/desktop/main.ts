import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, dialog, utilityProcess } from 'electron';
import { messageOf } from '../../../api/errors';
import { callerOf } from '../../handlers/dispatch';
import { Session } from '../../handlers/session';
import { settingsFolder } from '../../store/places';
import type { Channel } from '../../workers/channel';
import { entryFile, launchDecoder, plainNode, type WorkerEntry } from '../../workers/runtime';
import { connectWindow } from './bridge';
import { installMenu } from './menu';
import { registerScheme, serveOrigin } from './origin';
import { createWindow } from './window';

const root = resolve(__dirname, '..', '..');

function launchWorker(entry: WorkerEntry): Channel {
  const child = utilityProcess.fork(entryFile(root, entry), [], { serviceName: `Skewmix ${entry}`, stdio: 'ignore' });
  return {
    send: (message) => child.postMessage(message),
    onMessage: (listener) => void child.on('message', listener),
    onExit: (listener) => void child.on('exit', listener),
    // One that has not yet spawned cannot be killed until it has.
    kill: () => void (child.kill() || child.once('spawn', () => child.kill())),
  };
}

const session = new Session({ root, launchWorker, launchDecoder: () => launchDecoder(root, plainNode(root)) });

function open(file: string | undefined): Promise<unknown> {
  if (!file) return Promise.resolve();
  return callerOf(session)('project.open', { file }).catch(
    (error) => void dialog.showMessageBox({ type: 'error', message: messageOf(error) }),
  );
}

/** The last argument that is a file and is not the app's own script. */
function projectIn(argv: string[], folder: string): string | undefined {
  const paths = argv
    .slice(1)
    .filter((argument) => !argument.startsWith('-') && !argument.endsWith('.js'))
    .map((argument) => resolve(folder, argument));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).pop();
}

async function start(): Promise<void> {
  registerScheme();
  app.on('open-file', (event, file) => {
    event.preventDefault();
    void app.whenReady().then(() => open(file));
  });
  app.on('window-all-closed', () => void session.close().finally(() => app.quit()));
  app.on('will-quit', () => void session.close());
  await app.whenReady();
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

app.setPath('userData', join(settingsFolder(), 'chromium'));
if (app.requestSingleInstanceLock()) void start();
else app.quit();
