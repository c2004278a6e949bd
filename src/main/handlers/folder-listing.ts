import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { naturalOrder } from '../../api/class-names';
import { failedTo } from '../../api/errors';
import type { FolderListing } from '../../api/projects';

const LISTED = 2000;

function leadsToFolder(link: string): boolean {
  try {
    return statSync(link).isDirectory();
  } catch {
    return false;
  }
}

/** For browser mode, which has no file dialog. */
export async function listFolder(given = '.'): Promise<FolderListing> {
  const folder = resolve(given);
  const found = await readdir(folder, { withFileTypes: true }).catch((error) =>
    Promise.reject(failedTo(`read ${folder}`, error)),
  );
  const entries = found
    .filter(({ name }) => !name.startsWith('.'))
    .map((entry) => ({
      name: entry.name,
      path: join(folder, entry.name),
      isFolder: entry.isSymbolicLink() ? leadsToFolder(join(folder, entry.name)) : entry.isDirectory(),
    }))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || naturalOrder(a.name, b.name));
  return {
    folder,
    parent: dirname(folder) === folder ? null : dirname(folder),
    separator: sep,
    entries: entries.slice(0, LISTED),
  };
}
