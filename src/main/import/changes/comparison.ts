// What has become of the project's pictures under an import's sources. It only reads, so the app can say it beforehand.
//
// Three words are used throughout. An item is *displaced* if its file is not as it was. A *sighting* is a picture in a new
// or changed file. A sighting's `match` is the displaced item with that very picture, and its `former` is the item that
// was last seen at its place.

import type { ChangedPixels, ClassSource, ImportChoices, ImportForecast } from '../../../api/imports';
import { sum } from '../../../model/numeric/arrays';
import { isFrame } from '../../formats/frames';
import { hasDocumentName } from '../../reading/file-names';
import type { Source } from '../../reading/sources';
import { isAsStamped } from '../../reading/stamps';
import { lastItemId } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { listRoots } from '../../store/sources/roots';
import type { JobContext } from '../../workers/job';
import { isNamedAsVideo, type PlannedFile, planFiles } from '../plan';
import { type Place, placeSources } from '../roots';
import { VideoRates } from '../video-rates';
import { type AbsentItem, findAbsent } from './absences';
import { type Displaced, findDisplaced } from './displaced';
import { type Folders, settleFolders } from './folders';
import { correctFormers, formerItems } from './formers';
import { findSightings, itemShownBy, type Sighting } from './sightings';

export interface Comparison {
  places: Place[];
  otherFolders: Folders['others'];
  /** Pictures of known items, each with its `match`, in new or changed files. */
  found: Sighting[];
  /** The same, where the pixels have been edited. */
  edited: Sighting[];
  absent: AbsentItem[];
  /** How many items were found as they were, and how many pictures or unread files are new. */
  unchanged: number;
  added: number;
  /** How many of those are videos, which are new or have frames that the project lacks. */
  videos: number;
  /** The milliseconds between the frames that the first video will give. */
  interval?: number;
  /** All but those that were as they had been. Left out for an empty project, whose files are not looked at. */
  files?: PlannedFile[];
}

interface SortedFiles {
  /** By item: 1 if its file has the stamp that it had. */
  inPlace: Uint8Array;
  /** For each source, how many such items it has. */
  unchanged: number[];
  /** The others, which are new or have changed. */
  files: PlannedFile[];
  /** The videos that have not. */
  videos: PlannedFile[];
}

/** Walks the sources. A file that has the stamp that it had is not looked at again, unless its source is `distrusted`. */
async function sortByStamp(
  project: Project,
  sources: Source[],
  places: Place[],
  from: ClassSource,
  distrusted: number[],
): Promise<SortedFiles> {
  const inPlace = new Uint8Array(lastItemId(project) + 1);
  const unchanged = sources.map(() => 0);
  const files: PlannedFile[] = [];
  const videos: PlannedFile[] = [];
  for await (const chunk of planFiles(project, sources, places, from))
    for (const file of chunk) {
      const pages = [...(file.known?.values() ?? [])].filter(({ missing }) => !missing);
      const isAsItWas = pages.length > 0 && pages.every((page) => isAsStamped(page, file.stamp));
      if (isAsItWas && !distrusted.includes(file.order)) {
        for (const { item } of pages) inPlace[item] = 1;
        unchanged[file.order] += pages.length;
        if (isFrame(pages[0])) videos.push(file);
      } else {
        files.push(file);
      }
    }
  return { inPlace, unchanged, files, videos };
}

/** An unknown picture can be an edit only of the item that it displaced, and only if that has not turned up elsewhere. */
function decideEdits(sightings: Sighting[], changed: ChangedPixels): void {
  const matched = new Set(sightings.map(({ match }) => match));
  for (const sighting of sightings) {
    const { match, former } = sighting;
    const couldBeEdit = !match && former !== undefined && !matched.has(former);
    if (!couldBeEdit) sighting.isEdit = false;
    // Under `auto`, the likeness of the two pictures has decided already.
    else if (changed !== 'auto') sighting.isEdit = changed === 'update';
  }
}

