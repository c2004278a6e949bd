import { fitSettingsSchema } from '../../api/settings';
import { projectDescriptors } from '../features/built-in';
import { chooseRecipe, matrixDataset, matrixRecipe } from '../features/matrices';
import { copyShapes } from '../store/items';
import type { Project } from '../store/project';
import { type Fitter, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';

/** Runs a task in a fit process that holds these items as points: descriptors for images, values for matrices. */
export async function withCollection<Result>(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  task: (fitter: Fitter) => Promise<Result>,
): Promise<Result> {
  const shapes = copyShapes(project);
  const dataset =
    chooseRecipe(shapes, undefined) === 'auto'
      ? (await projectDescriptors(project, job, ids)).dataset
      : matrixDataset(project, job, ids, shapes, matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({})));
  return withFitter(job, dataset, job.cores, task);
}
