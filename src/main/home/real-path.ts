import { realpathSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';

/**
 * The one spelling of a place on disk. Only the system's own answer settles a drive letter's case and a mapped drive's
 * share, but some virtual drives cannot give it.
 */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return realpathSync(path);
  }
}

/** The way from `folder` down to `path`, with `/`, or null when it is not inside. */
export function pathBelow(folder: string, path: string): string | null {
  const way = relative(folder, path);
  return way === '..' || way.startsWith(`..${sep}`) || isAbsolute(way) ? null : way.split(sep).join('/');
}
