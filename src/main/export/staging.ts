// An export is made under a hidden name, and renamed when whole.

import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { causeOf, failedTo } from '../../api/errors';
import { UserError } from '../../model/user-error';
import { isHeld, isRunning, renamePatiently } from '../home/other-programs';
import { ensureFolder } from '../home/places';

/** Leaves room for the rest of a stage's name within the 255 bytes that file systems allow. */
const NAME_CHARACTERS = 50;

const prefixOf = (out: string): string => `.${[...parse(out).base].slice(0, NAME_CHARACTERS).join('')}.`;

/** Removes from `folder` what a killed export to `out` left there. */
export async function removeAbandoned(folder: string, out: string): Promise<void> {
  const prefix = prefixOf(out);
  for (const name of await readdir(folder).catch(() => [])) {
    const [, pid] =
      (name.startsWith(prefix) && /^(\d+)-[\da-f]{8}\.partial$/.exec(name.slice(prefix.length))) || [];
    if (pid && !isRunning(Number(pid)))
      await rm(join(folder, name), { recursive: true, force: true }).catch(() => {});
  }
}

/** Has `make` write a hidden file or folder in `folder`, and returns its path. After a failure nothing is left. */
export async function stage(
  folder: string,
  out: string,
  make: (staged: string) => Promise<void>,
): Promise<string> {
  const staged = join(folder, `${prefixOf(out)}${process.pid}-${randomUUID().slice(0, 8)}.partial`);
  try {
    ensureFolder(folder);
    await removeAbandoned(folder, out);
    await make(staged);
    return staged;
  } catch (error) {
    await rm(staged, { recursive: true, force: true }).catch(() => {});
    throw failedTo(`write ${out}`, error);
  }
}

function freeNameBeside(out: string): string {
  const { dir, name, ext } = parse(out);
  let copy = 2;
  while (existsSync(join(dir, `${name} (${copy})${ext}`))) copy++;
  return join(dir, `${name} (${copy})${ext}`);
}

/** Gives finished work its name. Where that fails, the work is kept, and the error says where. */
export async function publish(staged: string, out: string): Promise<void> {
  try {
    await renamePatiently(staged, out);
  } catch (error) {
    const beside = freeNameBeside(out);
    const kept = await rename(staged, beside).then(
      () => beside,
      () => staged,
    );
    const cause = isHeld(error) ? 'it is open in another program, or is protected' : causeOf(error);
    throw new UserError(`Could not write ${out}: ${cause}. The finished export is at ${kept} instead.`);
  }
}
