// Writes items as image files, for the exports that are folders of them.

import { constants, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { extname, join, posix } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Cancelled } from '../../api/errors';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { chunked, groupBy } from '../../model/numeric/arrays';
import { asBuffer } from '../formats/bytes';
import { videoOfPath } from '../formats/frames';
import { npyHeader } from '../formats/npy';
import { thumbnailOf } from '../formats/thumbnails';
import type { WorkingCopy } from '../formats/working-copy';
import {
  fullSizePage,
  hasOriginal,
  LONGEST_VIEW_SIDE,
  readOriginal,
  viewOriginal,
} from '../originals/originals';
import { regionFiles, UnreadPicture } from '../originals/pictures';
import { sniff } from '../reading/readers/sniff';
import { readCopy } from '../store/items/items';
import { regionsAmong } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { type Origin, readingRules, readOrigin } from '../store/sources/sources';
import { isUnit } from '../store/sources/units';
import type { JobContext } from '../workers/job';
import { nameGiver, safeName } from './file-names';
import type { ExportRequest } from './formats/format';

const NO_CLASS = 'unlabelled';
const SMALL_COPY = '(small copy)';
/** Copying holds the back end, which answers the window after this many files. */
const FILES_BETWEEN_PAUSES = 20;

/** Gives the path at which to write a file of about this name. */
export type Placer = (stem: string, extension: string) => string;

/** Trainers read only a few formats, and disagree over turned, deep or transparent images. `plain` converts those. */
type Form = 'as they are' | 'plain';

export interface PlacedImage {
  id: number;
  path: string;
  place: Placer;
}

/** As PNG, one of these would be ten times its size. */
const PHOTO_FORMATS = ['jpeg', 'heic', 'avif'];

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

/** The original where it is plain already, and otherwise as the project shows it. Null where its working copy will do. */
async function plainFile(
  project: Project,
  job: JobContext,
  origin: Origin,
): Promise<{ bytes: Uint8Array | null; extension: string } | null> {
  const original = await readOriginal(job, origin);
  if (!original) return null;
  const { plainEnding } = await import('../reading/readers/plain-image');
  const extension = readingRules(project).bands ? null : plainEnding(asBuffer(original));
  if (extension) return { bytes: original, extension };
  if (origin.encoding !== 'jpeg') return null;
  return PHOTO_FORMATS.includes(sniff(asBuffer(original)))
    ? { bytes: await viewOriginal(job, project, origin.item, LONGEST_VIEW_SIDE), extension: '.webp' }
    : { bytes: await fullSizePage(job, project, origin.item), extension: '.png' };
}

async function writeItem(
  project: Project,
  job: JobContext,
  { id, path, place }: PlacedImage,
  form: Form,
): Promise<Outcome> {
  const origin = readOrigin(project, id);
  const name = posix.basename(path);
  const extension =
    !isUnit(origin) && videoOfPath(name) === name && /^\.\w{1,10}$/.test(extname(name)) ? extname(name) : '';
  const stem = safeName(name.slice(0, name.length - extension.length));
  const isThere = isUnit(origin) || (await hasOriginal(job, project, origin));
  const isPage = origin.pages !== 0 || isUnit(origin);
  const isSmall = origin.encoding === 'jpeg';
  if (isThere && !isPage && !origin.entry && form === 'as they are') {
    copyFileSync(origin.file, place(stem, extension), constants.COPYFILE_EXCL);
    return 'original';
  }
  async function fullSizeFile(): ReturnType<typeof plainFile> {
    if (isPage) return isSmall ? { bytes: await fullSizePage(job, project, id), extension: '.png' } : null;
    if (form === 'plain') return plainFile(project, job, origin);
    return { bytes: await readOriginal(job, origin), extension };
  }
  const file = isThere ? await fullSizeFile() : null;
  if (file?.bytes) {
    writeFileSync(place(stem, file.extension), file.bytes);
    return 'original';
  }
  writeWorkingCopy(readCopy(project, id), stem, place);
  if (isSmall) return 'small copy';
  // It has no file of its own that will do, and this is all of it.
  return isThere && (isPage || form === 'plain') ? 'original' : 'copy';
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
  { id, path, place }: PlacedImage,
  crop: Uint8Array | undefined,
): Outcome {
  const stem = safeName(posix.basename(path).replace(/(\.\w{1,5})?((#\d+|#t=[\d.]+)?)#xywh=/, '$2 '));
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

export function classFolders(root: string): (className: string | null) => Placer {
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

/** `total` is how many images the chunks hold. */
export async function copyImages(
  { project, job }: ExportRequest,
  chunks: Iterable<PlacedImage[]>,
  total: number,
  form: Form,
): Promise<Warning[]> {
  const progress = { stage: 'Writing the files', done: 0, total };
  const outcomes: Record<Outcome, number> = { original: 0, copy: 0, 'small copy': 0 };
  for (const chunk of chunks)
    for (const images of chunked(chunk, CROPS_AT_ONCE)) {
      const ids = images.map(({ id }) => id);
      const regions = new Set(regionsAmong(project, ids).map(({ id }) => id));
      const crops = await fullCrops(project, job, ids);
      for (const image of images) {
        const outcome = regions.has(image.id)
          ? writeRegion(project, image, crops.get(image.id))
          : await writeItem(project, job, image, form);
        outcomes[outcome]++;
        if (++progress.done % FILES_BETWEEN_PAUSES > 0) continue;
        job.report(progress);
        await setImmediate();
        if (job.signal.aborted) throw new Cancelled();
      }
    }
  return copyWarnings(outcomes);
}
