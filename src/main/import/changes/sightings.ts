// Finds which of the displaced items the new and changed files show.
import { parse } from 'node:path';
import { groupBy, sum } from '../../../model/numeric/arrays';
import { copyShapes } from '../../store/items/items';
import { derived } from '../../store/project/derived';
import type { Project } from '../../store/project/project';
import type { Identity } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { areEdits, identityOf, isSamePicture, levelsAsImported } from '../identity';
import { checkOriginals } from '../originals';
import { type PlannedFile, refOf } from '../plan';
import { readFiles } from '../read-files';
import { bytesInStamp, stampAfterMove } from '../stamps';
import type { Displaced } from './displaced';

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

export type FormerAt = (file: PlannedFile, page: number) => Displaced | undefined;

const nameOf = ({ below, entry }: { below: string; entry: string }, file: string): string => parse(entry || below || file).name;

/** A file that has only been moved is known by its stamp, and is not read. Returns the other files. */
function followStamps(files: PlannedFile[], displaced: Displaced[], formerAt: FormerAt, found: Sighting[]): PlannedFile[] {
  const byStamp = groupBy(
    displaced.filter(({ mayBeInPlace }) => !mayBeInPlace),
    stampAfterMove,
  );
  return files.filter((file) => {
    const pages = byStamp.get(stampAfterMove(file)) ?? [];
    // A file that is where it was can have been written over, with its time put back.
    const hasMoved = pages.length === (pages[0]?.pages || 1) && formerAt(file, pages[0].page) !== pages[0];
    if (!hasMoved) return true;
    byStamp.delete(stampAfterMove(file));
    for (const match of pages) {
      const { digest, width, height, taken, page } = match;
      found.push({ digest, width, height, taken, file, page, pages: match.pages, former: formerAt(file, page), match });
    }
    return false;
  });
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
  return files.filter((file) => file.known || sizes.has(file.bytes) || names.has(nameOf(file, file.root.location)));
}

type Look = Omit<Sighting, 'file' | 'former' | 'match'>;

/** By file and stamp. The app compares once to say what an import will do, and the import need not read it all again. */
export const recentLooks = derived(['pictures', 'paths'], () => new Map<string, Look[]>());

async function readPictures(project: Project, job: JobContext, files: PlannedFile[], formerAt: FormerAt): Promise<Sighting[]> {
  const keyOf = (file: PlannedFile): string => Object.values(refOf(file)).join('\0');
  const recent = recentLooks(project);
  const unread = files.filter((file) => !recent.has(keyOf(file)));
  const looks = new Map(unread.map((file): [PlannedFile, Look[]] => [file, []]));
  const progress = { stage: 'Comparing with the project', done: 0, total: unread.length };
  const batches = readFiles(job, unread, {
    refOf,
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
async function matchByContent(project: Project, job: JobContext, sightings: Sighting[], displaced: Displaced[]): Promise<void> {
  const digests = new Set(sightings.map(({ digest }) => digest));
  const free = new Set(displaced.filter(({ digest }) => digests.has(digest)));
  const doubtful = [...free].filter(({ mayBeInPlace }) => mayBeInPlace);
  for (const [i, state] of (await checkOriginals(job, project, doubtful)).entries())
    if (state === 'same') free.delete(doubtful[i]);

  for (const sighting of sightings)
    if (sighting.former && isSamePicture(sighting.former, sighting) && free.delete(sighting.former))
      sighting.match = sighting.former;
  const named = (each: Displaced | Sighting): string =>
    `${each.digest} ${'item' in each ? nameOf(each, each.file) : nameOf(each.file, each.file.root.location)}`;
  for (const keyOf of [named, ({ digest }: Identity): string => digest]) {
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

/** The pictures in those of `files` that could be a displaced item's, and the files that were not read. */
export async function findSightings(
  project: Project,
  job: JobContext,
  files: PlannedFile[],
  displaced: Displaced[],
  formerAt: FormerAt,
): Promise<{ sightings: Sighting[]; unread: PlannedFile[] }> {
  const followed: Sighting[] = [];
  const rest = followStamps(files, displaced, formerAt, followed);
  const taken = new Set(followed.map(({ match }) => match));
  const left = displaced.filter((each) => !taken.has(each));
  const chosen = new Set([...worthReading(rest, left), ...rest.filter((file) => formerAt(file, 0))]);
  const read = await readPictures(project, job, [...chosen], formerAt);
  await matchByContent(project, job, read, left);
  return { sightings: [...followed, ...read], unread: rest.filter((file) => !chosen.has(file)) };
}
