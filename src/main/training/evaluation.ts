// Turns a finalist's class scores into calibrated predictions, and scores those.
import type { Evaluation } from '../../api/runs';
import { combine, withOffsets } from '../../model/evaluation/calibration';
import { crossTable, matchColumns, scoreTable, wilsonInterval } from '../../model/evaluation/metrics';
import { bestClasses, type ClassScores } from '../../model/mixture/class-scores';
import { groupNames } from '../../model/mixture/plain-model';
import { range } from '../../model/numeric/arrays';
import type { ClassRow } from '../store/classes';
import { allowForShares, type CrossValidation, crossValidate } from './cross-validation';
import type { Finalist } from './search';
import type { Supervision } from './supervision';

export interface EvaluatedFit extends CrossValidation {
  names: string[];
  /** Items × groups: log probabilities up to a constant. */
  scores: ClassScores;
  evaluation: Evaluation | null;
  /** Each item's row and column in the confusion matrix, or −1. */
  scoredActual: Int32Array;
  scoredPredicted: Int32Array;
}

function evaluationOf(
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
  return { on, ...figures, interval: wilsonInterval(figures.accuracy, figures.count), classes, predicted, confusion, matches };
}

/** Scores on the truth where there is any, and otherwise on the folds. */
export function evaluate(
  finalist: Pick<Finalist, 'itemScores' | 'heldOut'>,
  { trainingSet, folds, truth, labelsAlike }: Pick<Supervision, 'trainingSet' | 'folds' | 'truth' | 'labelsAlike'>,
  allClasses: ClassRow[],
): EvaluatedFit {
  const trained = trainingSet.classes;
  const clustering = trained.length === 0;
  const names = groupNames(
    trained.map(({ name }) => name),
    finalist.itemScores.mixture.classes,
  );
  const plain = crossValidate(finalist, folds, trainingSet.labels);
  // Labels that are all alike differ from the other items whatever the shares.
  const validation = labelsAlike ? plain : allowForShares(plain, finalist.itemScores, trainingSet.labels);
  const scores = combine(finalist.itemScores, validation.calibration);
  const scoredActual = new Int32Array(truth.length).fill(-1);
  const scoredPredicted = scoredActual.slice();

  const known = new Set(truth);
  const untrained = allClasses.filter(({ id }) => known.has(id) && !trained.some((each) => each.id === id));
  const actualClasses = [...trained, ...untrained];
  const classes = actualClasses.map(({ name }) => name);
  // Columns repeat the rows, so that the diagonal is what is right, and groups with no class follow.
  const columnOf = (group: number): number => (clustering || group < trained.length ? group : group + untrained.length);
  const predicted = clustering ? names : [...classes, ...names.slice(trained.length)];
  const on = truth.some((id) => id >= 0) ? 'truth' : 'cross-validation';
  if (on === 'truth') {
    const rows = new Map(actualClasses.map(({ id }, row) => [id, row]));
    bestClasses(scores).forEach((group, i) => {
      if (truth[i] >= 0) [scoredActual[i], scoredPredicted[i]] = [rows.get(truth[i]) as number, columnOf(group)];
    });
  } else if (validation.heldOut) {
    const { items } = validation.heldOut;
    bestClasses(withOffsets(validation.heldOut.scores, validation.calibration?.offsets)).forEach((group, i) => {
      [scoredActual[items[i]], scoredPredicted[items[i]]] = [trainingSet.labels[items[i]], columnOf(group)];
    });
  }
  const evaluation = evaluationOf({ scoredActual, scoredPredicted }, { on, classes, predicted }, clustering);
  return { names, ...validation, scores, evaluation, scoredActual, scoredPredicted };
}
