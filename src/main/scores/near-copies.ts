// A resized or recompressed copy of a training picture is no fairer a test than the picture itself.

import { type Run, restGroupOf } from '../../api/runs';
import { afterCloseLook, duplicatesForFolds } from '../features/duplicates';
import { asBuffer } from '../formats/bytes';
import { readContents } from '../store/items/contents';
import { countItems } from '../store/items/items';
import { readCache, saveCache, saveIfPossible } from '../store/project/caches';
import { setVersion, versionOf } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { answeredItems } from '../store/runs/answered-items';
import type { JobContext } from '../workers/job';

/** Among more answered items than this, looking would take longer than the fit, so only exact copies are found. */
const MOST_COMPARED = 20_000;
const CACHE = 'copies among the answers';

const cacheName = ({ question }: Project): string => `${CACHE} ${question}`;

/** Sets of ids. Parts of one product look alike by design, so theirs have borne a stricter look. */
type Copies = Record<'ofImages' | 'ofParts', number[][]>;

function foundCopies(project: Project): Copies {
  const found = readCache(project, cacheName(project), versionOf(project, 'pixels'));
  return found ? JSON.parse(asBuffer(found).toString()) : { ofImages: [], ofParts: [] };
}

/** Call it before a score that should know of them. It looks only where there is withheld truth, and says whether it found anything new. */
export async function lookForCopies({ byItem: project }: Project, job: JobContext): Promise<boolean> {
  const { labelled, truth } = countItems(project);
  if (truth === 0 || Math.max(labelled, truth) > MOST_COMPARED) return false;
  const answers = new Map(
    answeredItems(project).map(([id, label, truth, isCheck]) => [id, label ?? (isCheck ? null : truth)]),
  );
  const ids = readContents(project).ids.filter((id) => answers.has(id));
  const marked = { ids, labels: ids.map((id) => answers.get(id) ?? -1) };
  const pixels = versionOf(project, 'pixels');
  const cache = `near ${cacheName(project)}`;
  const near = (await duplicatesForFolds(project, job, marked, cache))
    .map((set) => set.filter((id) => answers.has(id)))
    .filter(({ length }) => length > 1);
  const ofImages = await afterCloseLook(project, job, near, 'images');
  const ofParts = await afterCloseLook(project, job, ofImages, 'parts');
  const copies = JSON.stringify({ ofImages, ofParts } satisfies Copies);
  if (copies === JSON.stringify(foundCopies(project))) return false;
  saveCache(project, cacheName(project), pixels, Buffer.from(copies));
  saveIfPossible(() => project.write(() => setVersion(project, 'copies')));
  return true;
}

/** Those items, and all that have been found to be copies of them. */
export function withNearCopies(project: Project, run: Run, ids: Set<number> | null): Set<number> | null {
  if (!ids) return null;
  const { ofImages, ofParts } = foundCopies(project);
  const copies = (restGroupOf(run) >= 0 ? ofParts : ofImages).filter((set) => set.some((id) => ids.has(id)));
  return copies.length > 0 ? new Set([...ids, ...copies.flat()]) : ids;
}
