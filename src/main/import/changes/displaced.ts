// The items that may no longer be where they were last seen, and so may turn up elsewhere in an import.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { chunked } from '../../../model/numeric/arrays';
import { checkOriginals, isStillThePicture } from '../../originals/originals';
import type { Source } from '../../reading/sources';
import { fileStamp, isAsStamped } from '../../reading/stamps';
import type { Project } from '../../store/project/project';
import { listRoots, type Root } from '../../store/sources/roots';
import {
  itemsOfFile,
  type KnownFile,
  knownFiles,
  missingIds,
  type Origin,
  readOrigins,
} from '../../store/sources/sources';
import { isUnit } from '../../store/sources/units';
import type { JobContext } from '../../workers/job';
import { holdersAmong } from '../plan';
import { isLost, isSuperseded } from '../roots';

export interface Displaced extends Origin {
  /** The source under which it was last seen, if any. */
  order?: number;
  /** It is outside the import, and its file has changed. Only reading that will tell whether it has left. */
  mayBeInPlace: boolean;
}

/** Undefined if there is no such file. A folder that cannot be searched may still hold it. */
function stampNow(file: string): string | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && fileStamp(stats);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR' ? undefined : '';
  }
}

const READ_AT_ONCE = 10_000;

/**
 * `inPlace` has the items that the import found as they were. Without `looksOutside`, only those under its sources
 * count. Only the import of a table can tell that a unit has left it.
 */
export async function findDisplaced(
  project: Project,
  sources: Source[],
  inPlace: Uint8Array,
  looksOutside: boolean,
): Promise<Displaced[]> {
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  const sourcesHolding = holdersAmong(sources.map(({ location }, order) => ({ location, order })));
  const orderOf = (root: number, file: string): number | undefined =>
    roots.get(root)?.isReplaced ? undefined : sourcesHolding(file)[0]?.[0].order;
  const superseded = new Set([...roots.values()].filter((root) => isSuperseded(root, sources)));
  /** For each item, whether it may be in place. */
  const found = new Map<number, boolean>();

  function lookAt(known: KnownFile): void {
    const root = roots.get(known.root) as Root;
    const file = join(root.location, known.below);
    let mayBeInPlace = false;
    if (!root.isReplaced && orderOf(root.id, file) === undefined) {
      if (!looksOutside) return;
      const stamp = superseded.has(root) ? undefined : stampNow(file);
      if (stamp !== undefined && (known.entry || isAsStamped(known, stamp))) return;
      mayBeInPlace = stamp !== undefined;
    }
    for (const item of known.entry || known.pages !== 0
      ? itemsOfFile(project, known.root, known.below)
      : [known.item])
      if (!inPlace[item]) found.set(item, mayBeInPlace);
  }

  for (const chunk of knownFiles(project)) {
    let last: KnownFile | undefined;
    for (const known of chunk) {
      // A stack's pages are in place all together or not at all, and an archive's entries are not.
      if (inPlace[known.item] && !known.entry) continue;
      if (last?.root !== known.root || last.below !== known.below) lookAt(known);
      last = known.missing && !known.entry && known.pages === 0 ? undefined : known;
    }
    await setImmediate();
  }
  for (const item of missingIds(project)) found.set(item, false);
  const items = [...found.keys()].sort((a, b) => a - b);
  return chunked(items, READ_AT_ONCE)
    .flatMap((some) => readOrigins(project, some))
    .filter((origin) => !isUnit(origin) || origin.missing)
    .map((origin) =>
      Object.assign(origin, {
        order: orderOf(origin.root, origin.file),
        mayBeInPlace: found.get(origin.item) as boolean,
      }),
    );
}

/** The items whose pictures are not on disk now. A whole folder that is lost may only be unplugged, and does not count. */
export async function findMissing(project: Project, job: JobContext): Promise<number[]> {
  const lost = new Set(listRoots(project).flatMap((root) => (isLost(root) ? root.id : [])));
  const displaced = (await findDisplaced(project, [], new Uint8Array(), true)).filter(
    ({ root, missing, below, entry, pages }) =>
      missing || !lost.has(root) || (!below && !entry && pages === 0),
  );
  // A changed file that no import has looked at yet may hold a renumbered picture, so only its import can tell.
  const candidates = displaced.filter(({ mayBeInPlace }) => !mayBeInPlace);
  const states = await checkOriginals(job, project, candidates);
  return candidates.filter((_, i) => !isStillThePicture(states[i])).map(({ item }) => item);
}
