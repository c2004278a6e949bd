import { constants, copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled } from '../../../api/errors';
import type { Run } from '../../../api/runs';
import { type Archive, openArchive } from '../../import/containers/zip';
import { readCopy, readSource } from '../../store/items';
import { npyHeader } from '../../store/npy';
import type { Project } from '../../store/project';
import { thumbnailOf } from '../../store/thumbnails';
import type { JobContext } from '../../workers/job';
import { tableRows } from '../tables';

const NO_CLASS = 'unlabelled';
const MAX_NAME_BYTES = 200;

/** A name that is one harmless path segment on Windows, macOS and Linux. */
export function safeName(name: string): string {
  let letters = [...name.replace(/[\p{Cc}<>:"/\\|?*]/gu, '_')].slice(0, MAX_NAME_BYTES);
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES) letters = letters.slice(0, -1);
  const safe = letters.join('').replace(/^[. ]|[. ]$/g, '_') || '_';
  return /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)/i.test(safe) ? `_${safe}` : safe;
}

/** Hands out names that differ even where the disk ignores case. */
function nameGiver(): (stem: string, extension?: string) => string {
  const copies = new Map<string, number>();
  return function give(stem, extension = ''): string {
    const key = (stem + extension).toLowerCase();
    const copy = (copies.get(key) ?? 0) + 1;
    copies.set(key, copy);
    return copy === 1 ? stem + extension : give(`${stem} (${copy})`, extension);
  };
}

/** The original file where there is one; otherwise the working copy. */
export async function fillFolders(project: Project, job: JobContext, run: Run | null, total: number, out: string): Promise<void> {
  const giveFolder = nameGiver();
  const folders = new Map<string | null, { path: string; give: ReturnType<typeof nameGiver> }>();
  const archives = new Map<string, Archive>();

  async function writeItem(id: number, name: string, place: (stem: string, extension: string) => string): Promise<void> {
    const { file, entry, pages } = readSource(project, id);
    const extension = /^\.\w{1,10}$/.test(extname(name)) ? extname(name) : '';
    const stem = safeName(name.slice(0, name.length - extension.length));
    if (pages === 0 && existsSync(file)) {
      if (!entry) return copyFileSync(file, place(stem, extension), constants.COPYFILE_EXCL);
      if (!archives.has(file)) archives.set(file, await openArchive(file));
      const bytes = await archives.get(file)?.entries.get(entry)?.read();
      if (bytes) return writeFileSync(place(stem, extension), bytes);
    }
    const copy = readCopy(project, id);
    if (copy.encoding === 'float64')
      return writeFileSync(place(stem, '.npy'), Buffer.concat([npyHeader('<f8', [1, copy.rows, copy.cols]), copy.data]));
    writeFileSync(place(stem, copy.encoding === 'jpeg' ? '.jpg' : '.png'), thumbnailOf(copy).body);
  }

  let done = 0;
  try {
    for (const rows of tableRows(project, run)) {
      for (const { id, path, label, predicted } of rows) {
        const className = label ?? predicted;
        const folder = folders.get(className) ?? {
          path: join(out, giveFolder(safeName(className ?? NO_CLASS))),
          give: nameGiver(),
        };
        if (!folders.has(className)) mkdirSync(folder.path);
        folders.set(className, folder);
        await writeItem(id, posix.basename(path), (stem, extension) => join(folder.path, folder.give(stem, extension)));
        if (++done % 20 > 0) continue;
        job.report({ stage: 'Copying images', done, total });
        await setImmediate();
        if (job.signal.aborted) throw new Cancelled();
      }
    }
  } finally {
    for (const archive of archives.values()) archive.close();
  }
}
