// A log to send when something goes wrong. It tells where the program was, and nothing of what it was working on.
import { appendFileSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { version } from '../../../package.json';
import { dataFolder, ensureFolder } from './places';

/** At this size it becomes the older log, and the one before that is dropped. */
const MOST_BYTES = 1e6;
const MOST_FRAMES = 20;

export const logFile = (): string => join(dataFolder(), 'logs', 'skewmix.log');

/** The engine's own slips. Any other message may hold a class, a path or a cell of a table. */
const ENGINE_MESSAGE =
  /^(Cannot (read|set|destructure|convert|access)|Invalid (typed )?array|Maximum call|Array buffer|Minified React|[\w.$]+ is not (a function|defined|iterable))/;

function describe(error: unknown): string[] {
  const { name, code, message, stack, cause } = Object(error) as Partial<Error> & { code?: unknown };
  const words = ENGINE_MESSAGE.test(String(message))
    ? String(message)
        .split('\n')[0]
        .replace(/['"“].*['"”]/, '…')
    : '';
  const frames = String(stack)
    .replace(String(message), '')
    .split('\n')
    .filter((line) => /^\s+at |^[\w$./<]*@/.test(line))
    // The folders above a script may name its user.
    .map((line) => `    ${line.trim().replace(/(\(|^at (?:async )?|@)[^(]*[\\/]/, '$1')}`);
  const title = [error instanceof Error ? error.constructor.name : name, code].filter((word) =>
    /^\w+$/.test(String(word ?? '')),
  );
  return [
    `  ${[...title, words].join(' ').trim()}`,
    ...frames.slice(0, MOST_FRAMES),
    ...(cause ? describe(cause) : []),
  ];
}

/** `event` must be the program's own words. A log that cannot be written is passed over. */
export function log(event: string, error?: unknown): void {
  const file = logFile();
  const heading = `${new Date().toISOString()} Skewmix ${version} (${process.platform} ${process.arch}, Node ${process.versions.node}): ${event}`;
  try {
    ensureFolder(dirname(file));
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MOST_BYTES)
      renameSync(file, file.replace(/\.log$/, '.old.log'));
    appendFileSync(file, `${[heading, ...(error === undefined ? [] : describe(error))].join('\n')}\n`);
  } catch {}
}
