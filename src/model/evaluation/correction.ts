// Moves a prediction's confidence to where the evidence puts it. The predicted class never changes.

import { argMax, clamp, mean, range, sum } from '../numeric/arrays';
import { logistic } from '../numeric/special/logistic';
import { PRIOR_OF_CORRECTION } from '../tuning';

/** The log odds that a prediction is right become `slope` times what they were, plus the predicted class's shift. */
export interface Correction {
  slope: number;
  shifts: number[];
}

/** A prediction that a person has judged, and that did not learn from their answer. */
export interface Check {
  /** A class index. */
  predicted: number;
  confidence: number;
  isRight: boolean;
}

/** A mixture's confidence often rounds to 1, and its further nines mean nothing. */
const SUREST = 0.999;
/** The predicted class keeps at least this multiple of any other's probability, so that rounding cannot tie them. */
export const LEAST_LEAD = 1.01;
const ROUNDS = 100;

function logOddsOf(confidence: number): number {
  const bounded = clamp(confidence, 1 - SUREST, SUREST);
  return Math.log(bounded / (1 - bounded));
}

/** It is never less than a guess among the classes would have. */
const confidenceAt = (logOdds: number, classes: number): number =>
  Math.max(logistic(logOdds), LEAST_LEAD / (LEAST_LEAD + classes - 1));

const correctedLogOdds = ({ slope, shifts }: Correction, predicted: number, confidence: number): number =>
  slope * logOddsOf(confidence) + shifts[predicted];

export const correctedConfidence = (correction: Correction, predicted: number, confidence: number): number =>
  confidenceAt(correctedLogOdds(correction, predicted, confidence), correction.shifts.length);

/** Of one item. */
export const correctedProbabilities = (
  correction: Correction,
  probabilities: ArrayLike<number>,
  predicted = argMax(probabilities),
): number[] =>
  withLogOdds(probabilities, predicted, correctedLogOdds(correction, predicted, probabilities[predicted]));

/**
 * One item's probabilities, with these log odds for its predicted class. The other classes keep their order, and are
 * evened out only as far as keeps them behind.
 */
export function withLogOdds(probabilities: ArrayLike<number>, predicted: number, logOdds: number): number[] {
  const confidence = confidenceAt(logOdds, probabilities.length);
  const left = 1 - confidence;
  const even = left / (probabilities.length - 1);
  const others = Array.from(probabilities, (probability, c) => (c === predicted ? 0 : probability));
  const total = sum(others);
  const scaled = others.map((probability) => (total > 0 ? left * (probability / total) : even));
  const runnerUp = scaled[argMax(scaled)];
  const allowed = Math.max(even, confidence / LEAST_LEAD);
  const kept = runnerUp > allowed ? (allowed - even) / (runnerUp - even) : 1;
  return scaled.map((probability, c) => (c === predicted ? confidence : even + kept * (probability - even)));
}

/** One coefficient of a logistic regression, with a normal prior around 0. It bears on the checks at `places`. */
interface Term {
  value: number;
  spread: number;
  places: number[];
  inputOf(place: number): number;
}

/** A Newton step for one term, cut short where the curve is too flat to trust. It updates the checks' `logOdds` too. */
function improve(term: Term, checks: Check[], logOdds: number[]): void {
  let gradient = -term.value / term.spread ** 2;
  let curvature = 1 / term.spread ** 2;
  for (const place of term.places) {
    const input = term.inputOf(place);
    const expected = logistic(logOdds[place]);
    gradient += input * (Number(checks[place].isRight) - expected);
    curvature += input ** 2 * expected * (1 - expected);
  }
  const step = clamp(gradient / curvature, -term.spread / 2, term.spread / 2);
  term.value += step;
  for (const place of term.places) logOdds[place] += step * term.inputOf(place);
}

/**
 * Logistic regression of being right on the confidence and the predicted class. Its prior is that nothing needs
 * correcting, so a few checks move the confidences only a little. Null where there are none.
 */
export function correctionFrom(checks: Check[], classes: number): Correction | null {
  if (checks.length === 0) return null;
  const before = checks.map(({ confidence }) => logOddsOf(confidence));
  const centre = mean(before);
  const everyPlace = range(checks.length);
  const shiftOf = (places: number[], spread: number): Term => ({
    value: 0,
    spread,
    places,
    inputOf: () => 1,
  });

  const common = shiftOf(everyPlace, PRIOR_OF_CORRECTION.shift);
  const ofClasses = range(classes).map(() => shiftOf([], PRIOR_OF_CORRECTION.classShift));
  for (const place of everyPlace) ofClasses[checks[place].predicted].places.push(place);
  const tilt: Term = {
    value: 0,
    spread: PRIOR_OF_CORRECTION.slope,
    places: everyPlace,
    inputOf: (place) => before[place] - centre,
  };

  const logOdds = before.slice();
  for (let round = 0; round < ROUNDS; round++)
    for (const term of [common, tilt, ...ofClasses]) improve(term, checks, logOdds);

  // Within a class, the surer of two predictions stays the surer.
  const slope = Math.max(PRIOR_OF_CORRECTION.leastSlope, 1 + tilt.value);
  return { slope, shifts: ofClasses.map(({ value }) => (1 - slope) * centre + common.value + value) };
}
