import { constants, setPriority } from 'node:os';
import { causeOf } from '../../api/errors';
import { UserError } from '../../model/user-error';
import type { Port, ReplyMessage, TaskMessage, Tasks } from './channel';

/** The child's side: answers each task message with its result. */
export function serve(port: Port, tasks: Tasks): void {
  try {
    // The window comes first when the cores are full.
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower already.
  }
  const reply = (message: ReplyMessage): void => port.send(message);
  port.onMessage(async (message) => {
    const { task, input } = message as TaskMessage;
    try {
      reply({
        value: await tasks[task](input as never, ((progress: unknown) => reply({ progress })) as never),
      });
    } catch (error) {
      const forUser = error instanceof UserError;
      reply({
        error: forUser ? error.message : causeOf(error),
        forUser,
        stack: (error as Error | undefined)?.stack,
      });
    }
  });
  // A first message says that it has loaded, so that a failure to start is never blamed on a task.
  reply({ value: 'ready' });
}
