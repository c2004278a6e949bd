// A resized or recompressed copy of a training picture is no fairer a test than the picture itself.

import { closeCopies } from '../features/duplicates';
import { asBuffer } from '../formats/bytes';
import { readContents } from '../store/items/contents';
import { countItems, markedIds } from '../store/items/items';
import { readCache, saveCache, saveIfPossible } from '../store/project/caches';
import { setVersion, versionOf } from '../store/project/derived';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';

/** Among more answered items than this, looking would take longer than the fit, so only exact copies are found. */
const MOST_COMPARED = 20_000;
const CACHE = 'copies among the answers';

const cacheName = ({ question }: Project): string => `${CACHE} ${question}`;

function foundSets(project: Project): number[][] {
  const found = readCache(project, cacheName(project), versionOf(project, 'pixels'));
  return found ? JSON.parse(asBuffer(found).toString()) : [];
}

/** Call it before a score that should know of them. It looks only where there is withheld truth, and says whether it found anything new. */
export async function lookForCopies(project: Project, job: JobContext): Promise<boolean> {
  const { labelled, truth } = countItems(project);
  if (truth === 0 || Math.max(labelled, truth) > MOST_COMPARED) return false;
  const answered = new Set(markedIds(project, "label_source = 'person' OR truth_source = 'truth'"));
  const ids = readContents(project).ids.filter((id) => answered.has(id));
  const pixels = versionOf(project, 'pixels');
  const sets = JSON.stringify(await closeCopies(project, job, `near ${cacheName(project)}`, ids));
  if (sets === JSON.stringify(foundSets(project))) return false;
  saveCache(project, cacheName(project), pixels, Buffer.from(sets));
  saveIfPossible(() => project.write(() => setVersion(project, 'copies')));
  return true;
}

/** Those items, and all that have been found to be copies of them. */
export function withNearCopies(project: Project, ids: Set<number> | null): Set<number> | null {
  if (!ids) return null;
  const copies = foundSets(project).filter((set) => set.some((id) => ids.has(id)));
  return copies.length > 0 ? new Set([...ids, ...copies.flat()]) : ids;
}
