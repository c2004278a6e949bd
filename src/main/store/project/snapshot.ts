// Long work reads labels, classes and rules once, at its start. Pixels are too many to hold, so they are watched instead.
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Cancelled } from '../../../api/errors';
import { UserError } from '../../../model/user-error';
import { versionOf } from './derived';
import type { Project } from './project';

export class PixelsChanged extends UserError {
  constructor() {
    super('The images changed while they were being used. Try again.');
  }
}

/** Returns a check, which throws once any item of this moment has left or has other pixels. New items do no harm. */
export function watchPixels(project: Project): () => void {
  const version = versionOf(project, 'pixels');
  return () => {
    if (versionOf(project, 'pixels') !== version) throw new PixelsChanged();
  };
}

/** An import saves more often than this, so after such a pause it has finished. */
const QUIET_MILLISECONDS = 1000;

/** Starts `work` again whenever pixels have changed under it. It must call the check just before it saves its result. */
export async function fromOneSnapshot<Result>(
  project: Project,
  signal: AbortSignal,
  work: (requireSamePixels: () => void, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    let version = versionOf(project, 'pixels');
    const attempt = new AbortController();
    setMaxListeners(0, attempt.signal);
    const stop = (): void => attempt.abort();
    signal.addEventListener('abort', stop);
    try {
      if (signal.aborted) throw new Cancelled();
      return await work(watchPixels(project), attempt.signal);
    } catch (error) {
      if (signal.aborted || versionOf(project, 'pixels') === version) throw error;
    } finally {
      signal.removeEventListener('abort', stop);
      stop();
    }
    do {
      version = versionOf(project, 'pixels');
      await sleep(QUIET_MILLISECONDS);
    } while (versionOf(project, 'pixels') !== version && !signal.aborted);
  }
}
