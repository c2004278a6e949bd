// Brings the project into line with a comparison: items follow their pictures, and the rest are marked as missing.

import type { ImportForecast } from '../../../api/imports';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { isFrame } from '../../formats/frames';
import { distinctName, itemPath, missingPath } from '../../reading/item-paths';
import { itemPaths } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { claimRoot, markReplaced, moveRoot } from '../../store/sources/roots';
import {
  holderOfPath,
  markMissing,
  placeItem,
  renameItem,
  restamp,
  type SourceKey,
} from '../../store/sources/sources';
import type { PlannedFile } from '../plan';
import type { PlannedRoot } from '../roots';
import { type Comparison, isAtItsPath } from './comparison';
import type { Displaced } from './displaced';
import type { Sighting } from './sightings';

/** Saves a new root, under another name if an import elsewhere has taken its own. Call it inside a step. */
export function rootId(project: Project, root: PlannedRoot): number {
  let id: number | undefined;
  root.name = distinctName(root.name, (name) => {
    id = claimRoot(project, name, root.location);
    return id === undefined;
  });
  return id as number;
}

function giveUpPath(project: Project, item: number, path: string, key: SourceKey): void {
  const isTaken = (other: string): boolean => holderOfPath(project, other, key) !== undefined;
  renameItem(project, item, distinctName(missingPath(path), isTaken));
}

/**
 * The first free path for a page, which an item that is missing or `leaving` gives up; or the page's own item, if it has one. Composed and
 * decomposed accents are two files on some disks, and one path here.
 */
export function claimPath(
  project: Project,
  wanted: string,
  key: SourceKey,
  leaving?: Set<number>,
): { path: string; item?: number } {
  let item: number | undefined;
  const path = distinctName(wanted, (name) => {
    const holder = holderOfPath(project, name, key);
    if (holder && leaving?.has(holder.id)) {
      // Renumbered files take each other's paths. No real path begins with a slash, so it can wait there.
      renameItem(project, holder.id, `/${holder.id}`);
      return false;
    }
    if (holder?.missing) {
      giveUpPath(project, holder.id, name, key);
      markMissing(project, holder.id, 'replaced');
      return false;
    }
    if (holder?.isSame) item = holder.id;
    return holder?.isSame === 0;
  });
  return { path, item };
}

/** An edited file keeps its old marks until it has been read. */
const marksOf = ({
  file,
  pages,
  taken,
  checksum,
  isEdit,
  match,
}: Sighting): Parameters<typeof placeItem>[3] =>
  isEdit && match ? { ...match, pages } : { pages, stamp: file.stamp, taken, checksum };

/** Returns the items that have moved. Call it inside a step. */
export function followPictures(
  project: Project,
  { places, otherFolders, found, edited, absent }: Comparison,
): number[] {
  for (const { root } of otherFolders) markReplaced(project, root.id);
  for (const { root } of places) if (root.id !== undefined) moveRoot(project, root.id, root.location);
  for (const { item, why } of absent) {
    markMissing(project, item.item, why);
    // All of a video's frames leave its name at once, so that they never count with those of the video that has it now.
    if (isFrame(item) && why === 'replaced' && item.missing !== why)
      giveUpPath(project, item.item, itemPaths(project, [item.item])[0], item);
  }

  const staying = [...found, ...edited].filter(isAtItsPath);
  const moving = [...found, ...edited].filter((each) => !isAtItsPath(each));
  for (const each of staying) {
    const match = each.match as Displaced;
    if (match.missing || match.pages !== each.pages) placeItem(project, match.item, match, marksOf(each));
    else restamp(project, match.item, marksOf(each));
  }
  const leaving = new Set(moving.map(({ match }) => match?.item as number));
  const rootIds = new Map<PlannedRoot, number>();
  return moving.map((each) => {
    const { file, page, pages } = each;
    const { item } = each.match as Displaced;
    const { root } = places[file.order];
    if (!rootIds.has(root)) rootIds.set(root, rootId(project, root));
    const key = { root: rootIds.get(root) as number, below: file.below, entry: file.entry, page };
    const path = itemPath(root.name, file, page, pages);
    if (!renameItem(project, item, path))
      renameItem(project, item, claimPath(project, path, key, leaving).path);
    leaving.delete(item);
    placeItem(project, item, key, marksOf(each));
    return item;
  });
}

export function changeWarnings({ replaced, missing, otherFolders }: ImportForecast): Warning[] {
  const ifEdits = 'If they are edits of the same pictures, undo this import, and import them again as edits.';
  const warnings = otherFolders.map(({ before, name }) => ({
    code: 'another-folder',
    message: `Most of the pictures are not those of “${before}”, so they are in “${name}”. The earlier ones keep their labels. ${ifEdits}`,
  }));
  if (replaced > 0)
    warnings.push({
      code: 'pictures-replaced',
      message: `${counted(replaced, 'file shows', 'files show')} another picture than before. The earlier pictures stay in the project with their labels, marked as missing. ${ifEdits}`,
    });
  if (missing > 0)
    warnings.push({
      code: 'missing-sources',
      message: `${counted(missing, 'image is', 'images are')} no longer on disk. Missing images stay in the project with their labels until you remove them.`,
    });
  return warnings;
}

/** The comparison's files, each with the items that it has now that they have followed their pictures. */
export function filesAfterFollowing({ files = [], places, found, edited }: Comparison): PlannedFile[] {
  for (const file of files) Object.assign(file, { root: places[file.order].root, known: undefined });
  for (const each of [...found, ...edited]) {
    const { file, page, pages } = each;
    file.known ??= new Map();
    const { item } = each.match as Displaced;
    file.known.set(page, {
      item,
      page,
      pages,
      stamp: marksOf(each).stamp,
      missing: null,
      isFromFirstRelease: 0,
    });
  }
  return files;
}
