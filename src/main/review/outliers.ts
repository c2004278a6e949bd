import type { ItemList } from '../../api/items';
import { concatenated, piecesOf, placesWhere } from '../../model/numeric/arrays';
import { lowestBy } from '../../model/numeric/order';
import { MOST_REFERENCE } from '../../model/review/outliers';
import { itemsKey } from '../features/matrices';
import { featurePoints, hasFeatures, imagePoints, pointDataset, reviewFeatures } from '../features/points';
import { IMAGES_AT_ONCE } from '../features/project-features';
import { readContents } from '../store/items/contents';
import { excludedIds } from '../store/items/items';
import type { Project } from '../store/project/project';
import { parallelMap, withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { keptValues } from './collection';

const NAME = 'outliers';

/** The first images stand for the collection, and the rest are set against them a piece at a time. */
async function scoresOfImages(project: Project, job: JobContext, ids: Int32Array): Promise<Float32Array> {
  const features = await reviewFeatures(project, job, ids, null);
  const reference = featurePoints(project, features, ids.subarray(0, MOST_REFERENCE), { kind: 'full' });
  const pieces = [null, ...piecesOf(ids.subarray(MOST_REFERENCE), IMAGES_AT_ONCE)];
  return keptValues(project, NAME, `${reference.key} ${itemsKey(project, ids)}`, async () => {
    const scores = await parallelMap(job, reference, pieces, async (fitter, piece, done) => {
      job.report({ stage: 'Looking for outliers', done, total: pieces.length });
      return fitter.call('outlierScores', piece && (await imagePoints(features, piece, { kind: 'full' })));
    });
    return concatenated(Float32Array, scores);
  });
}

async function scoresOfMatrices(project: Project, job: JobContext, ids: Int32Array): Promise<Float32Array> {
  const dataset = await pointDataset(project, job, ids);
  return keptValues(project, NAME, dataset.key, () =>
    withFitter(job, dataset, job.cores, (fitter) => fitter.call('outlierScores', null)),
  );
}

/** The items that are least like any others, strangest first. */
export async function outliers(project: Project, job: JobContext, count: number): Promise<ItemList> {
  const { ids } = readContents(project);
  if (ids.length === 0) return { ids: [] };
  const scores = await (hasFeatures(project) ? scoresOfImages : scoresOfMatrices)(project, job, ids);
  const excluded = new Set(excludedIds(project));
  const included = placesWhere(ids.length, (place) => !excluded.has(ids[place]));
  return { ids: lowestBy(included, (place) => -scores[place], count).map((place) => ids[place]) };
}
