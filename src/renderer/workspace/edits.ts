// Edits are sent one after another, so that fast keys land in order.
import { flushSync } from 'react-dom';
import { call } from '../backend/connection';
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

/** A key that follows at once is meant for the image that comes back, so it waits for it. */
export function takeStep(direction: 'undo' | 'redo'): Promise<void> {
  enqueue(async () => {
    const { ids } = await call(`history.${direction}`, {});
    flushSync(() => revisited.set(ids));
  });
  return holdingKeys(queue);
}
