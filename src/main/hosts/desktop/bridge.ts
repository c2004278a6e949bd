import { existsSync } from 'node:fs';
import { type BrowserWindow, type IpcMainInvokeEvent, ipcMain, shell } from 'electron';
import { z } from 'zod';
import { messageOf } from '../../../api/errors';
import { chooseSchema } from '../../../api/requests';
import type { Session } from '../../handlers/session';
import { hasOriginal } from '../../originals/originals';
import { readOrigin } from '../../store/sources/sources';
import { answerWindow } from '../window-requests';
import { choose } from './dialogs';
import { APP_URL } from './origin';

/** Takes an item and never a path, so that the window can show nothing but the project's own sources. Returns why it failed. */
async function reveal(session: Session, item: number): Promise<string | null> {
  try {
    const origin = readOrigin(session.project, item);
    const { file } = origin;
    if (!existsSync(file))
      return `${file} is no longer there. If its folder has moved, tell Skewmix where it is now.`;
    if (!(await session.quietly((job) => hasOriginal(job, session.project, origin))))
      return `${file} no longer shows this picture. Import its folder again, and Skewmix will look for it.`;
    shell.showItemInFolder(file);
    return null;
  } catch (error) {
    return messageOf(error);
  }
}

/** The main process's end of the preload. Only the window's own top frame is answered. */
export function connectWindow(session: Session, window: BrowserWindow): void {
  const contents = window.webContents;
  const checkSender = ({ sender, senderFrame }: IpcMainInvokeEvent): void => {
    if (sender !== contents || senderFrame !== contents.mainFrame || !senderFrame.url.startsWith(APP_URL))
      throw new Error('Unknown sender');
  };
  ipcMain.handle('request', (event, name: unknown, input: unknown) => {
    checkSender(event);
    return answerWindow(session, name, input).then((envelope) => JSON.stringify(envelope));
  });
  ipcMain.handle('choose', (event, options: unknown) => {
    checkSender(event);
    return choose(window, chooseSchema.parse(options));
  });
  ipcMain.handle('reveal', (event, item: unknown) => {
    checkSender(event);
    return reveal(session, z.int().parse(item));
  });
  window.on(
    'closed',
    session.subscribe((event) => !contents.isDestroyed() && contents.send('event', event)),
  );
}
