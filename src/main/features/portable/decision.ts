// From an item's scores to what is said of it, as in `model/classify/predictions.ts` and `threshold.ts`.
import type { ClassThreshold } from '../../../model/classify/threshold';
import type { Calibration } from '../../../model/evaluation/calibration';
import { LEAST_LEAD } from '../../../model/evaluation/correction';
import type { UnfamiliarLimit } from '../../../model/evaluation/unfamiliar';
import { range } from '../../../model/numeric/arrays';
import { type MixtureScores, NEVER } from './mixture';
import type { Shaped, Value } from './value';

export interface Scores extends MixtureScores {
  labels?: Value;
  distance?: Value;
}

/** The outputs for one item, by name. */
export type Answer = Record<string, Shaped>;

export const single = (value: Value): Shaped => ({ value: value.reshaped(), shape: [] });

export interface DecisionRule {
  classes: number;
  calibration: Calibration | null;
  unfamiliarBeyond?: UnfamiliarLimit;
  keptThreshold?: ClassThreshold;
}

function combined({ mixture, labels }: Scores, { calibration, classes }: DecisionRule): Value {
  if (!calibration) return mixture;
  const gaps = mixture.max().minus(mixture).over(calibration.softness).plus(1).log();
  const offsets = range(classes).map((c) => calibration.offsets?.[c] ?? 0);
  const scores = gaps.times(-calibration.mixture).plus(offsets);
  return labels ? scores.plus(labels.times(calibration.labels)) : scores;
}

/** As `withLogOdds`: the best class is as sure as its lead and its trust say, and the others stay behind it. */
function trusted(scores: Value, trust: number[]): Value {
  const classes = trust.length;
  const best = scores.argMax();
  const isBest = best.equals(range(classes));
  const rivals = scores.like(NEVER).where(isBest, scores);
  const logOdds = scores.max().minus(rivals.max()).plus(scores.floats(trust).at(best));
  const confidence = logOdds.apply('Sigmoid').atLeast(LEAST_LEAD / (LEAST_LEAD + classes - 1));
  const left = confidence.from(1);
  const even = left.over(classes - 1);
  const scaled = rivals.softmax().times(left);
  const runnerUp = scaled.max();
  const allowed = even.atLeast(confidence.over(LEAST_LEAD));
  const kept = allowed.minus(even).over(runnerUp.minus(even).orOne()).where(runnerUp.isAbove(allowed), 1);
  return confidence.where(isBest, even.plus(kept.times(scaled.minus(even))));
}

function byThreshold(probabilities: Value, classes: number, { groups, threshold }: ClassThreshold): Value {
  const isOwn = probabilities.floats(range(classes).map((c) => Number(groups.includes(c))));
  const isRefused = probabilities.times(isOwn).sum().isBelow(threshold);
  return probabilities.where(isOwn.equals(isRefused.as('float32').from(1)), -1).argMax();
}

function isUnfamiliar({ distance, typicality }: Scores, limit: UnfamiliarLimit = {}): Value {
  // A matrix with a missing value has no density here.
  const isUntypical = typicality
    .apply('IsNaN', [], {}, 'bool')
    .or(typicality.isBelow(limit.typicality ?? -Infinity));
  return distance ? isUntypical.or(distance.isAbove(limit.distance ?? Infinity)) : isUntypical;
}

export function answerOf(itemScores: Scores, rule: DecisionRule): Answer {
  const { classes, calibration, unfamiliarBeyond, keptThreshold } = rule;
  const scores = combined(itemScores, rule);
  const probabilities = calibration?.trust ? trusted(scores, calibration.trust) : scores.softmax();
  return {
    probabilities: { value: probabilities, shape: [classes] },
    unfamiliar: single(isUnfamiliar(itemScores, unfamiliarBeyond)),
    predicted: single(keptThreshold ? byThreshold(probabilities, classes, keptThreshold) : scores.argMax()),
  };
}
