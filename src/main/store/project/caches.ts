import { isStoreFailure } from '../../../api/errors';
import { UserError } from '../../../model/user-error';
import type { Project } from './project';
import { watchPixels } from './snapshot';

/** SQLite holds a value in memory twice while it writes it. */
const MAX_BYTES = 400e6;

/** For what can be made again, which a read-only project or a full disk can do without. Undefined when it was not saved. */
export function saveIfPossible<Result>(save: () => Result): Result | undefined {
  try {
    return save();
  } catch (error) {
    if (error instanceof UserError || isStoreFailure(error)) return undefined;
    throw error;
  }
}

export const readCache = (project: Project, name: string, key: string): Uint8Array | undefined =>
  project.column<Uint8Array>('SELECT data FROM caches WHERE name = ? AND key = ?', name, key)[0];

export function saveCache(project: Project, name: string, key: string, data: Uint8Array): void {
  if (data.length <= MAX_BYTES)
    saveIfPossible(() =>
      project.write(() => project.run('INSERT OR REPLACE INTO caches VALUES (?, ?, ?)', name, key, data)),
    );
}

/** Each name holds one value, made again when its key changes. */
export async function cached(
  project: Project,
  name: string,
  key: string,
  compute: () => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const stored = readCache(project, name, key);
  if (stored) return stored;
  const requireSamePixels = watchPixels(project);
  const data = await compute();
  requireSamePixels();
  saveCache(project, name, key, data);
  return data;
}
