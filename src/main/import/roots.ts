import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../model/user-error';
import { pathBelow, realPath } from '../home/real-path';
import { isUpload } from '../home/uploads';
import { checkOriginals, isStillThePicture } from '../originals/originals';
import { distinctName, isNamedAfter } from '../reading/item-paths';
import type { Source } from '../reading/sources';
import { edit } from '../store/history/writer';
import type { Project } from '../store/project/project';
import {
  countPresent,
  listRoots,
  markReplaced,
  moveRoot,
  type Root,
  sampleOfRoot,
} from '../store/sources/roots';
import { readOrigins } from '../store/sources/sources';
import type { JobContext } from '../workers/job';

/** A root that has no id is new, and is saved with its first item. */
export type PlannedRoot = Pick<Root, 'name' | 'location'> & { id?: number };

/** A source's root, and the way down to it from there. */
export interface Place {
  root: PlannedRoot;
  prefix: string;
}

/** Whether it is no longer where it was: it has moved, its drive is unplugged, or another folder is in its place. */
export const isLost = ({ location, isReplaced }: Root): boolean => isReplaced === 1 || !existsSync(location);

/** A folder that was dropped on a browser is only a copy, so another folder of its name may be the same one, as it is now. */
export function isSuperseded({ name, location }: Root, sources: Source[]): boolean {
  if (!isUpload(location) || !statSync(location, { throwIfNoEntry: false })?.isDirectory()) return false;
  return sources.some((source) => isNamedAfter(name, source.name) && source.location !== location);
}

/** The summary is made after every edit, and loose files are a root each. */
const CHECKED_ROOTS = 50;

/** The lost roots that are worth looking for. */
export const missingRoots = (project: Project): Omit<Root, 'isReplaced'>[] =>
  listRoots(project)
    .slice(0, CHECKED_ROOTS)
    .filter((root) => isLost(root) && countPresent(project, root.id, 1) > 0)
    .map(({ id, name, location }) => ({ id, name, location }));

const SAMPLED_ITEMS = 50;

/** Most of a sample of the root's pictures must be at `location`, whether or not they are still at the old one too. */
export async function relinkRoot(
  project: Project,
  job: JobContext,
  which: number | string,
  location: string,
): Promise<void> {
  const roots = listRoots(project);
  const root = roots.find(({ id, name }) => which === id || which === name);
  if (!root)
    throw new UserError(
      `No folder called "${which}" has been imported. Give the name with which its items' paths begin.`,
    );
  const sample = readOrigins(project, sampleOfRoot(project, root.id, SAMPLED_ITEMS));
  const expected = sample.some(({ missing }) => !missing) ? sample.filter(({ missing }) => !missing) : sample;
  const there = expected.map((origin) => ({
    ...origin,
    file: join(location, origin.below),
    isFromFirstRelease: 0,
  }));
  const found = (await checkOriginals(job, project, there, true)).filter(isStillThePicture);
  if (found.length <= there.length / 2)
    throw new UserError(
      `${location} does not hold the files of "${root.name}". Choose the folder that was imported, at its new place.`,
    );
  const real = realPath(location);
  edit(project, `relink “${root.name}”`, () => {
    for (const other of roots) if (other !== root && other.location === real) markReplaced(project, other.id);
    moveRoot(project, root.id, real);
  });
}

/** Each source's root, by location alone: the one that holds it, or else a new one. Nothing is saved. */
export function placeSources(project: Project, sources: Source[]): Place[] {
  const roots = listRoots(project);
  const byLocation = new Map<string, PlannedRoot>(
    roots.filter(({ isReplaced }) => !isReplaced).map((root) => [root.location, root]),
  );
  const names = new Set(roots.map(({ name }) => name));
  return sources.map((source) => {
    for (
      let folder = source.location, last = '';
      folder !== last;
      last = folder, folder = join(folder, '..')
    ) {
      const root = byLocation.get(folder);
      if (root) return { root, prefix: pathBelow(folder, source.location) ?? '' };
    }
    const root = { name: distinctName(source.name, (name) => names.has(name)), location: source.location };
    names.add(root.name);
    byLocation.set(root.location, root);
    return { root, prefix: '' };
  });
}
