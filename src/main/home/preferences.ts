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
/** More than are listed, so that those that are gone can be offered for recovery and crowd out no others. */
const REMEMBERED = 4 * RECENT;

/** Latest first, whether or not their files are there. */
export const rememberedProjects = (): string[] => readPreference('recent', z.array(z.string())) ?? [];

export const recentProjects = (): string[] =>
  rememberedProjects()
    .filter((file) => existsSync(file))
    .slice(0, RECENT);

export const rememberProject = (file: string): void =>
  writePreference('recent', [...new Set([file, ...rememberedProjects()])].slice(0, REMEMBERED));

export const forgetProject = (file: string): void =>
  writePreference(
    'recent',
    rememberedProjects().filter((each) => each !== file),
  );
