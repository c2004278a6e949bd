import type { Predictions } from '../../model/classify/predictions';
import { markUnfamiliar, type UnfamiliarLimit, unfamiliarLimit } from '../../model/evaluation/unfamiliar';
import { placesWhere, sum } from '../../model/numeric/arrays';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { PointSource } from './grouping';
import type { HeldOutResults } from './item-results';
import type { FamilyFit } from './search';
import type { Supervision } from './supervision';

/** A region is looked for among this many unlabelled items, and only if this share of them is marked. */
const MOST_POINTS = 2000;
const LEAST_MARKED = 0.03;
const FEWEST_POINTS = 50;

/** A label's own distance serves, unless it has a twin in its group. Its own density never does: the mixture was fitted to it. */
export function findUnfamiliar(
  familyFit: FamilyFit,
  { trainingSet: { labels }, weight }: Supervision,
  predictions: Predictions,
  { heldOutPredicted, heldOutDistance }: HeldOutResults,
): { limit: UnfamiliarLimit | undefined; marks: Uint8Array } {
  const byDistance = familyFit.whole.sample.distance !== undefined;
  const servesItself = (i: number): boolean => byDistance && weight[i] === 1;
  const ofLabels = placesWhere(
    labels.length,
    (i) => labels[i] >= 0 && (servesItself(i) || heldOutPredicted[i] >= 0),
  ).map((i) => (servesItself(i) ? predictions.distance[i] : heldOutDistance[i]));
  const limit = unfamiliarLimit(ofLabels, byDistance);
  return { limit, marks: markUnfamiliar(predictions, limit) };
}

/** How many unfamiliar items lie together, when that is enough to be a class without labels. Else 0. */
export async function countUnfamiliarTogether(
  job: JobContext,
  { trainingSet: { ids, classes, labels }, labelled, labelsAlike, weight }: Supervision,
  { predicted, unfamiliar }: Predictions,
  pointsOf: PointSource,
): Promise<number> {
  const open = placesWhere(ids.length, (i) => labels[i] < 0 && !labelled[i]);
  const sample = new Int32Array(open.slice(0, MOST_POINTS));
  const marks = Uint8Array.from(sample, (i) => unfamiliar[i]);
  // Labels that are all alike leave most of every class unfamiliar.
  if (labelsAlike || sample.length < FEWEST_POINTS || sum(marks) < LEAST_MARKED * sample.length) return 0;
  const labelCounts = classes.map(() => 0);
  for (const i of placesWhere(ids.length, (i) => labels[i] >= 0)) labelCounts[labels[i]] += weight[i];
  const request = { marks, predicted: sample.map((i) => predicted[i]), labelCounts };
  const dataset = await pointsOf(sample.map((i) => ids[i]));
  const share = await withFitter(job, dataset, job.cores, (fitter) =>
    fitter.call('unlabelledRegion', request),
  );
  return Math.round(share * open.length);
}
