// Whether what a file shows now is an item's picture: the very same, an edit of it, or another.

import { chunked, clamp, mean } from '../../model/numeric/arrays';
import { digestOf } from '../formats/bytes';
import { isFrame } from '../formats/frames';
import type { PageRef } from '../reading/decode/documents';
import type { Picture } from '../reading/decode/pictures';
import { decodersOf } from '../reading/decode-pool';
import type { Levels } from '../reading/levels';
import { readCopy } from '../store/items/items';
import type { Project } from '../store/project/project';
import { type Identity, neighbouringCopies, readingRules } from '../store/sources/sources';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';

export const identityOf = ({ copy, width, height, capture, checksum }: Picture): Identity => ({
  digest: digestOf(copy.data),
  width,
  height,
  taken: capture?.time ?? null,
  checksum: checksum ?? null,
});

/** The levels under which an unchanged file gives its working copy again. */
export const levelsAsImported = (project: Project, areMatrices: boolean): Levels => ({
  ...readingRules(project),
  arrays: areMatrices ? 'matrices' : 'images',
  final: true,
});

/** An editor may drop the time of capture, or its fraction of a second. */
const mayBeOneShot = ({ taken: a }: Identity, { taken: b }: Identity): boolean =>
  !a || !b || a.startsWith(b) || b.startsWith(a);

export const isSamePicture = (a: Identity, b: Identity): boolean =>
  a.digest === b.digest && a.width === b.width && a.height === b.height && mayBeOneShot(a, b);

/**
 * For each pair, whether the picture is the item's own, made brighter, smaller or saved again. In doubt it is not, and
 * a frame never is: one camera's clips of one scene are too much alike.
 */
export async function areEdits(
  job: JobContext,
  project: Project,
  pairs: { known: Identity & { item: number; pages: number }; picture: Picture }[],
): Promise<boolean[]> {
  const open = pairs.filter(
    ({ known, picture }) =>
      picture.copy.encoding !== 'float64' && !isFrame(known) && mayBeOneShot(known, identityOf(picture)),
  );
  if (open.length === 0) return pairs.map(() => false);
  const questions = open.map(({ known: { item }, picture }) => ({
    before: readCopy(project, item),
    after: picture.copy,
    neighbours: neighbouringCopies(project, item),
  }));
  const answers = await decodersOf(job).use(job.signal, (child) => child.call('areEdits', questions));
  const edits = new Set(open.filter((_, i) => answers[i]));
  return pairs.map((pair) => edits.has(pair));
}

const HASHED_AT_ONCE = { files: 500, bytes: 50e6 };

/** Null for a file that cannot be read. */
export async function checksumsOf(
  job: JobContext,
  refs: Pick<PageRef, 'file' | 'bytes' | 'unpacked'>[],
): Promise<(string | null)[]> {
  const size = clamp(
    Math.floor(HASHED_AT_ONCE.bytes / mean(refs.map(({ bytes }) => bytes + 1))) || 1,
    1,
    HASHED_AT_ONCE.files,
  );
  const hash = (files: string[]): Promise<(string | null)[]> =>
    decodersOf(job).use(job.signal, (child) => child.call('checksums', files));
  const files = refs.map(({ file, unpacked }) => unpacked ?? file);
  // A video's frames share its file.
  const distinct = [...new Set(files)];
  const checksums = new Map<string, string | null>();
  for await (const batch of mapInOrder(chunked(distinct, size), 2 * job.cores, hash))
    for (const checksum of batch) checksums.set(distinct[checksums.size], checksum);
  return files.map((file) => checksums.get(file) ?? null);
}
