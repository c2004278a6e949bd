// A threshold from good parts alone. Each was scored without itself, so a new good part is as likely to take any
// rank among them, and passes the k-th largest of n with a chance of k / (n + 1).

import gammaln from '@stdlib/math-base-special-gammaln';
import type { Predictions } from '../classify/predictions';
import { exactInterval } from '../evaluation/exact-tests';
import { median, range, sum } from '../numeric/arrays';
import { logistic } from '../numeric/special/logistic';

export interface AlarmRule {
  /** An image raises an alarm when its anomaly is above this. */
  threshold: number;
  /** The share of good parts that can be promised to do so, at most. */
  falseAlarms: number;
  /** One for each good part, or group of them, the largest first. */
  goodScores: number[];
}

export const USUAL_FALSE_ALARMS = 0.05;
const ROUNDING = 1e-9;

export const falseAlarmsAt = (goodScores: number[], threshold: number): number =>
  (1 + goodScores.filter((score) => score > threshold).length) / (goodScores.length + 1);

/** The promise is an average over sets of good parts. This is the 95% range of the rate that this one threshold has. */
export const falseAlarmRange = (goodScores: number[], threshold: number): [number, number] =>
  exactInterval(goodScores.filter((score) => score > threshold).length, goodScores.length);

export const goodPartsFor = (falseAlarms: number): number => Math.ceil(1 / falseAlarms - ROUNDING) - 1;

/** A threshold that is given stands. With too few good parts for the rate, it is the strangest one's score. */
export function alarmRule(scores: number[], asked: { falseAlarms?: number; threshold?: number }): AlarmRule {
  const goodScores = [...scores].sort((a, b) => b - a);
  const rank = Math.floor((asked.falseAlarms ?? USUAL_FALSE_ALARMS) * (scores.length + 1) + ROUNDING);
  const threshold = asked.threshold ?? goodScores[Math.min(scores.length, Math.max(1, rank)) - 1];
  return { threshold, falseAlarms: falseAlarmsAt(goodScores, threshold), goodScores };
}

/** The unit in which an anomaly's distance from the threshold is measured. */
export function spreadOf(goodScores: number[]): number {
  const middle = median(goodScores);
  return Math.max(
    median(goodScores.map((score) => Math.abs(score - middle))),
    0.05 * Math.abs(middle),
    ROUNDING,
  );
}

/** Group 0 is the good class and group 1 the unusual. The probabilities only order the images, and are not calibrated. */
export function inspectionPredictions(
  anomalies: Float32Array,
  { threshold, goodScores }: AlarmRule,
): Predictions {
  const spread = spreadOf(goodScores);
  const predicted = Int32Array.from(anomalies, (anomaly) => Number(anomaly > threshold));
  const margin = anomalies.map((anomaly) => Math.abs(anomaly - threshold) / spread);
  const confidence = Float64Array.from(margin, logistic);
  return {
    predicted,
    confidence,
    margin,
    component: new Int32Array(anomalies.length),
    typicality: anomalies.map((anomaly) => -anomaly),
    probabilities: new Float32Array(2 * anomalies.length).map((_, at) =>
      at % 2 === predicted[at >> 1] ? confidence[at >> 1] : 1 - confidence[at >> 1],
    ),
    distance: anomalies,
    unfamiliar: Uint8Array.from(predicted),
  };
}

const logBeta = (a: number, b: number): number => gammaln(a) + gammaln(b) - gammaln(a + b);

/** The chance of at least so many alarms among good parts. The true rate of a threshold is itself a draw from a beta distribution. */
export function chanceOfAlarms(
  alarms: number,
  images: number,
  { falseAlarms, goodScores }: AlarmRule,
): number {
  const [a, b] = [falseAlarms, 1 - falseAlarms].map((share) => share * (goodScores.length + 1));
  if (b <= 0) return 1;
  const chanceOf = (k: number): number =>
    Math.exp(logBeta(k + a, images - k + b) - logBeta(a, b) - logBeta(k + 1, images - k + 1)) / (images + 1);
  return sum(range(images - alarms + 1).map((more) => chanceOf(alarms + more)));
}

/** Twice the promise, and more than one sound batch in a hundred would raise. */
export const areManyAlarms = (alarms: number, images: number, rule: AlarmRule): boolean =>
  alarms > 2 * rule.falseAlarms * images && chanceOfAlarms(alarms, images, rule) < 0.01;
