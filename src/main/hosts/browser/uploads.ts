import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { failedTo } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { UserError } from '../../../model/user-error';
import { projectsFolder } from '../../home/places';

/** A browser does not tell where a dropped file lives, so it is copied here. Returns the dropped folder or file's new path. */
export async function saveUpload(request: IncomingMessage, query: URLSearchParams): Promise<string> {
  const batch = query.get('batch') ?? '';
  const names = (query.get('path') ?? '').split('/');
  if (!/^[\w-]{1,64}$/.test(batch) || names.some((name) => /^\.{0,2}$|[\\\0]/.test(name)))
    throw new UserError('That is not a usable name for a file.');
  if (!(Number(request.headers['content-length']) <= LIMITS.archiveBytes))
    throw new UserError('That file is too large to copy. Choose it by its path instead.');
  const folder = join(projectsFolder(), 'uploads', batch);
  const file = join(folder, ...names);
  try {
    await mkdir(dirname(file), { recursive: true });
    await pipeline(request, createWriteStream(file, { flags: 'wx' }));
  } catch (error) {
    throw failedTo(`copy ${names.join('/')}`, error);
  }
  return join(folder, names[0]);
}
