// What a fit says of every item, and what its folds say of every label.
import {
  emptyPredictions,
  type Predictions,
  predictionsOf,
  rivalOf,
  writePredictions,
} from '../../model/classify/predictions';
import { type Calibration, withOffsets } from '../../model/evaluation/calibration';
import { unfamiliarity } from '../../model/evaluation/unfamiliar';
import { bestClasses, softmax } from '../../model/mixture/class-scores';
import type { RunArrays } from '../store/runs/run-arrays';
import type { CrossValidation } from './cross-validation';
import type { FamilyFit } from './search';

/** None is marked unfamiliar yet, because the limit for that comes from these results. */
export async function predictEveryItem(
  { whole }: FamilyFit,
  calibration: Calibration | null,
): Promise<Predictions> {
  const predictions = emptyPredictions(whole.items.length, whole.sample.mixture.classes);
  await whole.eachPiece((scores, first) =>
    writePredictions(predictions, first, predictionsOf(scores, calibration)),
  );
  return predictions;
}

export interface HeldOutResults
  extends Pick<RunArrays, 'heldOutPredicted' | 'heldOutConfidence' | 'heldOutRival' | 'heldOutDoubt'> {
  /** How unfamiliar the item is to the fit that did not see it. */
  heldOutDistance: Float32Array;
}

/** `labels` has the class index of every item, or −1. */
export async function predictHeldOut(
  { heldOut }: FamilyFit,
  { calibration, heldOutScores }: CrossValidation,
  labels: Int32Array,
): Promise<HeldOutResults> {
  const [heldOutPredicted, heldOutRival] = [0, 0].map(() => new Int32Array(labels.length).fill(-1));
  const [heldOutConfidence, heldOutDoubt, heldOutDistance] = [0, 0, 0].map(
    () => new Float32Array(labels.length),
  );
  for (const [fold, { items, eachPiece }] of heldOut.entries()) {
    await eachPiece((piece, first) => {
      const scores = heldOutScores(piece, fold);
      const probabilities = softmax(withOffsets(scores, calibration?.offsets));
      const distances = unfamiliarity(piece);
      bestClasses(probabilities).forEach((best, i) => {
        const item = items[first + i];
        // Whether a label is wrong is judged among the labels, where a rare class is not rare.
        const { rival, lead } = rivalOf(scores, i, labels[item]);
        heldOutRival[item] = rival;
        heldOutDoubt[item] = lead;
        heldOutPredicted[item] = best;
        heldOutConfidence[item] = probabilities.values[i * scores.classes + best];
        heldOutDistance[item] = distances[i];
      });
    });
  }
  return { heldOutPredicted, heldOutConfidence, heldOutRival, heldOutDoubt, heldOutDistance };
}
