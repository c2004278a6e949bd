// The automatic recipe's scores, as `scoreImages` in `model/classify/automatic.ts` gives them.
import type { AutoModel } from '../../../model/classify/automatic';
import type { Names } from '../../../model/classify/names';
import { MOST_COPIES } from '../../../model/classify/scoring';
import { type Dense, transposed } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { SAME_POINT } from '../../../model/numeric/neighbours';
import { PRIOR_POWER } from '../../../model/tuning';
import type { Scores } from './decision';
import {
  narrowed,
  narrowlyJoined,
  nearestDirections,
  type SetScores,
  squaredDistances,
  widelyJoined,
} from './feature-sets';
import { logSumOf, mixtureScores } from './mixture';
import type { Value } from './value';

function logPriorsOf(embedding: Value, { texts, offsets, weight }: Names): Value {
  const logits = embedding
    .unit()
    .dot(embedding.matrix(transposed(texts)))
    .plus(offsets);
  return logits.minus(logSumOf(logits)).times(PRIOR_POWER * weight);
}

function distanceToLabels(point: Value, labelled: Dense): Value {
  const distances = nearestDirections(point, labelled, 1 + MOST_COPIES).values;
  const isOther = distances.isAbove(SAME_POINT);
  return distances.where(isOther, 0).at(isOther.as('float32').argMax()).sqrt();
}

/** `sets` has an entry for each of the model's shares. `embedding` is the image's place among texts, where it has names. */
export function automaticScores(
  engine: Engine,
  sets: SetScores[],
  embedding: Value | undefined,
  { shares, mixture, ridge, landmarks, names }: AutoModel,
): Scores {
  const [main] = sets;
  const scores = names
    ? mixtureScores(
        engine,
        narrowlyJoined(sets, shares, mixture.cols),
        mixture,
        logPriorsOf(embedding as Value, names),
      )
    : mixtureScores(engine, narrowed(main, mixture.cols), mixture);
  if (!ridge) return scores;
  const wide = widelyJoined(sets, shares);
  const labels = squaredDistances(wide, ridge.support)
    .times(-ridge.gamma)
    .exp()
    .dot(wide.matrix(ridge.weights));
  if (landmarks) return { ...scores, labels, distance: distanceToLabels(main.forClusters(), landmarks) };
  return { ...scores, labels, distance: names ? undefined : distanceToLabels(wide, ridge.support) };
}
