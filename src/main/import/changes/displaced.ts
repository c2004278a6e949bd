// The items that may no longer be where they were last seen, and so may turn up elsewhere in an import.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { chunked } from '../../../model/numeric/arrays';
import type { Project } from '../../store/project/project';
import { listRoots, type Root } from '../../store/sources/roots';
import { itemsOfFile, type KnownFile, knownFiles, missingIds, type Origin, readOrigins } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { checkOriginals, isStillThePicture } from '../originals';
import { holdersAmong } from '../plan';
import { isLost } from '../roots';
import type { Source } from '../sources';
import { fileStamp, isAsStamped } from '../stamps';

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

/** `inPlace` has the items that the import found as they were. Without `looksOutside`, only those under its sources count. */
export async function findDisplaced(
  project: Project,
  sources: Source[],
  inPlace: Uint8Array,
  looksOutside: boolean,
): Promise<Displaced[]> {
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  const sourcesHolding = holdersAmong(sources.map(({ location }, order) => ({ location, order })));
  const found = new Map<number, Pick<Displaced, 'order' | 'mayBeInPlace'>>();

  function lookAt(known: KnownFile): void {
    const isWholeFile = !known.entry && known.pages === 0;
    const root = roots.get(known.root) as Root;
    const file = join(root.location, known.below);
    const order = root.isReplaced ? undefined : sourcesHolding(file)[0]?.[0].order;
    let mayBeInPlace = false;
    if (order === undefined && !root.isReplaced) {
      if (!looksOutside) return;
      const stamp = stampNow(file);
      if (stamp !== undefined && (known.entry || isAsStamped(known, stamp))) return;
      mayBeInPlace = stamp !== undefined;
    }
    for (const item of isWholeFile ? [known.item] : itemsOfFile(project, known.root, known.below))
      if (!inPlace[item]) found.set(item, { order, mayBeInPlace });
  }

  for (const chunk of knownFiles(project)) {
    let last: KnownFile | undefined;
    for (const known of chunk) {
      const isPart = known.entry !== '' || known.pages > 0;
      const isRepeat = isPart && last?.root === known.root && last.below === known.below;
      if (!isRepeat && (isPart || !inPlace[known.item])) lookAt(known);
      last = isPart ? known : undefined;
    }
    await setImmediate();
  }
  for (const item of missingIds(project)) found.set(item, { order: found.get(item)?.order, mayBeInPlace: false });
  return chunked(
    [...found.keys()].sort((a, b) => a - b),
    READ_AT_ONCE,
  ).flatMap((items) => readOrigins(project, items).map((origin) => Object.assign(origin, found.get(origin.item))));
}

/** The items whose pictures are not on disk now. A whole folder that is lost may only be unplugged, and does not count. */
export async function findMissing(project: Project, job: JobContext): Promise<number[]> {
  const lost = new Set(listRoots(project).flatMap((root) => (isLost(root) ? root.id : [])));
  const displaced = (await findDisplaced(project, [], new Uint8Array(), true)).filter(
    ({ root, missing, below, entry, pages }) => missing || !lost.has(root) || (!below && !entry && pages === 0),
  );
  // A changed file that no import has looked at yet may hold a renumbered picture, so only its import can tell.
  const candidates = displaced.filter(({ mayBeInPlace }) => !mayBeInPlace);
  const states = await checkOriginals(job, project, candidates);
  return candidates.filter((_, i) => !isStillThePicture(states[i])).map(({ item }) => item);
}
