// Where Skewmix keeps things of its own. SKEWMIX_HOME puts them all in one folder.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';

export const settingsFolder = (): string => process.env.SKEWMIX_HOME ?? envPaths('skewmix', { suffix: '' }).config;

export function projectsFolder(): string {
  const documents = join(homedir(), 'Documents');
  return process.env.SKEWMIX_HOME ?? join(existsSync(documents) ? documents : homedir(), 'Skewmix');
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
    mkdirSync(settingsFolder(), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(value));
    renameSync(`${file}.${process.pid}`, file);
  } catch {}
}

const RECENT = 8;

export const recentProjects = (): string[] =>
  (readPreference('recent', z.array(z.string())) ?? []).filter((file) => existsSync(file));

export const rememberProject = (file: string): void =>
  writePreference('recent', [...new Set([file, ...recentProjects()])].slice(0, RECENT));
