import { type Calibration, combine } from '../evaluation/calibration';
import { withLogOdds } from '../evaluation/correction';
import { markUnfamiliar, type UnfamiliarLimit, unfamiliarity } from '../evaluation/unfamiliar';
import { bestClasses, type ClassScores, softmax } from '../mixture/class-scores';
import type { ItemScores } from './scoring';

/** What a model says of each item, whatever its label. */
export interface Predictions {
  /** A class index. */
  predicted: Int32Array;
  confidence: Float64Array;
  /** The log-density gap to the next class, which ranks where confidence saturates. */
  margin: Float32Array;
  /** The item's likeliest component, and its log density there. */
  component: Int32Array;
  typicality: Float32Array;
  /** Items × groups. */
  probabilities: Float32Array;
  /** Larger for an item that is less like every label, or 0 where the run did not measure it. */
  distance: Float32Array;
  /** 1 where that is larger than the labels' own distances allow. */
  unfamiliar: Uint8Array;
}

/** The best class other than `own`, and how far it scores above `own`. */
export function rivalOf(
  { classes, values }: ClassScores,
  item: number,
  own: number,
): { rival: number; lead: number } {
  const first = item * classes;
  let rival = -1;
  for (let c = 0; c < classes; c++)
    if (c !== own && (rival < 0 || values[first + c] > values[first + rival])) rival = c;
  return { rival, lead: rival < 0 ? -Infinity : values[first + rival] - values[first + own] };
}

export function predictionsOf(
  itemScores: ItemScores,
  calibration: Calibration | null,
  unfamiliarBeyond?: UnfamiliarLimit,
): Predictions {
  const scores = combine(itemScores, calibration);
  const predicted = bestClasses(scores);
  const margin = new Float32Array(predicted).map((best, item) => -rivalOf(scores, item, best).lead);
  const probabilities = softmax(scores).values;
  const trust = calibration?.trust;
  if (trust) {
    for (const [item, best] of predicted.entries()) {
      const row = probabilities.subarray(item * scores.classes, (item + 1) * scores.classes);
      row.set(withLogOdds(row, best, margin[item] + trust[best]));
    }
  }
  return {
    predicted,
    confidence: new Float64Array(predicted).map((best, item) => probabilities[item * scores.classes + best]),
    margin,
    component: itemScores.component,
    typicality: itemScores.typicality,
    probabilities: new Float32Array(probabilities),
    distance: unfamiliarity(itemScores),
    unfamiliar: markUnfamiliar(itemScores, unfamiliarBeyond),
  };
}

export const emptyPredictions = (items: number, groups: number): Predictions => ({
  predicted: new Int32Array(items),
  confidence: new Float64Array(items),
  margin: new Float32Array(items),
  component: new Int32Array(items),
  typicality: new Float32Array(items),
  probabilities: new Float32Array(items * groups),
  distance: new Float32Array(items),
  unfamiliar: new Uint8Array(items),
});

/** Copies the predictions for some items into `whole`, from its item `first`. */
export function writePredictions(whole: Predictions, first: number, part: Predictions): void {
  for (const name of Object.keys(part) as (keyof Predictions)[])
    whole[name].set(part[name], (first * whole[name].length) / whole.predicted.length);
}