/** By root, how many of its items were found nowhere, other than those that were missing before. */
function countLeft(displaced: Displaced[], sightings: Sighting[]): Map<number, number> {
  const seen = new Set(sightings.map(itemShownBy));
  const left = new Map<number, number>();
  for (const item of displaced)
    if (!item.missing && !seen.has(item)) left.set(item.root, (left.get(item.root) ?? 0) + 1);
  return left;
}

/** `distrusted` are the sources, by their order, whose files are all to be compared, whatever their stamps. */
export async function compareSources(
  project: Project,
  job: JobContext,
  sources: Source[],
  choices: Pick<ImportChoices, 'changed' | 'classesFrom' | 'every'>,
  distrusted: number[] = [],
): Promise<Comparison> {
  const { changed = 'auto', classesFrom = 'auto' } = choices;
  const placesByLocation = placeSources(project, sources);
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  if (roots.size === 0) {
    const added = sum(sources.map(({ count }) => count));
    return {
      places: placesByLocation,
      otherFolders: [],
      found: [],
      edited: [],
      absent: [],
      unchanged: 0,
      added,
      videos: sum(sources.map(({ videoCount }) => videoCount)),
    };
  }

  // 1. Set aside the files that have not changed. Every other item may have been displaced.
  const { inPlace, unchanged, files, videos } = await sortByStamp(
    project,
    sources,
    placesByLocation,
    classesFrom,
    distrusted,
  );
  const pictures = files.filter(({ known, entry, below }) => known || !hasDocumentName(entry || below));
  const displaced = await findDisplaced(project, sources, inPlace, pictures.length > 0);

  // 2. Look for the displaced items in the other files, as they were or edited.
  const formerAt = formerItems(sources, roots, displaced);
  const { sightings, unread } = await findSightings(project, job, pictures, displaced, formerAt);
  decideEdits(sightings, changed);

  // 3. Tell from that whether each source is the folder that was at its location, a lost one, or a new one.
  const left = countLeft(displaced, sightings);
  const evidence = { sightings, unread, unchanged, left };
  const folders = settleFolders(project, roots, sources, placesByLocation, evidence, changed === 'auto');
  // The few files that another folder shares with the last one must move to it, so they cannot be set aside.
  const swapped = folders.others.map(({ order }) => order);
  if (distrusted.length === 0 && swapped.some((order) => unchanged[order] > 0))
    return compareSources(project, job, sources, choices, swapped);
  correctFormers(sightings, displaced, folders);

  // 4. A displaced item has now been found, or edited, or may be absent. Any other picture is new.
  const found = sightings.filter(({ match }) => match);
  const edited = sightings.filter(({ isEdit }) => isEdit).map((each) => ({ ...each, match: each.former }));
  const rates = new VideoRates(project, choices.every);
  const unfinished = videos.filter((file) => rates.lacksFrames(file)).length;
  const firstVideo = videos[0] ?? files.find(isNamedAsVideo);
  return {
    places: folders.places,
    otherFolders: folders.others,
    found,
    edited,
    absent: findAbsent(displaced, { sources, files, sightings, roots, folders, left }),
    unchanged: sum(unchanged),
    added: unread.length + unfinished + sightings.length - found.length - edited.length,
    videos: unread.filter(isNamedAsVideo).length + unfinished,
    interval: firstVideo && rates.intervalFor(firstVideo),
    files,
  };
}

/** Whether a picture that was found is at the path that its item has. A page, a frame and a lone image have other paths. */
export function isAtItsPath({ match, former, pages }: Sighting): boolean {
  if (match === undefined || match !== former) return false;
  return Math.sign(match.pages) === Math.sign(pages);
}

export function forecastOf({
  found,
  edited,
  absent,
  otherFolders,
  unchanged,
  added,
  videos,
}: Comparison): ImportForecast {
  const moved = found.filter((each) => !isAtItsPath(each)).length;
  const replaced = absent.filter(({ byNewPicture }) => byNewPicture).length;
  return {
    added,
    videos,
    unchanged: unchanged + found.length - moved,
    moved,
    updated: edited.length,
    replaced,
    missing: absent.length - replaced,
    otherFolders: otherFolders.map(({ root, name }) => ({ before: root.name, name })),
  };
}
