// Other programs may hold a file, or may still be writing it.
import { rename } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

/** What Windows answers while Excel, an indexer or an antivirus program has the file open. */
const HELD = /^(EPERM|EACCES|EBUSY)$/;
/** About five seconds in all: a scan ends within that, and a person who has the file open must be told. */
const RETRY_MILLISECONDS = [20, 50, 100, 200, 400, 800, 1500, 2000];

export const isHeld = (error: unknown): boolean => HELD.test(String((error as { code?: unknown }).code));

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: unknown }).code === 'EPERM';
  }
}

export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const wait of RETRY_MILLISECONDS) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!isHeld(error)) throw error;
    }
    await sleep(wait);
  }
  await rename(from, to);
}
