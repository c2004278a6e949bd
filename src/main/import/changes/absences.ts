// Which of the displaced items an import marks as missing. It speaks only for the folders that it has looked through.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../../model/numeric/arrays';
import { isFrame } from '../../formats/frames';
import type { Source } from '../../reading/sources';
import type { Root } from '../../store/sources/roots';
import type { Absence } from '../../store/sources/sources';
import type { PlannedFile } from '../plan';
import type { Displaced } from './displaced';
import { belongsToSources, type Folders } from './folders';
import { itemShownBy, type Sighting } from './sightings';

export interface AbsentItem {
  item: Displaced;
  why: Absence;
  /** The picture that has taken its place is new to the project. */
  byNewPicture?: boolean;
}

/** What the comparison has found so far. */
interface Search {
  sources: Source[];
  /** Those that are new or have changed. */
  files: PlannedFile[];
  sightings: Sighting[];
  roots: Map<number, Root>;
  folders: Folders;
  /** By root, how many of its items were found nowhere. */
  left: Map<number, number>;
}

/** Returns a test of whether an item's file is there, although the walk did not come to it or could not read it. */
function passedOver({ sources, files, sightings }: Search): (item: Displaced) => boolean {
  const readable = new Set(sightings.map(({ file }) => file));
  const unreadable = files.filter((file) => !readable.has(file));
  const itemsOfUnreadable = new Set(
    unreadable.flatMap(({ known }) => [...(known?.values() ?? [])].map(({ item }) => item)),
  );
  const skipped = new Set(
    sources.flatMap(({ location, skipped }) => skipped.map(({ path }) => join(location, path))),
  );
  return ({ item, file, entry, pages, order, missing }) => {
    if (missing || order === undefined) return false;
    if (itemsOfUnreadable.has(item) || skipped.has(file)) return true;
    // An archive or a stack may be there, and no longer hold the picture.
    return entry ? skipped.has(join(file, entry)) : pages === 0 && existsSync(file);
  };
}

/** The roots that are no longer at their locations, and most of whose pictures have turned up in the sources. */
function renamedRoots({ sightings, roots, left }: Search): Set<number> {
  const matches = sightings.flatMap(({ match }) => match ?? []);
  const renamed = new Set<number>();
  for (const [id, found] of groupBy(matches, ({ root }) => root)) {
    const isGone = !existsSync(roots.get(id)?.location ?? '');
    if (isGone && found.length > (left.get(id) ?? 0)) renamed.add(id);
  }
  return renamed;
}

export function findAbsent(displaced: Displaced[], search: Search): AbsentItem[] {
  const { sightings, folders } = search;
  const present = new Set(sightings.map(itemShownBy));
  const successors = new Map(sightings.map((sighting) => [sighting.former, sighting]));
  const shownFiles = new Set(sightings.map(({ file }) => file));
  const ousted = new Set(
    [...shownFiles].flatMap(({ known }) =>
      [...(known?.values() ?? [])].filter(isFrame).map(({ item }) => item),
    ),
  );
  const isPassedOver = passedOver(search);
  const renamed = renamedRoots(search);
  const absent: AbsentItem[] = [];
  for (const item of displaced) {
    if (present.has(item)) continue;
    const successor = successors.get(item);
    if (successor) {
      absent.push({ item, why: 'replaced', byNewPicture: !successor.match });
      continue;
    }
    // A shorter video has taken the place of this frame's.
    if (ousted.has(item.item)) {
      absent.push({ item, why: 'replaced' });
      continue;
    }
    // A folder that was renamed leaves behind the items whose files were deleted from it.
    const wasLookedFor = belongsToSources(item, folders) ? !isPassedOver(item) : renamed.has(item.root);
    if (wasLookedFor) absent.push({ item, why: item.missing ?? 'gone' });
  }
  return absent;
}
