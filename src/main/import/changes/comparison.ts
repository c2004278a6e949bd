// What has become of the project's pictures under an import's sources. It only reads, so the app can say it beforehand.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ClassSource, ImportChoices, ImportForecast } from '../../../api/imports';
import { groupBy, sum } from '../../../model/numeric/arrays';
import { hasDocumentName } from '../../reading/file-names';
import { isNamedAfter } from '../../reading/item-paths';
import type { Source } from '../../reading/sources';
import { isAsStamped } from '../../reading/stamps';
import { lastItemId } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { listRoots, type Root } from '../../store/sources/roots';
import type { Absence } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { type PlannedFile, planFiles } from '../plan';
import { type Place, placeSources } from '../roots';
import { type Displaced, findDisplaced } from './displaced';
import { type Folders, settleFolders } from './folders';
import { type FormerAt, findSightings, type Sighting } from './sightings';

export interface Comparison {
  places: Place[];
  otherFolders: Folders['others'];
  /** Pictures of known items, each with its `match`, in new or changed files. */
  found: Sighting[];
  /** The same, where the pixels have been edited. */
  edited: Sighting[];
  absent: { item: Displaced; why: Absence; byNewPicture?: boolean }[];
  /** How many items were found as they were, and how many pictures or unread files are new. */
  unchanged: number;
  added: number;
  /** All but those that were as they had been. Left out for an empty project, whose files are not looked at. */
  files?: PlannedFile[];
}

const placeKey = (below: string, entry: string, page: number): string => `${below}\0${entry}\0${page}`;

/** Walks the sources. Whatever has the stamp that it had is in place, and is not looked at again. */
async function sortFiles(
  project: Project,
  sources: Source[],
  places: Place[],
  from: ClassSource,
  reread: number[],
): Promise<{ inPlace: Uint8Array; unchanged: number[]; files: PlannedFile[] }> {
  const inPlace = new Uint8Array(lastItemId(project) + 1);
  const unchanged = sources.map(() => 0);
  const files: PlannedFile[] = [];
  for await (const chunk of planFiles(project, sources, places, from))
    for (const file of chunk) {
      const pages = [...(file.known?.values() ?? [])].filter(({ missing }) => !missing);
      if (
        pages.length > 0 &&
        !reread.includes(file.order) &&
        pages.every((page) => isAsStamped(page, file.stamp))
      ) {
        for (const { item } of pages) inPlace[item] = 1;
        unchanged[file.order] += pages.length;
      } else files.push(file);
    }
  return { inPlace, unchanged, files };
}

/** The item last seen at a page: at that very location, or else at the same path in a lost folder of the source's name. */
function formerItems(sources: Source[], roots: Map<number, Root>, displaced: Displaced[]): FormerAt {
  const byItem = new Map(displaced.map((each) => [each.item, each]));
  const outside = displaced.filter(
    ({ order, missing, mayBeInPlace }) => order === undefined && !mayBeInPlace && missing !== 'replaced',
  );
  const byPlace = groupBy(outside, ({ below, entry, page }) => placeKey(below, entry, page));
  return ({ known, order, below, entry }, page) =>
    byItem.get(known?.get(page)?.item ?? 0) ??
    byPlace
      .get(placeKey(below, entry, page))
      ?.find(({ root }) => isNamedAfter(roots.get(root)?.name ?? '', sources[order].name));
}

/** A returning folder's items were not at this location when the files were read, and a swapped folder's no longer are. */
function correctFormers(
  sightings: Sighting[],
  displaced: Displaced[],
  { places, returned }: Folders,
  isHere: (item: Displaced) => boolean,
): void {
  const back = displaced.filter(({ root, missing }) => returned.has(root) && missing !== 'replaced');
  const byPlace = new Map(
    back.map((each) => [`${each.root} ${placeKey(each.below, each.entry, each.page)}`, each]),
  );
  for (const each of sightings) {
    const { file, page, former } = each;
    const { id = 0 } = places[file.order].root;
    if (former && (returned.has(former.root) ? former.root === id : isHere(former))) continue;
    each.former = byPlace.get(`${id} ${placeKey(file.below, file.entry, page)}`);
    each.isEdit = false;
  }
}

/** Returns a test of whether an item's file is there, although the walk did not come to it or could not read it. */
function passedOver(
  sources: Source[],
  files: PlannedFile[],
  sightings: Sighting[],
): (item: Displaced) => boolean {
  const readable = new Set(sightings.map(({ file }) => file));
  const unreadable = new Set(
    files.flatMap((file) =>
      readable.has(file) ? [] : [...(file.known?.values() ?? [])].map(({ item }) => item),
    ),
  );
  const skipped = new Set(
    sources.flatMap(({ location, skipped }) => skipped.map(({ path }) => join(location, path))),
  );
  return ({ item, file, entry, pages, order, missing }) =>
    !missing &&
    order !== undefined &&
    (unreadable.has(item) ||
      skipped.has(file) ||
      (entry ? skipped.has(join(file, entry)) : pages === 0 && existsSync(file)));
}

