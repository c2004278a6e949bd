// A project as a file. Nothing here migrates one, so the release that made it can still open it.

import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import Database from 'better-sqlite3';
import { failedTo } from '../../../api/errors';
import { UserError } from '../../../model/user-error';
import { renamePatiently } from '../../home/other-programs';
import { projectsFolder } from '../../home/places';
import { recentProjects } from '../../home/preferences';
import { HAS_ITEMS } from '../sources/roots';
import { hasOurHeader, PROJECT_EXTENSION } from './project';

/** A project that is being written is passed over or reported, and does not hold up the window. */
const WAIT_MILLISECONDS = 1000;

export const projectName = (file: string): string => basename(file, PROJECT_EXTENSION);

/** Reading also finishes what a killed write left in the journal, after which the project is its one file. */
async function reading<Result>(
  file: string,
  read: (db: Database.Database) => Result | Promise<Result>,
): Promise<Result> {
  if (!hasOurHeader(file)) throw new UserError(`${file} is not a Skewmix project.`);
  const db = new Database(file, { fileMustExist: true, timeout: WAIT_MILLISECONDS });
  try {
    db.pragma('trusted_schema = OFF');
    db.pragma('user_version');
    return await read(db);
  } finally {
    db.close();
  }
}

async function trying(action: string, work: () => Promise<unknown>): Promise<void> {
  await work().catch((error) => Promise.reject(failedTo(action, error)));
}

function refuseTaken(file: string): never {
  throw new UserError(
    `There is already a project called "${projectName(file)}" in that folder. Choose another name.`,
  );
}

export const renameProject = (file: string, to: string): Promise<void> =>
  trying(`rename ${file}`, async () => {
    await reading(file, () => {});
    // Where the disk ignores case, a name that differs only in case is this very file.
    if (existsSync(to) && statSync(to, { bigint: true }).ino !== statSync(file, { bigint: true }).ino)
      refuseTaken(to);
    if (existsSync(`${file}-journal`) && statSync(`${file}-journal`).size > 0)
      throw new Error('another program is writing to it');
    await renamePatiently(file, to);
  });

export const duplicateProject = (file: string, to: string): Promise<void> =>
  trying(`duplicate ${file}`, async () => {
    if (existsSync(to)) refuseTaken(to);
    const partial = `${to}.partial`;
    try {
      await reading(file, (db) => db.backup(partial));
      await renamePatiently(partial, to);
    } finally {
      rmSync(partial, { force: true });
    }
  });

/** A damaged project can be deleted too, so only its header is asked. */
export const deleteProject = (file: string): Promise<void> =>
  trying(`delete ${file}`, async () => {
    if (!hasOurHeader(file)) throw new UserError(`${file} is not a Skewmix project, so it was left alone.`);
    rmSync(file);
    rmSync(`${file}-journal`, { force: true });
  });

/** The recent projects, and then the others in the projects folder. */
export function knownProjects(): string[] {
  const folder = projectsFolder();
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith(PROJECT_EXTENSION))
    : [];
  return [...new Set([...recentProjects(), ...names.map((name) => join(folder, name))])];
}

/** Where the project's images were imported from. None for a file that cannot be read just now. */
export const rootLocations = (file: string): Promise<string[]> =>
  reading(
    file,
    (db) => db.prepare(`SELECT location FROM roots WHERE ${HAS_ITEMS}`).pluck().all() as string[],
  ).catch(() => []);
