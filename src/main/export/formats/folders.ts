// Copies of the images, in a folder for each final answer.
import { constants, copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled } from '../../../api/errors';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { type Archive, openArchive } from '../../import/containers/zip';
import { countItems, readCopy } from '../../store/items';
import { npyHeader } from '../../store/npy';
import type { Project } from '../../store/project';
import { readOrigin } from '../../store/sources';
import { thumbnailOf } from '../../store/thumbnails';
import { MAX_COPY_SIDE } from '../../store/working-copy';
import { writeWholeFolder } from '../destination';
import { nameGiver, safeName } from '../file-names';
import { projectRows } from '../rows';
import type { ExportFormat, ExportRequest, Written } from './format';

const NO_CLASS = 'unlabelled';
const SMALL_COPY = '(small copy)';
/** Copying holds the back end, which answers the window after this many files. */
const FILES_BETWEEN_PAUSES = 20;

/** Gives the path at which to write a file of about this name. */
type Placer = (stem: string, extension: string) => string;

class Copier {
  /** Items whose file is gone; and items, for that reason or as pages, that were written smaller than they are. */
  missing = 0;
  small = 0;
  private readonly archives = new Map<string, Archive>();

  constructor(private readonly project: Project) {}

  private async entryBytes(file: string, entry: string): Promise<Uint8Array | undefined> {
    if (!this.archives.has(file)) this.archives.set(file, await openArchive(file));
    return this.archives.get(file)?.entries.get(entry)?.read();
  }

  private writeWorkingCopy(id: number, stem: string, place: Placer): void {
    const copy = readCopy(this.project, id);
    if (copy.encoding === 'float64')
      writeFileSync(place(stem, '.npy'), Buffer.concat([npyHeader('<f8', [1, copy.rows, copy.cols]), copy.data]));
    else if (copy.encoding !== 'jpeg') writeFileSync(place(stem, '.png'), thumbnailOf(copy).body);
    else {
      writeFileSync(place(`${stem} ${SMALL_COPY}`, '.jpg'), copy.data);
      this.small++;
    }
  }

  /** The original file where there is one; otherwise the working copy. */
  async copy(id: number, name: string, place: Placer): Promise<void> {
    const { file, entry, pages } = readOrigin(this.project, id);
    const extension = /^\.\w{1,10}$/.test(extname(name)) ? extname(name) : '';
    const stem = safeName(name.slice(0, name.length - extension.length));
    const isThere = existsSync(file);
    if (isThere && pages === 0) {
      if (!entry) return copyFileSync(file, place(stem, extension), constants.COPYFILE_EXCL);
      const bytes = await this.entryBytes(file, entry);
      if (bytes) return writeFileSync(place(stem, extension), bytes);
    }
    if (!isThere || pages === 0) this.missing++;
    this.writeWorkingCopy(id, stem, place);
  }

  close(): void {
    for (const archive of this.archives.values()) archive.close();
  }
}

function copyWarnings({ missing, small }: Copier): Warning[] {
  if (missing + small === 0) return [];
  const sentences = [
    missing > 0
      ? `The original files of ${counted(missing, 'image')} could not be found, so the project’s own copies were written in their place.`
      : 'Pages of a stack have no files of their own, so the project’s own copies were written.',
    small > 0 && `Names that end in “${SMALL_COPY}” mark the ${counted(small, 'image')} reduced to ${MAX_COPY_SIDE} pixels.`,
    missing > 0 && 'Say where the originals have moved, with “Find it” or “skewmix relink”, and export again.',
  ];
  return [{ code: 'missing-sources', message: sentences.filter(Boolean).join(' ') }];
}

function classFolders(root: string): (className: string | null) => Placer {
  const giveFolder = nameGiver();
  const placers = new Map<string | null, Placer>();
  return (className) => {
    if (!placers.has(className)) {
      const [folder, give] = [join(root, giveFolder(safeName(className ?? NO_CLASS))), nameGiver()];
      mkdirSync(folder);
      placers.set(className, (stem, extension) => join(folder, give(stem, extension)));
    }
    return placers.get(className) as Placer;
  };
}

async function writeFolders({ project, job, run, out }: ExportRequest): Promise<Written> {
  const { items, excluded } = countItems(project);
  const progress = { stage: 'Copying images', done: 0, total: items - excluded };
  const copier = new Copier(project);
  await writeWholeFolder(out, async (root) => {
    const folderOf = classFolders(root);
    for (const rows of projectRows(project, run, [])) {
      for (const row of rows.filter((each) => !each.excluded)) {
        await copier.copy(row.id, posix.basename(row.path), folderOf(row.class));
        if (++progress.done % FILES_BETWEEN_PAUSES > 0) continue;
        job.report(progress);
        await setImmediate();
        if (job.signal.aborted) throw new Cancelled();
      }
    }
  }).finally(() => copier.close());
  return { items: progress.done, warnings: copyWarnings(copier) };
}

export const folders: ExportFormat = {
  name: 'folders',
  title: 'Images, a folder per class',
  ending: '-sorted',
  needs: null,
  shows: 'predictions',
  write: writeFolders,
};
