// Says when a project that will not open can be recovered.
import { existsSync, statSync } from 'node:fs';
import { Damaged } from '../../../api/errors';
import { hasOurHeader } from '../project/project';
import { hasLostItsHeader } from './header';
import { hasSafetyCopy } from './safety-copy';

/** The file is not there, and this computer has the work that was in it. */
export const isGone = (file: string): boolean => !existsSync(file) && hasSafetyCopy(file);

export const goneError = (file: string): Damaged =>
  new Damaged(
    `There is no project at ${file} now. If it was moved, open it where it is. If it was deleted, this computer has a safety copy of it.`,
    file,
  );

/** A project that has lost its first bytes looks like any other file, but for its tables or its safety copy. */
function isUnrecognised(file: string): boolean {
  try {
    return (
      statSync(file).isFile() && (hasLostItsHeader(file) || (!hasOurHeader(file) && hasSafetyCopy(file)))
    );
  } catch {
    // The first error says why it cannot be read.
    return false;
  }
}

/** The error to give for a project that failed to open with this one. */
export function withOffer(file: string, error: unknown): unknown {
  if (isGone(file)) return goneError(file);
  return isUnrecognised(file) ? new Damaged(`Could not open ${file}: it is damaged.`, file) : error;
}
