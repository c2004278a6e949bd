import { type BrowserWindow, dialog, type IpcMainInvokeEvent, ipcMain } from 'electron';
import { type ChooseOptions, chooseSchema } from '../../../api/requests';
import { answer } from '../../handlers/dispatch';
import type { Session } from '../../handlers/session';
import { APP_URL } from './origin';

async function choose(window: BrowserWindow, { kind, title, name, extensions }: ChooseOptions): Promise<string[]> {
  const filters = extensions && [
    { name: extensions.join(', '), extensions },
    { name: 'All files', extensions: ['*'] },
  ];
  if (kind === 'save') {
    const { canceled, filePath } = await dialog.showSaveDialog(window, { title, defaultPath: name, filters });
    return canceled || !filePath ? [] : [filePath];
  }
  const many = kind === 'file' ? [] : (['multiSelections'] as const);
  return (
    await dialog.showOpenDialog(window, {
      title,
      filters,
      properties: [kind === 'folder' ? 'openDirectory' : 'openFile', ...many],
    })
  ).filePaths;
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
    return answer(session, name, input).then((envelope) => JSON.stringify(envelope));
  });
  ipcMain.handle('choose', (event, options: unknown) => {
    checkSender(event);
    return choose(window, chooseSchema.parse(options));
  });
  window.on(
    'closed',
    session.subscribe((event) => !contents.isDestroyed() && contents.send('event', event)),
  );
}
