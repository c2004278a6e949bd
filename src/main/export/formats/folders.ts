// Copies of the images, in a folder for each final answer.

import { constants, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled } from '../../../api/errors';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { chunked, groupBy } from '../../../model/numeric/arrays';
import { videoOfPath } from '../../formats/frames';
import { npyHeader } from '../../formats/npy';
import { thumbnailOf } from '../../formats/thumbnails';
import type { WorkingCopy } from '../../formats/working-copy';
import { fullSizePage, hasOriginal, LONGEST_VIEW_SIDE, readOriginal } from '../../originals/originals';
import { regionFiles, UnreadPicture } from '../../originals/pictures';
import { countItems, readCopy } from '../../store/items/items';
import { regionsAmong } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { readOrigin } from '../../store/sources/sources';
import { isUnit } from '../../store/sources/units';
import type { JobContext } from '../../workers/job';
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

/** What was written for an item: the image as it is, or the working copy, which may be a small one. */
type Outcome = 'original' | 'copy' | 'small copy';

function writeWorkingCopy(copy: WorkingCopy, stem: string, place: Placer): void {
  if (copy.encoding === 'float64')
    writeFileSync(
      place(stem, '.npy'),
      Buffer.concat([npyHeader('<f8', [1, copy.rows, copy.cols]), copy.data]),
    );
  else if (copy.encoding === 'jpeg') writeFileSync(place(`${stem} ${SMALL_COPY}`, '.jpg'), copy.data);
  else writeFileSync(place(stem, '.png'), thumbnailOf(copy).body);
}

async function writeItem(
  project: Project,
  job: JobContext,
  id: number,
  name: string,
  place: Placer,
): Promise<Outcome> {
  const origin = readOrigin(project, id);
  const extension =
    !isUnit(origin) && videoOfPath(name) === name && /^\.\w{1,10}$/.test(extname(name)) ? extname(name) : '';
  const stem = safeName(name.slice(0, name.length - extension.length));
  const isThere = isUnit(origin) || (await hasOriginal(job, project, origin));
  const isPage = origin.pages !== 0 || isUnit(origin);
  const isSmall = origin.encoding === 'jpeg';
  if (isThere && !isPage && !origin.entry) {
    copyFileSync(origin.file, place(stem, extension), constants.COPYFILE_EXCL);
    return 'original';
  }
  const bytes =
    isThere && (isPage ? isSmall && (await fullSizePage(job, project, id)) : await readOriginal(job, origin));
  if (bytes) {
    writeFileSync(place(stem, isPage ? '.png' : extension), bytes);
    return 'original';
  }
  writeWorkingCopy(readCopy(project, id), stem, place);
  if (isSmall) return 'small copy';
  // A page has no file of its own, and this is all of it.
  return isThere && isPage ? 'original' : 'copy';
}

/** Their picture is decoded once for this many. */
const CROPS_AT_ONCE = 200;

/** By id, the full-size crops of those of these items that are regions too large for their copies. */
async function fullCrops(project: Project, job: JobContext, ids: number[]): Promise<Map<number, Uint8Array>> {
  const crops = new Map<number, Uint8Array>();
  const large = regionsAmong(project, ids).filter(({ id }) => readCopy(project, id).encoding === 'jpeg');
  for (const regions of groupBy(large, ({ picture }) => picture).values()) {
    const files = await regionFiles(project, job, regions, LONGEST_VIEW_SIDE).catch((error) =>
      error instanceof UnreadPicture ? [] : Promise.reject(error),
    );
    for (const [i, file] of files.entries()) crops.set(regions[i].id, file);
  }
  return crops;
}

function writeRegion(
  project: Project,
  id: number,
  name: string,
  crop: Uint8Array | undefined,
  place: Placer,
): Outcome {
  const stem = safeName(name.replace(/(\.\w{1,5})?((#\d+|#t=[\d.]+)?)#xywh=/, '$2 '));
  const copy = readCopy(project, id);
  if (crop) writeFileSync(place(stem, '.png'), crop);
  else writeWorkingCopy(copy, stem, place);
  return crop || copy.encoding !== 'jpeg' ? 'original' : 'small copy';
}

function copyWarnings({ copy, 'small copy': small }: Record<Outcome, number>): Warning[] {
  if (copy + small === 0) return [];
  const sentences = [
    `The originals of ${counted(copy + small, 'image')} are missing or now show other pictures, so the project’s own copies were written instead.`,
    small > 0 && `Those that have been reduced in size have “${SMALL_COPY}” in their names.`,
    'Import their folder again or, if it has moved, say where it is with “Find it” in the app or “skewmix relink”. Then export again.',
  ];
  return [{ code: 'missing-sources', message: sentences.filter(Boolean).join(' ') }];
}

function classFolders(root: string): (className: string | null) => Placer {
  const giveFolder = nameGiver();
  const placers = new Map<string | null, Placer>();
  return (className) => {
    if (!placers.has(className)) {
      const folder = join(root, giveFolder(safeName(className ?? NO_CLASS)));
      const give = nameGiver();
      mkdirSync(folder);
      placers.set(className, (stem, extension) => join(folder, give(stem, extension)));
    }
    return placers.get(className) as Placer;
  };
}

async function writeFolders({ project, job, run, out }: ExportRequest): Promise<Written> {
  const { items, excluded } = countItems(project);
  const progress = { stage: 'Copying images', done: 0, total: items - excluded };
  const outcomes: Record<Outcome, number> = { original: 0, copy: 0, 'small copy': 0 };
  await writeWholeFolder(out, async (root) => {
    const folderOf = classFolders(root);
    for (const rows of projectRows(project, run, []))
      for (const some of chunked(
        rows.filter((each) => !each.excluded),
        CROPS_AT_ONCE,
      )) {
        const ids = some.map(({ id }) => id);
        const regions = new Set(regionsAmong(project, ids).map(({ id }) => id));
        const crops = await fullCrops(project, job, ids);
        for (const { id, path, class: className } of some) {
          const name = posix.basename(path);
          const place = folderOf(className);
          outcomes[
            regions.has(id)
              ? writeRegion(project, id, name, crops.get(id), place)
              : await writeItem(project, job, id, name, place)
          ]++;
          if (++progress.done % FILES_BETWEEN_PAUSES > 0) continue;
          job.report(progress);
          await setImmediate();
          if (job.signal.aborted) throw new Cancelled();
        }
      }
  });
  return { items: progress.done, warnings: copyWarnings(outcomes) };
}

export const folders: ExportFormat = {
  name: 'folders',
  title: 'Images, a folder per class',
  ending: '-sorted',
  needs: null,
  shows: 'predictions',
  write: writeFolders,
};
