// Where Skewmix keeps things of its own. SKEWMIX_HOME puts them all in one folder.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';

const chosenHome = (): string | undefined => (process.env.SKEWMIX_HOME ? resolve(process.env.SKEWMIX_HOME) : undefined);

export const settingsFolder = (): string => chosenHome() ?? envPaths('skewmix', { suffix: '' }).config;

/** For what is too large to roam with a user's settings. */
export const dataFolder = (): string => chosenHome() ?? envPaths('skewmix', { suffix: '' }).data;

export function projectsFolder(): string {
  const documents = join(homedir(), 'Documents');
  return chosenHome() ?? join(existsSync(documents) ? documents : homedir(), 'Skewmix');
}

/** Makes a folder only when it is missing, because Windows refuses to make a drive's root even though it is there. */
export function ensureFolder(folder: string): void {
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
}

/** A preference is a convenience, so one that cannot be read or written is passed over. */
export function readPreference<Value>(name: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    return schema.parse(JSON.parse(readFileSync(join(settingsFolder(), `${name}.json`), 'utf8')));
  } catch {
    return undefined;
  }
}

export function writePreference(name: string, value: unknown): void {
  const file = join(settingsFolder(), `${name}.json`);
  try {
    ensureFolder(settingsFolder());
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(value));
    renameSync(`${file}.${process.pid}`, file);
  } catch {}
}

const RECENT = 8;

export const recentProjects = (): string[] =>
  (readPreference('recent', z.array(z.string())) ?? []).filter((file) => existsSync(file));

export const rememberProject = (file: string): void =>
  writePreference('recent', [...new Set([file, ...recentProjects()])].slice(0, RECENT));