/** `reread` are the sources whose files are all to be compared, whatever their stamps. */
export async function compareSources(
  project: Project,
  job: JobContext,
  sources: Source[],
  choices: Pick<ImportChoices, 'changed' | 'classesFrom'>,
  reread: number[] = [],
): Promise<Comparison> {
  const { changed = 'auto', classesFrom = 'auto' } = choices;
  const planned = placeSources(project, sources);
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  if (roots.size === 0) {
    const added = sum(sources.map(({ count }) => count));
    return { places: planned, otherFolders: [], found: [], edited: [], absent: [], unchanged: 0, added };
  }
  const { inPlace, unchanged, files } = await sortFiles(project, sources, planned, classesFrom, reread);
  const pictures = files.filter(({ known, entry, below }) => known || !hasDocumentName(entry || below));
  const displaced = await findDisplaced(project, sources, inPlace, pictures.length > 0);
  const { sightings, unread } = await findSightings(
    project,
    job,
    pictures,
    displaced,
    formerItems(sources, roots, displaced),
  );
  const matched = new Set(sightings.map(({ match }) => match));
  for (const each of sightings)
    each.isEdit =
      !each.match &&
      !!each.former &&
      !matched.has(each.former) &&
      (changed === 'auto' ? each.isEdit : changed === 'update');
  const editedItems = new Set(sightings.map(({ former, isEdit }) => (isEdit ? former : undefined)));
  const nowhere = displaced.filter((each) => !each.missing && !matched.has(each) && !editedItems.has(each));
  const left = new Map([...groupBy(nowhere, ({ root }) => root)].map(([root, { length }]) => [root, length]));

  const folders = settleFolders(
    project,
    roots,
    sources,
    planned,
    { sightings, unread, unchanged, left },
    changed === 'auto',
  );
  // The few files that another folder shares with the last one move to it like any others.
  if (reread.length === 0 && folders.others.some(({ order }) => unchanged[order] > 0))
    return compareSources(
      project,
      job,
      sources,
      choices,
      folders.others.map(({ order }) => order),
    );
  const swapped = new Set(folders.others.map(({ root }) => root.id));
  const isHere = ({ root, order }: Displaced): boolean =>
    folders.returned.has(root) || (order !== undefined && !swapped.has(root));
  correctFormers(sightings, displaced, folders, isHere);

  const found = sightings.filter(({ match }) => match);
  const edited = sightings.filter(({ isEdit }) => isEdit).map((each) => ({ ...each, match: each.former }));
  const present = new Set([...found, ...edited].map(({ match }) => match));
  const takers = new Map(sightings.map((each) => [each.former, each]));
  const isPassedOver = passedOver(sources, files, sightings);
  // A folder that was renamed leaves behind the items whose files were deleted from it.
  const renamed = new Set(
    [...groupBy(found, ({ match }) => match?.root as number)].flatMap(([id, { length }]) =>
      !existsSync(roots.get(id)?.location ?? '') && length > (left.get(id) ?? 0) ? id : [],
    ),
  );
  const absent = displaced.flatMap((item): Comparison['absent'] => {
    const taker = takers.get(item);
    if (present.has(item)) return [];
    if (taker) return [{ item, why: 'replaced', byNewPicture: !taker.match }];
    return (isHere(item) ? !isPassedOver(item) : renamed.has(item.root))
      ? [{ item, why: item.missing ?? 'gone' }]
      : [];
  });
  const added = unread.length + sightings.length - found.length - edited.length;
  return {
    places: folders.places,
    otherFolders: folders.others,
    found,
    edited,
    absent,
    unchanged: sum(unchanged),
    added,
    files,
  };
}

/** Whether a picture that was found is at the path that its item has. */
export function isAtItsPath({ match, former, pages }: Sighting): boolean {
  return match === former && match !== undefined && match.pages > 0 === pages > 0;
}

export function forecastOf({
  found,
  edited,
  absent,
  otherFolders,
  unchanged,
  added,
}: Comparison): ImportForecast {
  const moved = found.filter((each) => !isAtItsPath(each)).length;
  const replaced = absent.filter(({ byNewPicture }) => byNewPicture).length;
  return {
    added,
    unchanged: unchanged + found.length - moved,
    moved,
    updated: edited.length,
    replaced,
    missing: absent.length - replaced,
    otherFolders: otherFolders.map(({ root, name }) => ({ before: root.name, name })),
  };
}
