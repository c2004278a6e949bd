// Which item was last seen at the place where a picture now is.

import { groupBy } from '../../../model/numeric/arrays';
import { isNamedAfter } from '../../reading/item-paths';
import type { Source } from '../../reading/sources';
import type { Root } from '../../store/sources/roots';
import type { Displaced } from './displaced';
import { belongsToSources, type Folders } from './folders';
import type { FormerAt, Sighting } from './sightings';

const placeKey = (below: string, entry: string, page: number): string => `${below}\0${entry}\0${page}`;

/** The item at that very location, or else the one at the same path in a lost folder of the source's name. */
export function formerItems(sources: Source[], roots: Map<number, Root>, displaced: Displaced[]): FormerAt {
  const byItem = new Map(displaced.map((each) => [each.item, each]));
  const lost = displaced.filter(
    ({ order, missing, mayBeInPlace }) => order === undefined && !mayBeInPlace && missing !== 'replaced',
  );
  const lostByPlace = groupBy(lost, ({ below, entry, page }) => placeKey(below, entry, page));
  return ({ known, order, below, entry }, page) => {
    const atLocation = byItem.get(known?.get(page)?.item ?? 0);
    if (atLocation) return atLocation;
    const atSamePath = lostByPlace.get(placeKey(below, entry, page));
    return atSamePath?.find(({ root }) => isNamedAfter(roots.get(root)?.name ?? '', sources[order].name));
  };
}

/**
 * Each `former` was guessed before it was known which folder each source is. One from another folder gives way to the
 * item that a returning folder had at that place, if any.
 */
export function correctFormers(sightings: Sighting[], displaced: Displaced[], folders: Folders): void {
  const { places, returned } = folders;
  const keyOf = (root: number, below: string, entry: string, page: number): string =>
    `${root} ${placeKey(below, entry, page)}`;
  const back = displaced.filter(({ root, missing }) => returned.has(root) && missing !== 'replaced');
  const backByPlace = new Map(
    back.map((each) => [keyOf(each.root, each.below, each.entry, each.page), each]),
  );
  const isRight = (former: Displaced, root: number): boolean =>
    returned.has(former.root) ? former.root === root : belongsToSources(former, folders);
  for (const sighting of sightings) {
    const { file, page, former } = sighting;
    const root = places[file.order].root.id ?? 0;
    if (former && isRight(former, root)) continue;
    sighting.former = backByPlace.get(keyOf(root, file.below, file.entry, page));
    sighting.isEdit = false;
  }
}
