import { isStoreFailure } from '../../api/errors';
import { UserError } from '../../model/user-error';
import type { Project } from './project';

const MAX_BYTES = 400e6;

/** Each name holds one value, made again when its key changes. */
export async function cached(
  project: Project,
  name: string,
  key: string,
  compute: () => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const [stored] = project.column<Uint8Array>('SELECT data FROM caches WHERE name = ? AND key = ?', name, key);
  if (stored) return stored;
  const data = await compute();
  try {
    if (data.length <= MAX_BYTES)
      project.write(() => project.run('INSERT OR REPLACE INTO caches VALUES (?, ?, ?)', name, key, data));
  } catch (error) {
    // A read-only project or a full disk can do without.
    if (!(error instanceof UserError) && !isStoreFailure(error)) throw error;
  }
  return data;
}
