import { markUnfamiliar, type UnfamiliarLimit, unfamiliarity, unfamiliarLimit } from '../../model/evaluation/unfamiliar';
import { range, sum } from '../../model/numeric/arrays';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { PointSource } from './grouping';
import type { Finalist } from './search';
import type { Supervision } from './supervision';

export interface UnfamiliarItems {
  limit: UnfamiliarLimit | undefined;
  /** For each item. */
  distance: Float32Array;
  marks: Uint8Array;
  /** How many of them lie together, when that is enough to be a class without labels. Else 0. */
  together: number;
}

/** A region is looked for among this many unlabelled items, and only if this share of them is marked. */
const MOST_POINTS = 2000;
const LEAST_MARKED = 0.03;
const FEWEST_POINTS = 50;

/** A label's own distance serves, unless it has a twin in its group. Its own density never does: the mixture was fitted to it. */
function limitOf({ itemScores, heldOut }: Finalist, { trainingSet, folds, weight }: Supervision): UnfamiliarLimit | undefined {
  const inFolds = new Map(
    heldOut.flatMap((scores, fold) => Array.from(unfamiliarity(scores), (value, i) => [folds[fold].items[i], value] as const)),
  );
  const { distance } = itemScores;
  const ofLabels = range(weight.length)
    .filter((i) => trainingSet.labels[i] >= 0)
    .flatMap((i) => (distance && weight[i] === 1 ? distance[i] : (inFolds.get(i) ?? [])));
  return unfamiliarLimit(ofLabels, distance !== undefined);
}

export async function findUnfamiliar(
  job: JobContext,
  finalist: Finalist,
  supervision: Supervision,
  pointsOf: PointSource,
): Promise<UnfamiliarItems> {
  const { trainingSet, labelled, labelsAlike, weight } = supervision;
  const { ids, labels } = trainingSet;
  const limit = limitOf(finalist, supervision);
  const marks = markUnfamiliar(finalist.itemScores, limit);
  const found = { limit, distance: unfamiliarity(finalist.itemScores), marks, together: 0 };
  const open = ids.map((_, i) => i).filter((i) => labels[i] < 0 && !labelled[i]);
  const sample = open.slice(0, MOST_POINTS);
  const request = { marks: Uint8Array.from(sample, (i) => marks[i]), labelCount: sum(weight.filter((_, i) => labels[i] >= 0)) };
  // Labels that are all alike leave most of every class unfamiliar.
  if (labelsAlike || sample.length < FEWEST_POINTS || sum(request.marks) < LEAST_MARKED * sample.length) return found;
  const dataset = await pointsOf(sample.map((i) => ids[i]));
  const share = await withFitter(job, dataset, job.cores, (fitter) => fitter.call('unlabelledRegion', request));
  return { ...found, together: Math.round(share * open.length) };
}
