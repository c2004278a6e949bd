import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../api/requests';

const bridge: DesktopBridge = {
  send: (name, input) => ipcRenderer.invoke('request', name, input),
  choose: (options) => ipcRenderer.invoke('choose', options),
  async reveal(item) {
    const failure: string | null = await ipcRenderer.invoke('reveal', item);
    if (failure) throw new Error(failure);
  },
  pathOf: (file) => webUtils.getPathForFile(file),
  subscribe: (listener) => void ipcRenderer.on('event', (_sender, event) => listener(event)),
};

contextBridge.exposeInMainWorld('desktop', bridge);
