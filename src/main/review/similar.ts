import { placesWhere } from '../../model/numeric/arrays';
import { readContents } from '../store/items/contents';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';

/** The other items, most like the chosen ones first. */
export async function similarItems(
  project: Project,
  job: JobContext,
  chosen: number[],
  run: number | null,
  count = Infinity,
): Promise<number[]> {
  const { ids } = readContents(project);
  const wanted = new Set(chosen);
  const places = placesWhere(ids.length, (at) => wanted.has(ids[at]));
  if (places.length === 0) return [];
  const found = await withCollection(project, job, ids, { run, kind: 'likeness' }, (fitter) =>
    fitter.call('similar', { chosen: places, count }),
  );
  return found.map((at) => ids[at]);
}
