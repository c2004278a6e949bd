// A browser does not tell where a dropped file lives, so Skewmix is given a copy of it.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { projectsFolder } from './places';
import { pathBelow, realPath } from './real-path';

export const uploadsFolder = (): string => join(projectsFolder(), 'uploads');

/** Whether it is such a copy, which never learns of a change to the original. */
export function isUpload(path: string): boolean {
  const folder = uploadsFolder();
  return existsSync(folder) && [folder, realPath(folder)].some((each) => pathBelow(each, path) !== null);
}
