// Whether a cell that ends as an item's path does means a file in another folder, such as Monday's beside Tuesday's.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { LocatedItem } from '../../../formats/known-items';
import { realPath } from '../../../home/real-path';

const isAbsolute = (cell: string): boolean => /^([/\\~]|\w+:[/\\])/.test(cell);

const DAYS_AND_MONTHS =
  /\b((mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?)\b/g;

/** What folders of one series share: `card 1` and `card 2`, or `site-a` and `site-b`. */
const seriesOf = (folder: string): string =>
  folder
    .toLowerCase()
    .replace(/[\d\W_]+/g, ' ')
    .replace(DAYS_AND_MONTHS, '')
    .replace(/\b[a-z]\b| /g, '');

/**
 * A cell has `folder` where the item's path has another. A relative path means what it says. An absolute one may be
 * from another machine, where the same folder had another name, unless the two names are of one series.
 */
export const isAnotherFolder = (cell: string, folder: string, own: string | undefined): boolean =>
  own !== undefined && (!isAbsolute(cell) || seriesOf(folder) === seriesOf(own));

function orNothing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Returns a test of whether the cell is the path of another file on this machine, with other contents than the item's. */
export function otherFileTest(table: string): (cell: string, item: LocatedItem) => boolean {
  const realFolders = new Map<string, string | undefined>();
  const realFolder = (folder: string): string | undefined => {
    if (!realFolders.has(folder))
      realFolders.set(
        folder,
        orNothing(() => realPath(folder)),
      );
    return realFolders.get(folder);
  };
  return (cell, { location, below, entry, path }) => {
    const named = cell.replaceAll('\\', '/').replace(/#(\d+|t=[\d.]+)$/, '');
    if (entry) return false;
    // A cell that is no more than the end of the item's path can mean another file only beside the table.
    const isEnding = `/${path}`.replace(/#(\d+|t=[\d.]+)$/, '').endsWith(`/${named.replace(/^\.\//, '')}`);
    const own = join(location, below);
    const bases = isAbsolute(named)
      ? ['']
      : [dirname(table), ...(isEnding ? [] : [dirname(location), dirname(dirname(location))])];
    return bases.some((base) => {
      const file = join(base, named);
      const folder = realFolder(dirname(file));
      if (folder === undefined || folder === realFolder(dirname(own)) || !existsSync(file)) return false;
      return (
        orNothing(
          () => statSync(file).size !== statSync(own).size || !readFileSync(file).equals(readFileSync(own)),
        ) ?? false
      );
    });
  };
}
