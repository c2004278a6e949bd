import type { Port } from './channel';

interface UtilityPort {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (event: { data: unknown }) => void): void;
}

/** A worker's end of its link to the back end, under Node or Electron. The worker ends when its parent does. */
export function parentPort(): Port {
  // Only an Electron utility process has a parentPort.
  const { parentPort: utility, ppid } = process as { parentPort?: UtilityPort; ppid: number };
  process.on('disconnect', () => process.exit());
  return {
    send(message) {
      // A busy process hears no events, so this is where it notices that its parent was killed.
      if (process.ppid !== ppid) process.exit();
      if (utility) utility.postMessage(message);
      else process.send?.(message);
    },
    onMessage(listener) {
      if (utility) utility.on('message', ({ data }) => listener(data));
      else process.on('message', listener);
    },
  };
}
