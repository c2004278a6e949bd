import { type PointOptions, pointDataset } from '../features/points';
import { bufferOf, bytesOf } from '../formats/bytes';
import { cached } from '../store/project/caches';
import type { Project } from '../store/project/project';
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

/** Numbers that are slow to find. They are kept under `name` until `key` changes. */
export const keptValues = async (
  project: Project,
  name: string,
  key: string,
  find: () => Promise<Float32Array>,
): Promise<Float32Array> =>
  new Float32Array(bufferOf(await cached(project, name, key, async () => bytesOf(await find()))));
