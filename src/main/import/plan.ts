// Sets each file that was found beside what the project already holds of it.
import { dirname, join, sep } from 'node:path';
import type { ClassSource } from '../../api/imports';
import { groupBy } from '../../model/numeric/arrays';
import { firstPath } from '../store/items/located-items';
import type { Project } from '../store/project/project';
import { listRoots, type Root } from '../store/sources/roots';
import { type KnownPage, knownPages } from '../store/sources/sources';
import type { Place } from './roots';
import type { Source } from './sources';
import { type FoundFile, joinPath } from './walk';

export interface PlannedFile extends FoundFile {
  root: Root;
  className: string | null;
  /** What the project already holds of it, by page. */
  known?: Map<number, KnownPage>;
  /** It is read again only because the project's rules have changed. */
  isOutdated?: boolean;
}

/** Returns a search for the places that are a file or hold it, each with the way down from there. */
function holdersAmong<Holder extends { location: string }>(holders: Holder[]): (file: string) => [Holder, string][] {
  const byLocation = groupBy(holders, ({ location }) => location);
  let last = { folder: '', above: [] as Holder[] };
  return (file) => {
    const folder = dirname(file);
    if (folder !== last.folder) {
      last = { folder, above: [] };
      for (let at = folder, before = ''; at !== before; before = at, at = dirname(at))
        last.above.push(...(byLocation.get(at) ?? []));
    }
    const wayFrom = ({ location }: Holder): string => file.slice(location.length).split(sep).filter(Boolean).join('/');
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
  // An empty project knows no file, and is not asked.
  const rootsHolding = holdersAmong(firstPath(project) === undefined ? [] : listRoots(project));
  const sourcesHolding = holdersAmong(sources.map(({ location }, order) => ({ location, order })));
  for (const [order, source] of sources.entries()) {
    const { root, prefix } = places[order];
    const plan = (found: FoundFile): PlannedFile | [] => {
      const file = join(source.location, found.below);
      if (order > 0 && sourcesHolding(file).some(([other]) => other.order < order)) return [];
      const pagesOf = (entry: string): KnownPage[] =>
        rootsHolding(file).flatMap(([{ id }, below]) => knownPages(project, id, below, entry));
      const [present, former] = [found.entry, found.formerEntry].map((entry) => (entry === undefined ? [] : pagesOf(entry)));
      const pages = present.length > 0 ? present : former;
      return {
        ...found,
        below: joinPath(prefix, found.below),
        root,
        className: source.outline.classOf(found, from),
        known: pages.length > 0 ? new Map(pages.map((page) => [page.page, page])) : undefined,
      };
    };
    for await (const chunk of source.chunks()) yield chunk.flatMap(plan);
  }
}
