// Which folder each source is: the one that was at its location, one that was lost, or a new one. Its pictures decide.
import { bestBy, groupBy } from '../../../model/numeric/arrays';
import { distinctName, isNamedAfter } from '../../reading/item-paths';
import type { Source } from '../../reading/sources';
import type { Project } from '../../store/project/project';
import { countPresent, type Root } from '../../store/sources/roots';
import type { PlannedFile } from '../plan';
import { isLost, isSuperseded, type Place, type PlannedRoot } from '../roots';
import type { Displaced } from './displaced';
import { itemShownBy, type Sighting } from './sightings';

/** What was found in the sources. */
export interface FolderEvidence {
  sightings: Sighting[];
  unread: PlannedFile[];
  /** For each source, how many items were as they had been. */
  unchanged: number[];
  /** By root, how many of its items were found nowhere. */
  left: Map<number, number>;
}

export interface Folders {
  /** For each source. A root with an id may be at a new location. */
  places: Place[];
  /** Roots whose location now holds another folder, with the name that this one gets. */
  others: { root: Root; name: string; order: number }[];
  /** The roots that were elsewhere or lost, and are here now. */
  returned: Set<number>;
}

/** Whether the item's folder is among the sources: one that has returned, or one that is still at its location. */
export function belongsToSources({ root, order }: Displaced, { others, returned }: Folders): boolean {
  if (returned.has(root)) return true;
  return order !== undefined && others.every((other) => other.root.id !== root);
}

/** The root of this name that most of a source's pictures are from, if the source is that folder at a new location. */
function returningRoot(
  project: Project,
  source: Source,
  own: Sighting[],
  others: number,
  roots: Map<number, Root>,
): Root | undefined {
  const votes = [...groupBy(own, ({ match }) => roots.get(match?.root ?? 0))].flatMap(([root, { length }]) =>
    root && (root.isReplaced || root.location !== source.location) && isNamedAfter(root.name, source.name)
      ? { root, length }
      : [],
  );
  if (votes.length === 0) return undefined;
  const { root, length } = bestBy(votes, (vote) => vote.length);
  const size = countPresent(project, root.id);
  const hasLeft = isLost(root) || isSuperseded(root, [source]);
  const isEnough = hasLeft ? length > Math.min(size, own.length + others) / 2 : length >= size;
  return isEnough ? root : undefined;
}

/** With fewer than this, a picture has been replaced, and not a folder. */
const FEWEST_IN_FOLDER = 2;

/** Whether a root's location holds another folder: most of its pictures have left, and others stand in their place. */
function holdsAnotherFolder(
  root: Root,
  own: Sighting[],
  unchanged: number,
  unread: number,
  left: number,
): boolean {
  const strangers = own.filter((sighting) => itemShownBy(sighting)?.root !== root.id);
  const kept = unchanged + own.length - strangers.length;
  const inPlaceOfOurs = strangers.filter(({ former }) => former?.root === root.id).length;
  return (
    Math.min(left, strangers.length + unread) >= FEWEST_IN_FOLDER &&
    left > kept &&
    (kept === 0 || inPlaceOfOurs > kept)
  );
}

/** `planned` go by location alone. Without `tellsApart`, a location keeps its root whatever it holds. */
export function settleFolders(
  project: Project,
  roots: Map<number, Root>,
  sources: Source[],
  planned: Place[],
  { sightings, unread, unchanged, left }: FolderEvidence,
  tellsApart: boolean,
): Folders {
  const names = new Set([...roots.values(), ...planned.map(({ root }) => root)].map(({ name }) => name));
  const sightingsOf = groupBy(sightings, ({ file }) => file.order);
  const unreadOf = groupBy(unread, ({ order }) => order);
  const successors = new Map<PlannedRoot, PlannedRoot>();
  const others = [] as Folders['others'];
  const returned = new Set<number>();
  for (const [order, source] of sources.entries()) {
    let { root, prefix } = planned[order];
    const own = sightingsOf.get(order) ?? [];
    const unseen = unreadOf.get(order)?.length ?? 0;
    const resident = roots.get(root.id ?? 0);
    const stays =
      resident &&
      !(
        tellsApart && holdsAnotherFolder(resident, own, unchanged[order], unseen, left.get(resident.id) ?? 0)
      );
    if (prefix || stays) continue;
    const returning = returningRoot(project, source, own, unseen, roots);
    if (returning && !returned.has(returning.id)) {
      root = { ...returning, location: source.location };
      returned.add(returning.id);
    } else if (resident)
      root = { name: distinctName(source.name, (name) => names.has(name)), location: source.location };
    names.add(root.name);
    successors.set(planned[order].root, root);
    if (resident) others.push({ root: resident, name: root.name, order });
  }
  return {
    places: planned.map(({ root, prefix }) => ({ root: successors.get(root) ?? root, prefix })),
    others,
    returned,
  };
}
