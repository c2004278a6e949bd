import { cutAt, type Ranking, rankingOf } from '../../src/model/evaluation/curves';
import { thresholdForPrecision, thresholdForRecall } from '../../src/model/evaluation/promises';
import { mean, range } from '../../src/model/numeric/arrays';
import type { Random } from '../../src/model/numeric/random';
import { logistic, logit } from '../../src/model/numeric/special/logistic';

export interface World {
  /** How common the class is. */
  share: number;
  /** Between its scores and the others', in standard deviations. */
  gap: number;
  /** The share of answers that are wrong. */
  noise?: number;
  /** Above 1, the model is surer than it should be. */
  sharpness?: number;
}

export function drawRanking(
  { share, gap, noise = 0, sharpness = 1 }: World,
  count: number,
  random: Random,
): Ranking {
  const isOfClass = range(count).map(() => random.uniform() < share);
  const scores = Float32Array.from(isOfClass, (is) =>
    logistic(sharpness * (logit(share) + gap * (random.normal() + (is ? gap : -gap) / 2))),
  );
  return rankingOf(scores, (item) => isOfClass[item] !== random.uniform() < noise);
}

/** Chooses a threshold on each of many samples, and judges it on a much larger one. */
export function tryPromise(
  samples: Ranking[],
  whole: Ranking,
  measure: 'precision' | 'recall',
  target: number,
): { given: number; broken: number; recall: number } {
  const choose = measure === 'recall' ? thresholdForRecall : thresholdForPrecision;
  const cuts = samples.flatMap((sample) => choose(sample, target) ?? []).map((from) => cutAt(whole, from));
  const members = whole.positives.length;
  const broken = cuts.filter(
    ({ hits, falseAlarms }) => hits < target * (measure === 'recall' ? members : hits + falseAlarms),
  );
  return {
    given: cuts.length / samples.length,
    broken: broken.length / samples.length,
    recall: mean(cuts.map(({ hits }) => hits / members)),
  };
}
