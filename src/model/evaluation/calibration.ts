// A mixture's posteriors are far too sure of themselves. These are turned into probabilities that come true as
// often as they say, by fitting two weights to predictions made out of fold.

import { type ClassScores, softmax } from '../mixture/class-scores';
import { argMax, bestBy, mean, range } from '../numeric/arrays';
import { COOLING_OF_BLEND, SOFTNESSES, SPREAD_OF_BLEND, TRUST_IN_BLEND, USUAL_BLEND } from '../tuning';

/** What is known about each item's class: the mixture's log joints and, under `auto`, the labels-only classifier's scores. */
export interface ScoreSources {
  mixture: ClassScores;
  labels?: ClassScores;
}

/** A class scores −mixture·log(1 + gap/softness) + labels·score, where gap is its log joint's distance from the best. */
export interface Calibration {
  softness: number;
  mixture: number;
  labels: number;
  /** For each class, what is added to that for how common the class is. */
  offsets?: number[];
  /** For each class. With these, the log odds that a prediction is right are its lead over the next class, plus its class's trust. */
  trust?: number[];
}

function softGaps({ classes, values }: ClassScores, softness: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += classes) {
    const top = values[start + argMax(values, start, classes)];
    for (let c = start; c < start + classes; c++) out[c] = -Math.log1p((top - values[c]) / softness);
  }
  return out;
}

/** Log probabilities, up to a constant for each item. With no calibration they are the mixture's own. */
export function combine(sources: ScoreSources, calibration: Calibration | null): ClassScores {
  if (!calibration) return sources.mixture;
  const fromLabels = sources.labels?.values;
  const values = softGaps(sources.mixture, calibration.softness).map(
    (gap, at) => calibration.mixture * gap + (fromLabels ? calibration.labels * fromLabels[at] : 0),
  );
  return withOffsets({ classes: sources.mixture.classes, values }, calibration.offsets);
}

export const withOffsets = ({ classes, values }: ClassScores, offsets?: number[]): ClassScores => ({
  classes,
  values: offsets ? values.map((value, at) => value + (offsets[at % classes] ?? 0)) : values,
});

export const probabilities = (sources: ScoreSources, calibration: Calibration | null): ClassScores =>
  softmax(combine(sources, calibration));

/** For a fit by names that has no labels to be calibrated on. It predicts the same classes as the usual blend. */
export function calibrationByTrust(trust: number[], isBlend: boolean): Calibration {
  const { softness, mixture, labels } = USUAL_BLEND;
  const factor = isBlend ? COOLING_OF_BLEND : 1;
  return { softness, mixture: factor * mixture, labels: factor * labels, trust };
}

/** Items × classes that the search looks at. Two weights need no more. */
const MAX_VALUES = 40_000;

/** Minimises over the logarithms of positive weights, by a compass search. */
function minimise(start: number[], loss: (weights: number[]) => number): { weights: number[]; loss: number } {
  let best = { weights: start, loss: loss(start) };
  for (let step = 1, moves = 0; step > 0.02 && moves < 200; moves++) {
    const trials = start.flatMap((_, axis) =>
      [step, -step].map((move) =>
        best.weights.map((weight, i) => (i === axis ? weight * Math.exp(move) : weight)),
      ),
    );
    const next = bestBy(
      trials.map((weights) => ({ weights, loss: loss(weights) })),
      (trial) => -trial.loss,
    );
    if (next.loss < best.loss) best = next;
    else step /= 2;
  }
  return best;
}

/** The best log score can leave the top class too sure, and that is the figure that people read. This cools it to match. */
function temperatureScaled(
  sources: ScoreSources,
  actual: ArrayLike<number>,
  items: number[],
  calibration: Calibration,
): Calibration {
  const { classes, values } = combine(sources, calibration);
  const rows = items.map((i) => values.subarray(i * classes, (i + 1) * classes));
  const best = rows.map((row) => argMax(row));
  const confidenceAt = (factor: number): number =>
    mean(
      rows.map(
        (row, i) => 1 / row.reduce((total, score) => total + Math.exp(factor * (score - row[best[i]])), 0),
      ),
    );
  const right = items.filter((item, i) => best[i] === actual[item]).length;
  const target = (right + TRUST_IN_BLEND * confidenceAt(1)) / (items.length + TRUST_IN_BLEND);
  let factor = 1;
  while (factor > 0.3 && confidenceAt(factor) > target) factor *= 0.97;
  return { ...calibration, mixture: factor * calibration.mixture, labels: factor * calibration.labels };
}

/** `actual` is the class of each item in `sources`, or −1 for one to leave out. */
export function calibrate(sources: ScoreSources, actual: ArrayLike<number>): Calibration {
  const { classes } = sources.mixture;
  const known = range(actual.length).filter((i) => actual[i] >= 0);
  const every = Math.ceil((known.length * classes) / MAX_VALUES);
  const items = known.filter((_, i) => i % every === 0);
  const fromLabels = sources.labels?.values;
  // As in Platt's method: n right answers in a row do not show that the next is certain.
  const doubt = 1 / (items.length + 2);
  const scores = new Float64Array(classes);

  const fits = (fromLabels ? [USUAL_BLEND.softness] : SOFTNESSES).map((softness) => {
    const gaps = softGaps(sources.mixture, softness);
    const start = fromLabels ? [USUAL_BLEND.mixture, USUAL_BLEND.labels] : [1];
    const { weights, loss } = minimise(start, ([mixture, labels]) => {
      let total =
        (Math.log(mixture / start[0]) ** 2 + (fromLabels ? Math.log(labels / start[1]) ** 2 : 0)) /
        (2 * SPREAD_OF_BLEND ** 2);
      for (const i of items) {
        const own = actual[i];
        let rival = -Infinity;
        for (let c = 0, at = i * classes; c < classes; c++, at++) {
          scores[c] = mixture * gaps[at] + (fromLabels ? labels * fromLabels[at] : 0);
          if (c !== own && scores[c] > rival) rival = scores[c];
        }
        const top = Math.max(rival, scores[own]);
        let odds = 0;
        for (let c = 0; c < classes; c++) odds += Math.exp(scores[c] - top);
        total += top + Math.log(odds) - (1 - doubt) * scores[own] - doubt * rival;
      }
      return total;
    });
    return { calibration: { softness, mixture: weights[0], labels: weights[1] ?? 0 }, loss };
  });
  return temperatureScaled(sources, actual, items, bestBy(fits, ({ loss }) => -loss).calibration);
}
