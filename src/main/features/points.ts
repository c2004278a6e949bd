// Items as points, for the tools that compare them: features for images, and values for other matrices.
import { fitSettingsSchema } from '../../api/settings';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { type Dense, joinRows } from '../../model/numeric/dense';
import { copyShapes } from '../store/items';
import type { Project } from '../store/project';
import { type Dataset, withFitter } from '../workers/fit-pool';
import type { PointKind } from '../workers/fitter/feature-tasks';
import type { JobContext } from '../workers/job';
import { chooseRecipe, itemsKey, matrixDataset, matrixRecipe } from './matrices';
import { piecesOf, projectFeatures } from './project-features';

export interface PointOptions {
  /** By default, the set that suits the images without labels. */
  featureSet?: FeatureSetName;
  kind?: PointKind;
}

/** A point for each of `ids`. Its key differs whenever the points may, so it can key what is made from them. */
export async function pointDataset(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  { featureSet, kind = 'narrow' }: PointOptions = {},
): Promise<Dataset> {
  const shapes = copyShapes(project);
  if (chooseRecipe(shapes, undefined) !== 'auto')
    return matrixDataset(project, job, ids, shapes, matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({})));
  const features = await projectFeatures(project, job, ids);
  return {
    key: `points ${features.key} ${featureSet} ${kind} ${itemsKey(project, ids)}`,
    bytes: 0,
    async load(fitter) {
      const pieces: Dense[] = [];
      for (const piece of piecesOf(ids))
        pieces.push(await fitter.call('placeImages', { described: features.read(piece), featureSet, kind }));
      return { points: joinRows(pieces) };
    },
  };
}

/** Items × dimensions, in the order of `ids`. */
export const itemPoints = async (project: Project, job: JobContext, ids: Int32Array, options?: PointOptions): Promise<Dense> =>
  withFitter(job, await pointDataset(project, job, ids, options), job.cores, (fitter) => fitter.call('points', null));
