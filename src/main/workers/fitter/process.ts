import { join } from 'node:path';
import type { Port } from '../channel';
import { serve } from '../serve';
import { createFitTasks } from './tasks';
import { createThreadedEngine } from './threads';

// Only an Electron utility process has a parentPort.
const { parentPort } = process as {
  parentPort?: { postMessage(message: unknown): void; on(event: 'message', listener: (event: { data: unknown }) => void): void };
};

const port: Port = parentPort
  ? {
      send: (message) => parentPort.postMessage(message),
      onMessage: (listener) => void parentPort.on('message', ({ data }) => listener(data)),
    }
  : { send: (message) => void process.send?.(message), onMessage: (listener) => void process.on('message', listener) };

const { ppid } = process;

serve(
  {
    ...port,
    send(message) {
      // A busy process hears no events, so this is where it notices that its parent was killed.
      if (process.ppid !== ppid) process.exit();
      port.send(message);
    },
  },
  createFitTasks(createThreadedEngine(join(__dirname, 'fit-thread.js'))),
);
process.on('disconnect', () => process.exit());
