import { basename, join } from 'node:path';
import { Menu, type MenuItemConstructorOptions, shell } from 'electron';
import { type MenuCommand, SCREENS, screenTitle } from '../../../api/events';
import type { Session } from '../../handlers/session';
import { log, logFile } from '../../home/log';
import { recentProjects } from '../../home/preferences';

function showLog(): void {
  // This also makes the file, if nothing has gone wrong yet.
  log('the log was shown');
  shell.showItemInFolder(logFile());
}

export function installMenu(session: Session, open: (file: string) => void): void {
  const isMac = process.platform === 'darwin';
  const item = (
    label: string,
    command: MenuCommand,
    accelerator?: string,
    enabled = session.hasProject,
  ): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator,
    enabled,
    click: () => session.emit({ type: 'command', command }),
  });
  const line: MenuItemConstructorOptions = { type: 'separator' };
  const recent = recentProjects().map((file) => ({
    label: basename(file).replaceAll('&', '&&'),
    click: () => open(file),
  }));
  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        item('Open Project…', 'open-project', 'CmdOrCtrl+O', true),
        { label: 'Open Recent', enabled: recent.length > 0, submenu: recent },
        item('Close Project', 'close-project', 'CmdOrCtrl+W'),
        line,
        item('Import Folder…', 'import-folder', 'CmdOrCtrl+I', true),
        item('Import Files…', 'import-files', 'CmdOrCtrl+Shift+I', true),
        item('Read Labels…', 'read-labels', 'CmdOrCtrl+L'),
        item('Export CSV…', 'export', 'CmdOrCtrl+E'),
        line,
        { role: isMac ? 'close' : 'quit', accelerator: isMac ? 'Cmd+Shift+W' : 'Ctrl+Q' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        item('Undo', 'undo', 'CmdOrCtrl+Z', true),
        item('Redo', 'redo', 'CmdOrCtrl+Shift+Z', true),
        line,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        item('Select All', 'select-all', 'CmdOrCtrl+A', true),
      ],
    },
    { label: '&Run', submenu: [item('Classify', 'classify', 'CmdOrCtrl+Enter')] },
    {
      label: '&View',
      submenu: [
        ...SCREENS.map((screen, i) => item(screenTitle(screen), screen, `CmdOrCtrl+${i + 1}`)),
        line,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        line,
        { role: 'togglefullscreen' },
      ],
    },
    {
      role: 'help',
      submenu: [
        item('Keyboard Shortcuts', 'shortcuts', undefined, true),
        { id: 'show-log', label: 'Show the log', click: showLog },
        { label: 'Licences', click: () => void shell.openPath(join(session.root, 'out', 'NOTICES.txt')) },
        { role: 'about' },
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template));
}
