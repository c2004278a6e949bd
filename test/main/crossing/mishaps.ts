// Things that go wrong while a request is under way. Each strikes at one of the project's writes.
import { copyFileSync } from 'node:fs';
import { vi } from 'vitest';
import { ACTIVITY_KINDS } from '../../../src/api/events';
import { Project } from '../../../src/main/store/project/project';
import type { World } from './world';

interface Mishap {
  /** Inside the write, once its work is done. `since` counts the writes from the one that it struck. */
  beforeCommit?(world: World, since: number): void;
  afterCommit?(world: World, since: number): void;
  /** Once the request is over, if it struck. */
  aftermath?(world: World): Promise<void>;
}

function failAsFull(): never {
  throw Object.assign(new Error('database or disk is full'), { code: 'SQLITE_FULL' });
}

const frozen = ({ file }: World): string => `${file}.killed`;

export const MISHAPS = {
  'is cancelled': {
    afterCommit({ session }) {
      for (const kind of ACTIVITY_KINDS) session.cancel(kind);
    },
  },
  'finds the disk full once': { beforeCommit: (_, since) => since === 0 && failAsFull() },
  // Not even taking the step back can be written, so that is left to the next opening.
  'finds the disk full': { beforeCommit: failAsFull, aftermath: (world) => reopen(world) },
  // SQLite makes each write whole, so a kill leaves the file as some write left it.
  'is killed': {
    afterCommit: (world, since) => since === 0 && copyFileSync(world.file, frozen(world)),
    aftermath: (world) => reopen(world, frozen(world)),
  },
} satisfies Record<string, Mishap>;

async function reopen(world: World, replacement?: string): Promise<void> {
  await world.session.close();
  if (replacement) copyFileSync(replacement, world.file);
  await world.open();
}

/** Runs `request` with a mishap after so many writes. One that makes no more writes than that is not struck. */
export async function suffering<Result>(
  world: World,
  mishap: Mishap,
  spared: number,
  request: () => Promise<Result>,
): Promise<{ result: Result; aftermath?: () => Promise<void> }> {
  const { write } = Project.prototype;
  let since = -spared - 1;
  let isWriting = false;
  const spy = vi.spyOn(Project.prototype, 'write').mockImplementation(function (this: Project, work) {
    if (isWriting || this.file !== world.file) return write.call(this, work);
    isWriting = true;
    since++;
    try {
      const result = write.call(this, () => {
        const value = work();
        if (since >= 0) mishap.beforeCommit?.(world, since);
        return value;
      });
      if (since >= 0) mishap.afterCommit?.(world, since);
      return result;
    } catch (error) {
      // A write that failed for its own reasons left nothing for a kill to find.
      if (!mishap.beforeCommit && since === 0) since--;
      throw error;
    } finally {
      isWriting = false;
    }
  });
  const result = await request().finally(() => spy.mockRestore());
  if (since < 0) return { result };
  return { result, aftermath: async () => mishap.aftermath?.(world) };
}
