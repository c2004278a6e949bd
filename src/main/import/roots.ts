import { existsSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { UserError } from '../../model/user-error';
import type { Project } from '../store/project/project';
import { addRoot, listRoots, moveRoot, type Root, sampleOfRoot } from '../store/sources/roots';
import { distinctName } from './item-paths';
import type { Source } from './sources';
import { bytesInStamp } from './stamps';

/** A source's root, and the way down to it from there. */
export interface Place {
  root: Root;
  prefix: string;
}

/** The way from `folder` down to `path`, with `/`, or null when it is not inside. */
export function pathBelow(folder: string, path: string): string | null {
  const way = relative(folder, path);
  return way === '..' || way.startsWith(`..${sep}`) || isAbsolute(way) ? null : way.split(sep).join('/');
}

const SAMPLED_FILES = 50;

function sizeOfFile(file: string): number | undefined {
  try {
    return statSync(file).size;
  } catch {
    return undefined;
  }
}

/** Whether most of a sample of the root's files are at `location`, with the sizes that they had. */
function holdsRoot(project: Project, root: Root, sizeAt: (below: string) => number | undefined): boolean {
  const files = sampleOfRoot(project, root.id, SAMPLED_FILES);
  const found = files.filter(({ below, entry, stamp }) =>
    entry ? sizeAt(below) !== undefined : sizeAt(below) === bytesInStamp(stamp),
  );
  return found.length > files.length / 2;
}

export function relinkRoot(project: Project, id: number, location: string, sizeOf: (file: string) => number | undefined): void {
  const root = listRoots(project).find((each) => each.id === id);
  if (!root || !holdsRoot(project, root, (below) => sizeOf(join(location, below)))) {
    throw new UserError(
      `${location} does not hold the files of "${root?.name}". Choose the folder that was imported, at its new place.`,
    );
  }
  project.write(() => moveRoot(project, id, realpathSync(location)));
}

/** Finds or makes each source's root. A source inside a known root belongs to it, and one that moved is relinked. */
export function placeSources(project: Project, sources: Source[]): Place[] {
  const roots = listRoots(project);
  const byLocation = new Map(roots.map((root) => [root.location, root]));
  const names = new Set(roots.map(({ name }) => name));
  const lost = roots.filter(({ location }) => !existsSync(location));
  return sources.map((source) => {
    for (let folder = source.location, last = ''; folder !== last; last = folder, folder = join(folder, '..')) {
      const root = byLocation.get(folder);
      if (root) return { root, prefix: pathBelow(folder, source.location) ?? '' };
    }
    const sizeAt = (below: string): number | undefined => sizeOfFile(join(source.location, below));
    let root = lost.find((each) => each.name === source.name && holdsRoot(project, each, sizeAt));
    if (root) {
      lost.splice(lost.indexOf(root), 1);
      root.location = source.location;
      moveRoot(project, root.id, root.location);
    } else {
      const name = distinctName(source.name, (candidate) => names.has(candidate));
      root = addRoot(project, name, source.location);
    }
    names.add(root.name);
    byLocation.set(root.location, root);
    return { root, prefix: '' };
  });
}
