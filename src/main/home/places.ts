// Where Skewmix keeps things of its own. SKEWMIX_HOME puts them all in one folder.
import { existsSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';

const chosenHome = (): string | undefined =>
  process.env.SKEWMIX_HOME ? resolve(process.env.SKEWMIX_HOME) : undefined;

export const settingsFolder = (): string => chosenHome() ?? envPaths('skewmix', { suffix: '' }).config;

/** For what is too large to roam with a user's settings. */
export const dataFolder = (): string => chosenHome() ?? envPaths('skewmix', { suffix: '' }).data;

let documents = join(homedir(), 'Documents');

/** The desktop app can ask the system, which knows when the folder has been redirected. Projects that are in the usual place stay there. */
export function setDocumentsFolder(folder: string): void {
  if (!existsSync(join(documents, 'Skewmix')) && !existsSync(join(homedir(), 'Skewmix'))) documents = folder;
}

export function projectsFolder(): string {
  return chosenHome() ?? join(existsSync(documents) ? documents : homedir(), 'Skewmix');
}

/** Makes a folder only when it is missing, because Windows refuses to make a drive's root even though it is there. */
export function ensureFolder(folder: string): void {
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
}
