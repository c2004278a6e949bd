// Finds which of the displaced items the new and changed files show.

import { basename } from 'node:path';
import { groupBy, sum } from '../../../model/numeric/arrays';
import { intervalOf, isFrame } from '../../formats/frames';
import { areEdits, checksumsOf, identityOf, isSamePicture, levelsAsImported } from '../../originals/identity';
import { checkOriginals } from '../../originals/originals';
import { readFiles } from '../../reading/read-files';
import { bytesInStamp } from '../../reading/stamps';
import { copyShapes } from '../../store/items/items';
import { derived } from '../../store/project/derived';
import type { Project } from '../../store/project/project';
import type { Identity } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { isNamedAsVideo, type PlannedFile, refOf } from '../plan';
import type { Displaced } from './displaced';
import { recogniseVideos } from './videos';

/** A picture, as it was found on a page of a new or changed file. */
export interface Sighting extends Identity {
  file: PlannedFile;
  page: number;
  pages: number;
  /** The item that was last seen at this place. */
  former?: Displaced;
  /** The picture is `former`'s, with other pixels. */
  isEdit?: boolean;
  /** The item that has this very picture. */
  match?: Displaced;
}

/** The item whose picture it is, as that was or edited. */
export const itemShownBy = ({ match, former, isEdit }: Sighting): Displaced | undefined =>
  isEdit ? former : match;

export type FormerAt = (file: PlannedFile, page: number) => Displaced | undefined;

/** Without its folders and its extension. */
function nameOf({ below, entry }: { below: string; entry: string }, location: string): string {
  const path = entry || below || basename(location);
  const start = path.lastIndexOf('/') + 1;
  return path.slice(start, path.includes('.', start) ? path.lastIndexOf('.') : undefined);
}

const sightingOf = (
  { digest, width, height, taken, checksum, page, pages }: Displaced,
  file: PlannedFile,
  formerAt: FormerAt,
): Sighting => ({
  digest,
  width,
  height,
  taken,
  checksum,
  page,
  pages,
  file,
  former: formerAt(file, page),
  isEdit: false,
  match: undefined,
});

/** The pictures of the files that need no decoding, because each has a displaced file's stamp and name, or its bytes. */
async function recognise(
  job: JobContext,
  files: PlannedFile[],
  displaced: Displaced[],
  formerAt: FormerAt,
): Promise<Sighting[]> {
  const stampKey = (file: Displaced | PlannedFile, location: string): string =>
    `${file.stamp} ${nameOf(file, location)}`;
  const stamps = new Set(files.map(({ stamp }) => stamp));
  const byStamp = groupBy(
    displaced.filter(({ stamp }) => stamps.has(stamp)),
    (each) => stampKey(each, each.file),
  );
  const hashed = displaced.filter(({ checksum }) => checksum);
  const sizes = new Set(hashed.map(({ stamp }) => bytesInStamp(stamp)));
  const found = [] as Sighting[];
  const toHash = [] as PlannedFile[];
  for (const file of files) {
    const pages = byStamp.get(stampKey(file, file.root.location)) ?? [];
    const isWhole =
      pages.length === (pages[0]?.pages || 1) && new Set(pages.map(({ page }) => page)).size === pages.length;
    if (isWhole) for (const page of pages) found.push(sightingOf(page, file, formerAt));
    else if (!file.entry && sizes.has(file.bytes)) toHash.push(file);
  }
  const byChecksum = new Map(toHash.length > 0 ? hashed.map((each) => [each.checksum, each]) : []);
  for (const [i, checksum] of (await checksumsOf(job, toHash.map(refOf))).entries()) {
    const known = byChecksum.get(checksum);
    if (known) found.push(sightingOf(known, toHash[i], formerAt));
  }
  return found;
}

/** New files of up to this size in all, or of a few times what is displaced, are all read to be compared. */
const CHEAP = { bytes: 20e6, times: 4 };

/** What is read here is read again to be imported. So of many new files, only those with a displaced file's size or name are. */
function worthReading(files: PlannedFile[], displaced: Displaced[]): PlannedFile[] {
  if (displaced.length === 0) return [];
  const displacedBytes = sum(displaced.map(({ stamp, pages }) => bytesInStamp(stamp) / (pages || 1)));
  if (sum(files.map(({ bytes }) => bytes)) <= CHEAP.bytes + CHEAP.times * displacedBytes) return files;
  const sizes = new Set(displaced.map(({ stamp }) => bytesInStamp(stamp)));
  const names = new Set(displaced.map((each) => nameOf(each, each.file)));
  return files.filter(
    (file) => file.known || sizes.has(file.bytes) || names.has(nameOf(file, file.root.location)),
  );
}

type Look = Omit<Sighting, 'file' | 'former' | 'match'>;

/** By file and stamp. The app compares once to say what an import will do, and the import need not read it all again. */
export const recentLooks = derived(['pictures', 'paths'], () => new Map<string, Look[]>());

