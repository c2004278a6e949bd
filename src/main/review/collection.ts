import { type PointOptions, pointDataset } from '../features/points';
import { bufferOf, bytesOf } from '../store/bytes';
import { cached } from '../store/caches';
import { readContents } from '../store/contents';
import type { Project } from '../store/project';
import { type Fitter, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';

/** Runs a task in a fit process that holds these items as points. */
export const withCollection = async <Result>(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: PointOptions,
  task: (fitter: Fitter) => Promise<Result>,
): Promise<Result> => withFitter(job, await pointDataset(project, job, ids, options), job.cores, task);

/** Some numbers for every item, in the order of the returned ids. They are kept under `name` until the points change. */
export async function measureCollection(
  project: Project,
  job: JobContext,
  name: string,
  options: PointOptions,
  measure: (fitter: Fitter) => Promise<Float32Array>,
): Promise<{ ids: Int32Array; values: Float32Array }> {
  const { ids } = readContents(project);
  const dataset = await pointDataset(project, job, ids, options);
  const bytes = await cached(project, name, dataset.key, async () => bytesOf(await withFitter(job, dataset, job.cores, measure)));
  return { ids, values: new Float32Array(bufferOf(bytes)) };
}
