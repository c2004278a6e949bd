import type { Channel, Tasks } from '../../../src/main/workers/channel';

/** Stands in for a child process that offers `tasks`. Each one launched is added to `launched`. */
export function fakeChildren(tasks: Tasks, { starts = true } = {}) {
  const launched: { killed: boolean; received: string[]; die(cause?: string): void }[] = [];
  const launch = (): Channel => {
    let reply: (message: unknown) => void;
    let exit: (cause?: string) => void;
    const child = { killed: false, received: [] as string[], die: (cause?: string) => exit(cause) };
    launched.push(child);
    return {
      async send(message) {
        const { task, input } = message as { task: string; input: never };
        child.received.push(task);
        try {
          reply({ value: await tasks[task](input, ((progress: unknown) => reply({ progress })) as never) });
        } catch (error) {
          reply({ error: (error as Error).message, forUser: false });
        }
      },
      onMessage(listener) {
        reply = listener;
        if (starts) setImmediate(reply, { value: 'ready' });
      },
      onExit(listener) {
        exit = listener;
      },
      kill() {
        child.killed = true;
        setImmediate(exit);
      },
    };
  };
  return { launch, launched };
}

export const never = () => new Promise<never>(() => {});
export const running = () => new AbortController().signal;
