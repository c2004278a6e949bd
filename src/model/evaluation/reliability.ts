// Whether predictions are right as often as their confidences say.

import { range, sum } from '../numeric/arrays';
import { wilsonInterval } from './metrics';

const BINS = 10;

export interface ConfidenceBin {
  tested: number;
  /** The mean. */
  confidence: number;
  accuracy: number;
  interval: [number, number];
}

export interface Reliability extends ConfidenceBin {
  /** The expected calibration error: the mean gap between confidence and accuracy over the bins. */
  error: number;
  /** Ten of equal width, without the empty ones. */
  bins: ConfidenceBin[];
}

const binOf = (tested: number, confidences: number, right: number): ConfidenceBin => ({
  tested,
  confidence: confidences / tested,
  accuracy: right / tested,
  interval: wilsonInterval(right / tested, tested),
});

/** It needs at least one item. */
export function reliabilityOf<Item extends { confidence: number }>(
  items: Item[],
  isRight: (item: Item) => boolean,
): Reliability {
  const counts = new Float64Array(BINS);
  const confidences = new Float64Array(BINS);
  const right = new Float64Array(BINS);
  for (const item of items) {
    // A bin holds its upper edge, also where single precision has moved that a little.
    const bin = Math.max(0, Math.ceil(BINS * item.confidence - 1e-6) - 1);
    counts[bin]++;
    confidences[bin] += item.confidence;
    right[bin] += Number(isRight(item));
  }
  return {
    ...binOf(items.length, sum(confidences), sum(right)),
    error: sum(confidences.map((total, bin) => Math.abs(total - right[bin]))) / items.length,
    bins: range(BINS).flatMap((bin) =>
      counts[bin] > 0 ? binOf(counts[bin], confidences[bin], right[bin]) : [],
    ),
  };
}
