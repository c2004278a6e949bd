// Edits are sent one after another, so that fast keys land in order.
import { flushSync } from 'react-dom';
import { callBy } from '../backend/connection';
import { createSignal } from '../backend/signal';
import { holdingKeys } from '../parts/commands';
import { attempt } from '../parts/Toasts';

let queue: Promise<unknown> = Promise.resolve();

export function enqueue(edit: () => Promise<unknown>): void {
  queue = queue.then(() => attempt(edit));
}

export const editsSaved = (): Promise<unknown> => queue;

/** The items that the last undo or redo changed, for the grid to go back to. */
export const revisited = createSignal<number[]>([]);

/** Whether answers go to single items of the case in the large view, so that it is those that an undo comes back to. */
export const answersFrames = createSignal(false);

/** A key that follows at once is meant for the image that comes back, so it waits for it. */
export function takeStep(direction: 'undo' | 'redo', byCase: boolean): Promise<void> {
  const ask = callBy(byCase && !answersFrames.get());
  enqueue(async () => {
    const { ids } = await ask(`history.${direction}`, {});
    flushSync(() => revisited.set(ids));
  });
  return holdingKeys(queue);
}
