import { fitSettingsSchema } from '../../api/settings';
import { projectDescriptors } from '../features/built-in';
import { chooseRecipe, matrixRecipe, matrixShipment } from '../features/matrices';
import { copyShapes } from '../store/items';
import type { Project } from '../store/project';
import { type Fitter, withFitter } from '../workers/fit-pool';
import type { Work } from '../workers/job';

/** Runs a task in a fit process that holds these items as points: descriptors for images, values for matrices. */
export async function withCollection<Result>(
  project: Project,
  work: Work,
  ids: Int32Array,
  task: (fitter: Fitter) => Promise<Result>,
): Promise<Result> {
  const shapes = copyShapes(project);
  const shipment =
    chooseRecipe(shapes, undefined) === 'auto'
      ? (await projectDescriptors(project, work, ids)).shipment
      : matrixShipment(project, work, ids, shapes, matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({})));
  return withFitter(work, shipment, work.jobs, task);
}
