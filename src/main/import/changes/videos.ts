// A video is known by its bytes, and a frame by its time in that. Pixels would not do: they differ between versions of
// ffmpeg, and the frames of a still scene are all alike.
import { basename } from 'node:path';
import { groupBy } from '../../../model/numeric/arrays';
import { isFrame } from '../../formats/frames';
import { checksumsOf } from '../../originals/identity';
import { checkOriginals } from '../../originals/originals';
import { withLocated } from '../../reading/locate';
import { bytesInStamp } from '../../reading/stamps';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';
import { type PlannedFile, refOf } from '../plan';
import type { Displaced } from './displaced';

/** The frames that one file gave. */
type Video = Displaced[];

const nameOf = ({ file, entry }: { file: string; entry: string }): string => basename(entry || file);

/** The displaced videos, without those that are outside the import and have only been touched. */
async function displacedVideos(project: Project, job: JobContext, displaced: Displaced[]): Promise<Video[]> {
  const keyOf = ({ root, below, entry, checksum }: Displaced): string =>
    [root, below, entry, checksum].join('\0');
  const videos = [...groupBy(displaced.filter(isFrame), keyOf).values()];
  const doubtful = videos.flatMap((frames) => frames.find(({ mayBeInPlace }) => mayBeInPlace) ?? []);
  const states = await checkOriginals(job, project, doubtful);
  const inPlace = new Set(doubtful.filter((_, i) => states[i] === 'same').map(keyOf));
  return videos.filter(([first]) => !inPlace.has(keyOf(first)));
}

/** For each of `files` that is a displaced video, its frames. Copies are told apart by their places, and then by their names. */
export async function recogniseVideos(
  project: Project,
  job: JobContext,
  files: PlannedFile[],
  displaced: Displaced[],
): Promise<Map<PlannedFile, Video>> {
  const found = new Map<PlannedFile, Video>();
  const videos = await displacedVideos(project, job, displaced);
  if (videos.length === 0) return found;
  const sizes = new Set(videos.map(([{ stamp }]) => bytesInStamp(stamp)));
  const candidates = files.filter(({ bytes }) => sizes.has(bytes));
  const checksums = await withLocated(candidates.map(refOf), job.signal, (located) =>
    checksumsOf(
      job,
      located.map((ref) => ('reason' in ref ? { file: '', bytes: 0 } : ref)),
    ),
  );
  const free = groupBy(videos, ([{ checksum }]) => checksum);
  free.delete(null);
  const tests: ((file: PlannedFile, video: Video) => boolean)[] = [
    ({ known }, frames) => frames.some(({ page, item }) => known?.get(page)?.item === item),
    (file, [first]) => nameOf(refOf(file)) === nameOf(first),
    () => true,
  ];
  for (const isIts of tests)
    for (const [i, file] of candidates.entries()) {
      const alike = found.has(file) ? [] : (free.get(checksums[i]) ?? []);
      const at = alike.findIndex((video) => isIts(file, video));
      if (at >= 0) found.set(file, alike.splice(at, 1)[0]);
    }
  return found;
}
