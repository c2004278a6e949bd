import { extname } from 'node:path';
import { frameFragment, isFrame, videoOfPath } from '../formats/frames';
import { type FoundFile, joinPath } from './walk';

/** Its extension, with any page or time. */
function endingOf(path: string): string {
  const file = videoOfPath(path);
  return extname(file) + path.slice(file.length);
}

/** `scans`, then `scans (2)`; `a.png`, then `a (2).png`. */
export function distinctName(name: string, isTaken: (name: string) => boolean): string {
  const extension = endingOf(name);
  let candidate = name;
  for (let copy = 2; isTaken(candidate); copy++)
    candidate = `${name.slice(0, name.length - extension.length)} (${copy})${extension}`;
  return candidate;
}

export function itemPath(
  rootName: string,
  { below, entry }: Pick<FoundFile, 'below' | 'entry'>,
  page = 0,
  pages = 0,
): string {
  const path = joinPath(rootName, below, entry).normalize('NFC');
  if (isFrame({ pages })) return path + frameFragment(page);
  return pages ? `${path}#${page}` : path;
}

/** Whether `distinctName` could have made `name` from `base`. */
export const isNamedAfter = (name: string, base: string): boolean =>
  name === base || name.replace(/ \(\d+\)(\.[^.]*)?$/, '$1') === base;

/** For an item whose path another picture needs: `a.png` becomes `a (missing).png`. */
export function missingPath(path: string): string {
  const ending = endingOf(path) || (/#\d+$/.exec(path)?.[0] ?? '');
  return `${path.slice(0, path.length - ending.length)} (missing)${ending}`;
}