async function readPictures(
  project: Project,
  job: JobContext,
  files: PlannedFile[],
  formerAt: FormerAt,
  intervalsOf: (file: PlannedFile) => number[] | undefined,
): Promise<Sighting[]> {
  const keyOf = (file: PlannedFile): string => Object.values(refOf(file)).join('\0');
  const recent = recentLooks(project);
  const unread = files.filter((file) => !recent.has(keyOf(file)));
  const looks = new Map(unread.map((file): [PlannedFile, Look[]] => [file, []]));
  const progress = { stage: 'Comparing with the project', done: 0, total: unread.length };
  const batches = readFiles(job, unread, {
    refOf,
    intervalsOf,
    levels: levelsAsImported(project, copyShapes(project)[0]?.encoding === 'float64'),
    onPages(pages) {
      progress.total += pages - 1;
    },
  });
  for await (const batch of batches) {
    const pairs = batch.flatMap((picture) => {
      if (!('copy' in picture)) return [];
      const look: Look = { ...identityOf(picture), page: picture.page, pages: picture.pages };
      looks.get(picture.source)?.push(look);
      const known = formerAt(picture.source, picture.page);
      return known && !isSamePicture(known, look) ? { known, picture, look } : [];
    });
    for (const [i, isEdit] of (await areEdits(job, project, pairs)).entries()) pairs[i].look.isEdit = isEdit;
    progress.done += batch.length;
    job.report(progress);
  }
  for (const [file, own] of looks) recent.set(keyOf(file), own);
  return files.flatMap((file) =>
    (recent.get(keyOf(file)) ?? []).map((look) => ({ ...look, file, former: formerAt(file, look.page) })),
  );
}

/** Identical pictures are told apart by their places, then by their names, and then by their order. */
async function matchByContent(
  project: Project,
  job: JobContext,
  sightings: Sighting[],
  displaced: Displaced[],
): Promise<void> {
  const digests = new Set(sightings.map(({ digest }) => digest));
  const free = new Set(displaced.filter(({ digest }) => digests.has(digest)));
  const doubtful = [...free].filter(({ mayBeInPlace }) => mayBeInPlace);
  for (const [i, state] of (await checkOriginals(job, project, doubtful)).entries())
    if (state === 'same') free.delete(doubtful[i]);

  for (const sighting of sightings)
    if (sighting.former && isSamePicture(sighting.former, sighting) && free.delete(sighting.former))
      sighting.match = sighting.former;
  const contentOf = (each: Displaced | Sighting): string =>
    isFrame(each) ? `frame ${each.digest}` : each.digest;
  const named = (each: Displaced | Sighting): string =>
    `${contentOf(each)} ${'item' in each ? nameOf(each, each.file) : nameOf(each.file, each.file.root.location)}`;
  for (const keyOf of [named, contentOf]) {
    const candidates = groupBy([...free].reverse(), keyOf);
    for (const sighting of sightings.filter(({ match }) => !match)) {
      const alike = candidates.get(keyOf(sighting)) ?? [];
      let at = alike.length - 1;
      while (at >= 0 && !isSamePicture(alike[at], sighting)) at--;
      if (at < 0) continue;
      [sighting.match] = alike.splice(at, 1);
      free.delete(sighting.match);
    }
  }
}

/** Returns, for a file, the intervals of the displaced frames that were at its place or from a video of its name. */
function formerIntervals(displaced: Displaced[]): (file: PlannedFile) => number[] | undefined {
  const byName = groupBy(displaced.filter(isFrame), (each) => nameOf(each, each.file));
  const intervals = new Map(
    [...byName].map(([name, frames]) => [name, [...new Set(frames.map(intervalOf))]]),
  );
  return (file) => (intervals.size > 0 ? intervals.get(nameOf(file, file.root.location)) : undefined);
}

/** The pictures in those of `files` that could be a displaced item's, and the files that were not read. */
export async function findSightings(
  project: Project,
  job: JobContext,
  files: PlannedFile[],
  displaced: Displaced[],
  formerAt: FormerAt,
): Promise<{ sightings: Sighting[]; unread: PlannedFile[] }> {
  const videos = await recogniseVideos(project, job, files, displaced);
  const frames = [...videos].flatMap(([file, own]) =>
    own.map((match) => ({ ...sightingOf(match, file, formerAt), match })),
  );
  const stills = displaced.filter((each) => !isFrame(each));
  const images = await recognise(
    job,
    files.filter((file) => !videos.has(file)),
    stills,
    formerAt,
  );
  await matchByContent(project, job, images, stills);
  const recognised = [...frames, ...images];
  const known = new Set(recognised.map(({ file }) => file));
  const taken = new Set(recognised.map(({ match }) => match));
  const rest = files.filter((file) => !known.has(file));
  const left = displaced.filter((each) => !taken.has(each));
  const intervalsOf = formerIntervals(left);
  // A video is slow to decode, so it is read here only if it may be an earlier one that has changed.
  const chosen = new Set([
    ...worthReading(
      rest.filter((file) => !isNamedAsVideo(file)),
      left.filter((each) => !isFrame(each)),
    ),
    ...rest.filter(
      (file) => formerAt(file, 0) || (intervalsOf(file) && (file.known || isNamedAsVideo(file))),
    ),
  ]);
  const read = await readPictures(project, job, [...chosen], formerAt, intervalsOf);
  await matchByContent(project, job, read, left);
  return { sightings: [...recognised, ...read], unread: rest.filter((file) => !chosen.has(file)) };
}
