// Since Electron 43 a file dialog starts in Downloads unless it is told otherwise, so the last folder is remembered here.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { app, type BrowserWindow, type DownloadItem, dialog } from 'electron';
import { z } from 'zod';
import type { ChooseOptions } from '../../../api/requests';
import { readPreference, writePreference } from '../../home/preferences';

const OPENING = {
  folder: ['openDirectory', 'multiSelections', 'createDirectory'],
  files: ['openFile', 'multiSelections'],
  file: ['openFile'],
} as const;

/** Linux asks before replacing a file only when it is told to. */
const SAVING = ['showOverwriteConfirmation', 'createDirectory'] as const;

function lastFolder(): string {
  const folder = readPreference('last-folder', z.string());
  return folder && existsSync(folder) ? folder : app.getPath('home');
}

const rememberFolderOf = (path: string): void => writePreference('last-folder', dirname(path));

async function ask(
  window: BrowserWindow,
  { kind, title, name = '', extensions }: ChooseOptions,
): Promise<string[]> {
  const filters = extensions && [
    { name: extensions.join(', '), extensions },
    { name: 'All files', extensions: ['*'] },
  ];
  if (kind !== 'save')
    return (
      await dialog.showOpenDialog(window, {
        title,
        filters,
        defaultPath: lastFolder(),
        properties: [...OPENING[kind]],
      })
    ).filePaths;
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title,
    filters,
    defaultPath: join(lastFolder(), basename(name)),
    properties: [...SAVING],
  });
  return canceled || !filePath ? [] : [filePath];
}

export async function choose(window: BrowserWindow, options: ChooseOptions): Promise<string[]> {
  const paths = await ask(window, options);
  if (paths.length > 0) rememberFolderOf(paths[0]);
  return paths;
}

/** For a picture that the page itself saves. */
export function placeDownload(item: DownloadItem): void {
  item.setSaveDialogOptions({ defaultPath: join(lastFolder(), item.getFilename()), properties: [...SAVING] });
  item.once('done', (_event, state) => state === 'completed' && rememberFolderOf(item.getSavePath()));
}
