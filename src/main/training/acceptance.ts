import type { AcceptancePoint } from '../../api/runs';
import { placesWhere } from '../../model/numeric/arrays';
import type { RunArrays } from '../store/runs/run-arrays';

/** Steps of two per cent are as fine as the slider on the curve needs. */
const CURVE_POINTS = 50;
/** A share of fewer scored items than this would jump about too much to read. */
const FEWEST_TO_MEASURE = 10;

/** Accuracy against the share accepted, most confident first. */
export function acceptanceCurve(arrays: RunArrays): AcceptancePoint[] {
  const { trainingLabels, confidence, heldOutConfidence, scoredActual, scoredPredicted } = arrays;
  const open = confidence
    .filter((_, i) => trainingLabels[i] < 0)
    .sort()
    .reverse();
  const scored = placesWhere(trainingLabels.length, (i) => scoredActual[i] >= 0)
    .map((i) => ({
      confidence: trainingLabels[i] < 0 ? confidence[i] : heldOutConfidence[i],
      right: scoredActual[i] === scoredPredicted[i],
    }))
    .sort((a, b) => b.confidence - a.confidence);
  const points: AcceptancePoint[] = [];
  let taken = 0;
  let total = 0;
  let checked = 0;
  let right = 0;
  for (let step = 1; step <= CURVE_POINTS && taken < open.length; step++) {
    const least = open[Math.ceil((step * open.length) / CURVE_POINTS) - 1];
    if (least === points.at(-1)?.confidence) continue;
    while (taken < open.length && open[taken] >= least) total += open[taken++];
    while (checked < scored.length && (scored[checked].confidence >= least || taken === open.length))
      right += Number(scored[checked++].right);
    points.push({
      confidence: least,
      share: taken / open.length,
      expected: total / taken,
      measured: checked >= FEWEST_TO_MEASURE ? right / checked : null,
    });
  }
  return points;
}
