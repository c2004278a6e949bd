// Calibrates a family's best fit, and gives it the score by which the families are compared.

import type { RunGroup } from '../../api/runs';
import type { Evaluation } from '../../api/scores';
import type { Predictions } from '../../model/classify/predictions';
import { groupNames } from '../../model/mixture/plain-model';
import { placesWhere } from '../../model/numeric/arrays';
import { confusionOf } from '../scores/confusion';
import type { ClassRow } from '../store/answers/classes';
import { allowForShares, type CrossValidation, crossValidate } from './cross-validation';
import { type HeldOutResults, predictEveryItem, predictHeldOut } from './item-results';
import type { FamilyFit } from './search';
import type { Supervision } from './supervision';

export interface EvaluatedFit extends CrossValidation {
  groups: RunGroup[];
  heldOut: HeldOutResults;
  /** Made already, where there was truth to score against. */
  predictions: Predictions | null;
  evaluation: Evaluation | null;
}

/** Scores on the truth where there is any, and otherwise on the folds. */
export async function evaluate(
  familyFit: FamilyFit,
  { trainingSet, truth, labelsAlike }: Supervision,
  allClasses: ClassRow[],
): Promise<EvaluatedFit> {
  const { classes, labels } = trainingSet;
  const names = groupNames(
    classes.map(({ name }) => name),
    familyFit.whole.sample.mixture.classes,
  );
  const groups = names.map((name, group) => ({ name, classId: classes[group]?.id ?? null, size: 0 }));
  const plain = crossValidate(familyFit, labels);
  // Labels that are all alike differ from the other items whatever the shares.
  const validation = labelsAlike ? plain : allowForShares(plain, familyFit, labels);
  const heldOut = await predictHeldOut(familyFit, validation, trainingSet);
  const hasTruth = truth.some((id) => id >= 0);
  const predictions = hasTruth ? await predictEveryItem(familyFit, validation.calibration) : null;
  const { heldOutPredicted } = heldOut;
  const items = predictions
    ? placesWhere(truth.length, (i) => truth[i] >= 0).map((i) => ({
        actual: truth[i],
        group: predictions.predicted[i],
        evidence: 'truth' as const,
        isFolded: false,
      }))
    : placesWhere(labels.length, (i) => heldOutPredicted[i] >= 0).map((i) => ({
        actual: classes[labels[i]].id,
        group: heldOutPredicted[i],
        evidence: 'label' as const,
        isFolded: true,
      }));
  const evaluation = confusionOf(items, groups, allClasses, classes.length > 0)?.evaluation ?? null;
  return { groups, ...validation, heldOut, predictions, evaluation };
}
