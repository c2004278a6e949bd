// Finds which of our items each of a colleague's is.
import { posix } from 'node:path';
import { groupBy } from '../../../model/numeric/arrays';
import { matchBoxes } from '../../../model/regions/outlines';
import { cutPictures, type Region, regionsOf } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { listPictures, type PictureIdentity } from '../../store/sources/sources';
import { SAME_OBJECT } from '../regions/cut';

/** By their item, ours. Among copies of one picture, those of one path or name go together. */
function matchPictures(ours: PictureIdentity[], theirs: PictureIdentity[]): Map<number, number> {
  const matches = new Map<number, number>();
  const taken = new Set<number>();
  const byPath = new Map(ours.map((picture) => [picture.path, picture]));
  for (const { id, path, content } of theirs) {
    const own = byPath.get(path);
    if (own?.content !== content) continue;
    matches.set(id, own.id);
    taken.add(own.id);
  }
  const keys: ((picture: PictureIdentity) => string | null)[] = [
    ({ content, path }) => `${content} ${path.slice(path.indexOf('/'))}`,
    ({ content, path }) => `${content} ${posix.basename(path)}`,
    ({ content }) => content,
    // The same file, read with another range or by another release.
    ({ checksum }) => checksum,
  ];
  for (const keyOf of keys) {
    if (matches.size === Math.min(ours.length, theirs.length)) break;
    const free = groupBy(ours.filter(({ id }) => !taken.has(id)).reverse(), keyOf);
    free.delete(null);
    for (const picture of theirs.filter(({ id }) => !matches.has(id))) {
      const own = free.get(keyOf(picture))?.pop();
      if (own) matches.set(picture.id, own.id);
      if (own) taken.add(own.id);
    }
  }
  return matches;
}

export function matchItems(project: Project, other: Project): Map<number, number> {
  const matches = matchPictures(listPictures(project), listPictures(other));
  for (const picture of cutPictures(other).filter((id) => matches.has(id)))
    for (const areTiles of [true, false]) {
      const isOfKind = ({ outline }: Region): boolean => (outline === null) === areTiles;
      const theirs = regionsOf(other, picture).filter(isOfKind);
      const ours = regionsOf(project, matches.get(picture) as number).filter(isOfKind);
      const boxesOf = (regions: Region[]): Region['box'][] => regions.map(({ box }) => box);
      for (const [i, j] of matchBoxes(boxesOf(theirs), boxesOf(ours), areTiles ? 1 : SAME_OBJECT))
        matches.set(theirs[i].id, ours[j].id);
    }
  return matches;
}
