import { groupBy, range } from '../../model/numeric/arrays';
import { mergeSets } from '../../model/review/duplicates';
import { renderItems } from '../import/decode-pool';
import { asBuffer } from '../store/bytes';
import { cached } from '../store/caches';
import { imagesAmong, readContents } from '../store/contents';
import { exactDuplicates, readCopy } from '../store/items';
import type { Project } from '../store/project';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';

/** Copies are compared as grey images this many pixels a side, at which resizing and compression leave no trace. */
const SIDE = 16;

const imageIds = (project: Project): number[] => [...imagesAmong(project, readContents(project).ids)];

async function nearDuplicates(project: Project, job: JobContext, ids: number[]): Promise<number[][]> {
  if (ids.length < 2) return [];
  const onProgress = (done: number): void => job.report({ stage: 'Looking for duplicates', done, total: ids.length });
  const grey = await renderItems(
    job,
    ids,
    (id) => readCopy(project, id),
    { rows: SIDE, cols: SIDE, channels: 1, resample: 'smooth' },
    onProgress,
  );
  const pairs = await withFitter(job, null, job.cores, (fitter) => fitter.call('nearPairs', { grey, size: SIDE * SIDE }));
  return mergeSets(pairs.map((pair) => pair.map((i) => ids[i])));
}

/** Every set of items that show one picture, exactly or nearly. */
export async function allDuplicates(project: Project, job: JobContext): Promise<number[][]> {
  const find = async (): Promise<Uint8Array> =>
    Buffer.from(
      JSON.stringify(mergeSets([...exactDuplicates(project), ...(await nearDuplicates(project, job, imageIds(project)))])),
    );
  return JSON.parse(asBuffer(await cached(project, 'duplicates', project.contents, find)).toString());
}

/** Among labelled items only. A near set that is a whole class shows a uniform class, not copies. */
export async function duplicatesForFolds(
  project: Project,
  job: JobContext,
  { ids, labels }: { ids: Int32Array; labels: Int32Array },
): Promise<number[][]> {
  const labelOf = new Map(
    range(ids.length)
      .filter((i) => labels[i] >= 0)
      .map((i) => [ids[i], labels[i]]),
  );
  const classes = groupBy(labelOf.keys(), (id) => labelOf.get(id));
  const swallowsClass = (set: number[]): boolean =>
    [...groupBy(set, (id) => labelOf.get(id))].some(
      ([label, members]) => members.length > 1 && members.length === classes.get(label)?.length,
    );
  const near = await nearDuplicates(
    project,
    job,
    imageIds(project).filter((id) => labelOf.has(id)),
  );
  return mergeSets([...exactDuplicates(project), ...near.filter((set) => !swallowsClass(set))]);
}
