// Sets each file that was found beside what the project already holds of it.

import { dirname, join, sep } from 'node:path';
import type { ClassSource } from '../../api/imports';
import { groupBy } from '../../model/numeric/arrays';
import type { FileRef } from '../reading/decode/documents';
import { hasVideoName } from '../reading/file-names';
import type { Source } from '../reading/sources';
import { type FoundFile, joinPath, pathOf } from '../reading/walk';
import type { Project } from '../store/project/project';
import { listRoots } from '../store/sources/roots';
import { type KnownPage, knownPages } from '../store/sources/sources';
import type { Place, PlannedRoot } from './roots';

export interface PlannedFile extends FoundFile {
  root: PlannedRoot;
  /** Which of the import's sources it is from. */
  order: number;
  className: string | null;
  /** What the project already holds of it, by page. */
  known?: Map<number, KnownPage>;
  /** It is read again only because the project's rules have changed. */
  isOutdated?: boolean;
  /** It has not changed, and the user has asked for it to be read in another way. */
  isForced?: boolean;
}

export const refOf = ({ root, below, entry, bytes, stamp }: PlannedFile): FileRef => ({
  file: join(root.location, below),
  entry,
  bytes,
  stamp,
});

export const isNamedAsVideo = ({ root, below, entry }: PlannedFile): boolean =>
  hasVideoName(entry || below || root.location);

/** Returns a search for the places that are a file or hold it, each with the way down from there. */
export function holdersAmong<Holder extends { location: string }>(
  holders: Holder[],
): (file: string) => [Holder, string][] {
  const byLocation = groupBy(holders, ({ location }) => location);
  let last = { folder: '', above: [] as Holder[] };
  return (file) => {
    const folder = dirname(file);
    if (folder !== last.folder) {
      last = { folder, above: [] };
      for (let at = folder, before = ''; at !== before; before = at, at = dirname(at))
        last.above.push(...(byLocation.get(at) ?? []));
    }
    const wayFrom = ({ location }: Holder): string =>
      file.slice(location.length).split(sep).filter(Boolean).join('/');
    return [...(byLocation.get(file) ?? []), ...last.above].map((holder) => [holder, wayFrom(holder)]);
  };
}

/** A chunk at a time. A file that two sources share comes once, and one that came under another root is still known. */
export async function* planFiles(
  project: Project,
  sources: Source[],
  places: Place[],
  from: ClassSource,
): AsyncGenerator<PlannedFile[]> {
  const rootsHolding = holdersAmong(listRoots(project).filter(({ isReplaced }) => !isReplaced));
  const sourcesHolding = holdersAmong(sources.map(({ location }, order) => ({ location, order })));
  for (const [order, source] of sources.entries()) {
    const { root, prefix } = places[order];
    const plan = (found: FoundFile): PlannedFile | [] => {
      const file = join(source.location, found.below);
      if (order > 0 && sourcesHolding(file).some(([other]) => other.order < order)) return [];
      const pagesOf = (entry: string): KnownPage[] =>
        rootsHolding(file).flatMap(([{ id }, below]) => knownPages(project, id, below, entry));
      const [present, former] = [found.entry, found.formerEntry].map((entry) =>
        entry === undefined ? [] : pagesOf(entry),
      );
      const pages = present.length > 0 ? present : former;
      const isLeftOut = source.leftOut.size > 0 && source.leftOut.has(pathOf(found));
      if (isLeftOut && pages.length === 0) return [];
      return {
        ...found,
        below: joinPath(prefix, found.below),
        root,
        order,
        className: isLeftOut ? null : source.outline.classOf(found, from),
        known: pages.length > 0 ? new Map(pages.map((page) => [page.page, page])) : undefined,
      };
    };
    for await (const chunk of source.chunks()) yield chunk.flatMap(plan);
  }
}
