// "This visit has a heron" does not say which frame shows it. A fit learns from one item of such a case: its witness.

import { placesWhere } from '../../model/numeric/arrays';

import { placesIn } from '../store/items/contents';
import { withFitter } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import type { PointSource } from './grouping';
import type { Sighting } from './sightings';
import type { Answers } from './training-set';

/** The cost grows as candidates × others. */
const CANDIDATES_AT_ONCE = 10_000;
const MOST_LABELS_COMPARED = 3000;

function* inBatches(sightings: Sighting[]): Generator<Sighting[]> {
  let batch: Sighting[] = [];
  let size = 0;
  for (const sighting of sightings) {
    batch.push(sighting);
    size += sighting.candidates.length;
    if (size < CANDIDATES_AT_ONCE) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  if (batch.length > 0) yield batch;
}

/** Moves each sighting's label to the candidate that is least like anything known to lack the class. */
export async function withWitnesses(
  job: JobContext,
  answers: Answers,
  pointsOf: PointSource,
): Promise<Answers> {
  const { ids, sightings = [] } = answers;
  if (sightings.length === 0) return answers;
  const placeOf = placesIn(ids);
  const training = answers.training.slice();
  const person = answers.person.slice();
  for (const { candidates } of sightings) {
    training[placeOf(candidates[0])] = -1;
    person[placeOf(candidates[0])] = -1;
  }
  const labelled = placesWhere(ids.length, (i) => training[i] >= 0, MOST_LABELS_COMPARED);
  const labels = labelled.map((i) => training[i]);
  for (const batch of inBatches(sightings)) {
    const candidates = batch.flatMap((each) => each.candidates);
    const dataset = await pointsOf(Int32Array.from([...candidates, ...labelled.map((i) => ids[i])]));
    const request = {
      classes: Int32Array.from([
        ...batch.flatMap((each) => each.candidates.map(() => each.classId)),
        ...labels,
      ]),
      sizes: batch.map((each) => each.candidates.length),
    };
    const picks = await withFitter(job, dataset, job.cores, (fitter) => fitter.call('witnesses', request));
    for (const [i, { classId, candidates, isPersons }] of batch.entries()) {
      const place = placeOf(candidates[picks[i]]);
      training[place] = classId;
      if (isPersons) person[place] = classId;
    }
  }
  return { ...answers, training, person };
}
