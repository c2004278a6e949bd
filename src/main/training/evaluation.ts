// Turns a fit's class scores into calibrated predictions, and scores those.
import type { Evaluation } from '../../api/runs';
import type { Predictions } from '../../model/classify/predictions';
import { crossTable, matchColumns, scoreTable, wilsonInterval } from '../../model/evaluation/metrics';
import { groupNames } from '../../model/mixture/plain-model';
import { range } from '../../model/numeric/arrays';
import type { ClassRow } from '../store/answers/classes';
import { allowForShares, type CrossValidation, crossValidate } from './cross-validation';
import { type HeldOutResults, predictEveryItem, predictHeldOut } from './item-results';
import type { FamilyFit } from './search';
import type { Supervision } from './supervision';

export interface EvaluatedFit extends CrossValidation {
  names: string[];
  heldOut: HeldOutResults;
  /** Made already, where there was truth to score against. */
  predictions: Predictions | null;
  evaluation: Evaluation | null;
  /** Each item's row and column in the confusion matrix, or −1. */
  scoredActual: Int32Array;
  scoredPredicted: Int32Array;
}

export function evaluationOf(
  { scoredActual, scoredPredicted }: Pick<EvaluatedFit, 'scoredActual' | 'scoredPredicted'>,
  { on, classes, predicted }: Pick<Evaluation, 'on' | 'classes' | 'predicted'>,
  clustering: boolean,
): Evaluation | null {
  const isScored = (_: number, i: number): boolean => scoredActual[i] >= 0;
  const actual = scoredActual.filter(isScored);
  if (actual.length === 0) return null;
  const confusion = crossTable(actual, scoredPredicted.filter(isScored), classes.length, predicted.length);
  const matches = clustering ? matchColumns(confusion) : range(classes.length);
  const figures = scoreTable(confusion, matches);
  return {
    on,
    ...figures,
    interval: wilsonInterval(figures.accuracy, figures.count),
    classes,
    predicted,
    confusion,
    matches,
  };
}

/** Scores on the truth where there is any, and otherwise on the folds. */
export async function evaluate(
  familyFit: FamilyFit,
  { trainingSet, truth, labelsAlike }: Supervision,
  allClasses: ClassRow[],
): Promise<EvaluatedFit> {
  const trained = trainingSet.classes;
  const clustering = trained.length === 0;
  const names = groupNames(
    trained.map(({ name }) => name),
    familyFit.whole.sample.mixture.classes,
  );
  const plain = crossValidate(familyFit, trainingSet.labels);
  // Labels that are all alike differ from the other items whatever the shares.
  const validation = labelsAlike ? plain : allowForShares(plain, familyFit, trainingSet.labels);
  const heldOut = await predictHeldOut(familyFit, validation, trainingSet.labels);
  const scoredActual = new Int32Array(truth.length).fill(-1);
  const scoredPredicted = scoredActual.slice();

  const known = new Set(truth.filter((id) => id >= 0));
  const untrained = allClasses.filter(({ id }) => known.has(id) && !trained.some((each) => each.id === id));
  const actualClasses = [...trained, ...untrained];
  const classes = actualClasses.map(({ name }) => name);
  // Columns repeat the rows, so that the diagonal is what is right, and groups with no class follow.
  const columnOf = (group: number): number =>
    clustering || group < trained.length ? group : group + untrained.length;
  const predicted = clustering ? names : [...classes, ...names.slice(trained.length)];
  const on = known.size > 0 ? 'truth' : 'cross-validation';
  const predictions = on === 'truth' ? await predictEveryItem(familyFit, validation.calibration) : null;
  const rows = new Map(actualClasses.map(({ id }, row) => [id, row]));
  (predictions?.predicted ?? heldOut.heldOutPredicted).forEach((group, i) => {
    if (group < 0 || (predictions && truth[i] < 0)) return;
    scoredActual[i] = predictions ? (rows.get(truth[i]) as number) : trainingSet.labels[i];
    scoredPredicted[i] = columnOf(group);
  });
  const evaluation = evaluationOf({ scoredActual, scoredPredicted }, { on, classes, predicted }, clustering);
  return { names, ...validation, heldOut, predictions, evaluation, scoredActual, scoredPredicted };
}
