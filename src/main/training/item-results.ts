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
import { concatenated } from '../../model/numeric/arrays';
import type { Folds, RunArrays } from '../store/runs/run-arrays';
import type { CrossValidation } from './cross-validation';
import type { FamilyFit } from './search';
import type { TrainingSet } from './training-set';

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
  folds: Folds;
}

export async function predictHeldOut(
  { whole, heldOut, companions }: FamilyFit,
  { calibration, heldOutScores }: CrossValidation,
  { ids, labels }: TrainingSet,
): Promise<HeldOutResults> {
  const heldOutPredicted = new Int32Array(labels.length).fill(-1);
  const heldOutRival = new Int32Array(labels.length).fill(-1);
  const heldOutConfidence = new Float32Array(labels.length);
  const heldOutDoubt = new Float32Array(labels.length);
  const heldOutDistance = new Float32Array(labels.length);
  const groups = whole.sample.mixture.classes;
  const parts = [heldOut, companions].flatMap((ofFolds) =>
    ofFolds.flatMap((scored, fold) => (scored ? { ...scored, fold, isLabelled: ofFolds === heldOut } : [])),
  );
  const foldIds = concatenated(
    Int32Array,
    parts.map(({ items }) => items.map((item) => ids[item])),
  );
  const folds = {
    ids: foldIds,
    probabilities: new Float32Array(foldIds.length * groups),
    numbers: concatenated(
      Int32Array,
      parts.map(({ items, fold }) => items.map(() => fold)),
    ),
  };
  let before = 0;
  for (const { fold, items, eachPiece, isLabelled } of parts) {
    await eachPiece((piece, first) => {
      const scores = heldOutScores(piece, fold);
      const probabilities = softmax(withOffsets(scores, calibration?.offsets));
      folds.probabilities.set(probabilities.values, (before + first) * groups);
      if (!isLabelled) return;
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
    before += items.length;
  }
  return { heldOutPredicted, heldOutConfidence, heldOutRival, heldOutDoubt, heldOutDistance, folds };
}
