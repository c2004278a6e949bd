import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Leaves room, within the usual 255, for an extension and a copy's number. */
const MAX_NAME_BYTES = 200;

/** A name that is one harmless path segment on Windows, macOS and Linux. */
export function safeName(name: string): string {
  let letters = [...name.replace(/[\p{Cc}<>:"/\\|?*]/gu, '_')].slice(0, MAX_NAME_BYTES);
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES) letters = letters.slice(0, -1);
  const safe = letters.join('').replace(/^[. ]|[. ]$/g, '_') || '_';
  return /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i.test(safe) ? `_${safe}` : safe;
}

/** Hands out names that differ even where the disk ignores case. */
export function nameGiver(): (stem: string, extension?: string) => string {
  const copies = new Map<string, number>();
  return function give(stem, extension = ''): string {
    const key = (stem + extension).toLowerCase();
    const copy = (copies.get(key) ?? 0) + 1;
    copies.set(key, copy);
    return copy === 1 ? stem + extension : give(`${stem} (${copy})`, extension);
  };
}

/** For an item, a file below `root` with its path and no ending. Its folders are made. */
export function mirrorOfPaths(root: string): (path: string) => string {
  const give = nameGiver();
  return (path) => {
    const file = join(
      root,
      give(
        join(
          ...path
            .replace(/\.\w{1,5}$/, '')
            .split('/')
            .map(safeName),
        ),
      ),
    );
    mkdirSync(dirname(file), { recursive: true });
    return file;
  };
}
