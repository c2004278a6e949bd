import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { ensureFolder, settingsFolder } from './places';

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
