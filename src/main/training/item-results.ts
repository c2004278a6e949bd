import type { AcceptancePoint } from '../../api/runs';
import type { ItemScores } from '../../model/classify/scoring';
import { withOffsets } from '../../model/evaluation/calibration';
import { bestClasses, type ClassScores, softmax } from '../../model/mixture/class-scores';
import { argMax, range } from '../../model/numeric/arrays';
import type { RunArrays } from '../store/runs';
import type { EvaluatedFit } from './evaluation';
import type { Supervision } from './supervision';
import type { UnfamiliarItems } from './unfamiliar';

/** The best class other than `own`, and how far it scores above `own`. */
function rivalOf({ classes, values }: ClassScores, item: number, own: number): { rival: number; lead: number } {
  let [rival, score] = [-1, -Infinity];
  for (let c = 0; c < classes; c++)
    if (c !== own && values[item * classes + c] > score) [rival, score] = [c, values[item * classes + c]];
  return { rival, lead: score - values[item * classes + own] };
}

export function itemResults(
  { trainingSet: { ids, labels }, labelled, weight }: Supervision,
  { component, typicality }: ItemScores,
  { scores, heldOut, calibration, scoredActual, scoredPredicted }: EvaluatedFit,
  { distance, marks }: UnfamiliarItems,
): RunArrays {
  const predicted = bestClasses(scores);
  const probabilities = softmax(scores).values;
  const heldOutRival = new Int32Array(ids.length).fill(-1);
  const heldOutPredicted = heldOutRival.slice();
  const heldOutDoubt = new Float32Array(ids.length);
  const heldOutConfidence = new Float32Array(ids.length);
  if (heldOut) {
    const { classes, values } = softmax(withOffsets(heldOut.scores, calibration?.offsets));
    heldOut.items.forEach((item, i) => {
      // Whether a label is wrong is judged among the labels, where a rare class is not rare.
      const { rival, lead } = rivalOf(heldOut.scores, i, labels[item]);
      heldOutRival[item] = rival;
      heldOutPredicted[item] = argMax(values, i * classes, classes);
      heldOutConfidence[item] = values[i * classes + heldOutPredicted[item]];
      heldOutDoubt[item] = lead;
    });
  }
  return {
    ids,
    predicted,
    confidence: Float64Array.from(predicted, (best, i) => probabilities[i * scores.classes + best]),
    margin: Float32Array.from(predicted, (best, i) => -rivalOf(scores, i, best).lead),
    component,
    typicality,
    probabilities: Float32Array.from(probabilities),
    trainingLabels: labels,
    heldOutPredicted,
    heldOutRival,
    heldOutConfidence,
    heldOutDoubt,
    scoredActual,
    scoredPredicted,
    labelled,
    weight,
    distance,
    unfamiliar: marks,
  };
}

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
  const scored = range(trainingLabels.length)
    .filter((i) => scoredActual[i] >= 0)
    .map((i) => ({
      confidence: trainingLabels[i] < 0 ? confidence[i] : heldOutConfidence[i],
      right: scoredActual[i] === scoredPredicted[i],
    }))
    .sort((a, b) => b.confidence - a.confidence);
  const points: AcceptancePoint[] = [];
  let [taken, total, checked, right] = [0, 0, 0, 0];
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
