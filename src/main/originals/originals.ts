// An item as its source has it. A path is only where a picture was last seen, so everything here checks it first.

import { readFile } from 'node:fs/promises';
import { LIMITS } from '../../api/limits';
import { chunked } from '../../model/numeric/arrays';
import { digestOf } from '../formats/bytes';
import { isFrame } from '../formats/frames';
import { readSlice } from '../reading/containers/slices';
import type { PageRef } from '../reading/decode/documents';
import type { Encoding } from '../reading/decode/files';
import type { Picture } from '../reading/decode/pictures';
import { decodeBatch, decodersOf } from '../reading/decode-pool';
import { withLocated } from '../reading/locate';
import { bytesInStamp, isAsStamped } from '../reading/stamps';
import { saveIfPossible } from '../store/project/caches';
import type { Project } from '../store/project/project';
import { type Origin, readingRules, readOrigin, restamp } from '../store/sources/sources';
import { isUnit } from '../store/sources/units';
import { restampVideo } from '../store/sources/videos';
import type { JobContext } from '../workers/job';
import { areEdits, checksumsOf, identityOf, isSamePicture, levelsAsImported } from './identity';
import { readUnitsAgain } from './units';

/** WebP's own limit. */
export const LONGEST_VIEW_SIDE = 16_383;

const READ_AT_ONCE = 64;

export const placeOf = ({
  file,
  entry,
  page,
  pages,
}: Origin): { file: string; entry: string; page?: number } => ({
  file,
  entry,
  page: pages ? page : undefined,
});

/** What is at an item's place now: its picture as it was imported, an edit of it, another picture, or nothing that can be read. */
export type OriginalState = 'same' | 'edited' | 'other' | 'gone';

/** A file that was only copied or touched need not be read again next time. One of another size may have gained pages. */
function keepStamps(project: Project, confirmed: { origin: Origin; ref: PageRef }[]): void {
  const alike = confirmed.filter(
    ({ origin, ref }) => !origin.missing && ref.bytes === bytesInStamp(origin.stamp),
  );
  if (alike.length === 0) return;
  saveIfPossible(() =>
    project.write(() => {
      for (const { origin, ref } of alike) {
        const now = readOrigin(project, origin.item);
        if (now.digest !== origin.digest || now.stamp === ref.stamp) continue;
        if (isFrame(origin)) restampVideo(project, origin.item, ref.stamp);
        else restamp(project, origin.item, { ...origin, stamp: ref.stamp });
      }
    }),
  );
}

async function checkUnits(project: Project, origins: Origin[]): Promise<OriginalState[]> {
  const copies = await readUnitsAgain(project, origins);
  return origins.map((origin) => {
    const copy = copies.get(origin);
    if (!copy) return 'gone';
    return digestOf(copy.data) === origin.digest ? 'same' : origin.missing ? 'other' : 'edited';
  });
}

/** Only a file whose stamp has changed is read, and only one whose bytes have is decoded. With `isTrial`, the places are not yet the items' own, and nothing is saved. */
export async function checkOriginals(
  job: JobContext,
  project: Project,
  origins: Origin[],
  isTrial = false,
): Promise<OriginalState[]> {
  if (origins.length > 0 && origins.every(isUnit)) return checkUnits(project, origins);
  const located = await withLocated(origins.map(placeOf), job.signal, async (refs) => refs);
  const states = located.map(
    (ref, i): OriginalState =>
      'reason' in ref ? 'gone' : isAsStamped(origins[i], ref.stamp) ? 'same' : 'other',
  );
  const doubtful = origins.flatMap((origin, at) =>
    states[at] === 'other' ? { at, origin, ref: located[at] as PageRef } : [],
  );
  const levels = levelsAsImported(project, origins[0]?.encoding === 'float64');
  const hashed = doubtful.filter(
    ({ origin, ref }) => origin.checksum && ref.bytes === bytesInStamp(origin.stamp),
  );
  for (const [i, checksum] of (
    await checksumsOf(
      job,
      hashed.map(({ ref }) => ref),
    )
  ).entries())
    if (checksum === hashed[i].origin.checksum) states[hashed[i].at] = 'same';
  const wereDecoded = new Set(doubtful.filter(({ at }) => states[at] === 'other'));
  for (const batch of chunked([...wereDecoded], READ_AT_ONCE)) {
    const results = await decodeBatch(
      job,
      batch.map(({ ref }) => ref),
      levels,
    );
    const changed: { at: number; known: Origin; picture: Picture }[] = [];
    for (const [i, picture] of results.entries()) {
      const { at, origin } = batch[i];
      if (!('copy' in picture)) states[at] = 'reason' in picture ? 'gone' : 'other';
      else if (isSamePicture(origin, identityOf(picture))) states[at] = 'same';
      else if (origin.missing !== 'replaced') changed.push({ at, known: origin, picture });
    }
    for (const [i, isEdit] of (await areEdits(job, project, changed)).entries())
      if (isEdit) states[changed[i].at] = 'edited';
  }
  // One frame that is as it was says nothing of the rest of its video.
  const isProven = (each: (typeof doubtful)[number]): boolean =>
    states[each.at] === 'same' && !(isFrame(each.origin) && wereDecoded.has(each));
  if (!isTrial) keepStamps(project, doubtful.filter(isProven));
  return states;
}

export const isStillThePicture = (state: OriginalState): boolean => state === 'same' || state === 'edited';

export const hasOriginal = async (job: JobContext, project: Project, origin: Origin): Promise<boolean> =>
  isStillThePicture((await checkOriginals(job, project, [origin]))[0]);

/** The bytes of the file, or of the entry of an archive. Null if they are gone. Ask `hasOriginal` first. */
export const readOriginal = (
  job: JobContext,
  { file, entry }: Pick<Origin, 'file' | 'entry'>,
): Promise<Uint8Array | null> =>
  withLocated([{ file, entry }], job.signal, async ([ref]) => {
    if ('reason' in ref || ref.bytes > LIMITS.fileBytes) return null;
    return (ref.slice ? readSlice(ref.slice, ref.bytes) : readFile(file)).catch(() => null);
  });

async function encoded(
  job: JobContext,
  project: Project,
  id: number,
  encoding: Encoding,
): Promise<Uint8Array | null> {
  const origin = readOrigin(project, id);
  if (!(await hasOriginal(job, project, origin))) return null;
  return withLocated([placeOf(origin)], job.signal, async ([ref]) =>
    'reason' in ref
      ? null
      : decodersOf(job).use(job.signal, (child) =>
          child.call('encode', { ref, levels: readingRules(project), encoding }),
        ),
  );
}

/** A WebP image of at most `side` pixels a side. Null if the source cannot be read. */
export const viewOriginal = (
  job: JobContext,
  project: Project,
  id: number,
  side: number,
): Promise<Uint8Array | null> =>
  encoded(job, project, id, { format: 'webp', side: Math.min(side, LONGEST_VIEW_SIDE) });

/** A PNG image of one page of a stack. Null if the source cannot be read. */
export const fullSizePage = (job: JobContext, project: Project, id: number): Promise<Uint8Array | null> =>
  encoded(job, project, id, { format: 'png', side: LONGEST_VIEW_SIDE });
