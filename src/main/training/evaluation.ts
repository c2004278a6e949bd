// Turns a finalist's evidence into calibrated predictions and a score.
import type { Evaluation } from '../../api/runs';
import { type Calibration, calibrate, combine, type Evidence, USUAL_BLEND } from '../../model/evaluation/calibration';
import { crossTable, matchColumns, scoreTable, wilsonInterval } from '../../model/evaluation/metrics';
import { bestClasses, type ClassScores } from '../../model/mixture/class-scores';
import { groupNames } from '../../model/mixture/plain-model';
import { range } from '../../model/numeric/arrays';
import type { ClassRow } from '../store/classes';
import type { Finalist } from './search';
import type { Fold, Supervision } from './training-set';

export interface Judgement {
  names: string[];
  calibration: Calibration | null;
  calibrated: boolean;
  /** Log probabilities up to a constant, for every item. */
  scores: ClassScores;
  /** The same for labelled items, from fits and weights that never saw their labels. */
  heldOut: { items: Int32Array; scores: ClassScores } | null;
  evaluation: Evaluation | null;
  /** Each item's row and column in the confusion matrix, or −1. */
  scoredActual: Int32Array;
  scoredPredicted: Int32Array;
}

const FEWEST_TO_CALIBRATE = 4;

function concatenate(parts: ClassScores[], classes: number): ClassScores {
  const values: number[] = [];
  for (const part of parts) {
    // A fold can lose an extra group, which then has no say in it.
    for (let start = 0; start < part.values.length; start += part.classes)
      for (let c = 0; c < classes; c++) values.push(c < part.classes ? part.values[start + c] : -1e9);
  }
  return { classes, values: Float64Array.from(values) };
}

function crossValidate(
  { itemScores, heldOut }: Finalist,
  folds: Fold[],
  labels: Int32Array,
): Pick<Judgement, 'calibration' | 'calibrated' | 'heldOut'> {
  const fallback = itemScores.labels ? USUAL_BLEND : null;
  if (heldOut.length === 0) return { calibration: fallback, calibrated: false, heldOut: null };
  const { classes } = itemScores.mixture;
  const items = Int32Array.from(folds.flatMap((fold) => [...fold.items]));
  const foldOf = folds.flatMap((fold, f) => Array.from(fold.items, () => f));
  const evidence: Evidence = {
    mixture: concatenate(
      heldOut.map(({ mixture }) => mixture),
      classes,
    ),
    labels:
      itemScores.labels &&
      concatenate(
        heldOut.flatMap((each) => each.labels ?? []),
        classes,
      ),
  };
  const calibrated = items.length >= FEWEST_TO_CALIBRATE;
  const without = (fold: number): Calibration | null =>
    calibrated
      ? calibrate(
          evidence,
          items.map((item, i) => (foldOf[i] === fold ? -1 : labels[item])),
        )
      : fallback;
  const calibration = without(-1);
  // A blend can change which class wins, so each fold is scored with weights from the others.
  const scores = concatenate(
    heldOut.map((each, fold) => combine(each, itemScores.labels ? without(fold) : calibration)),
    classes,
  );
  return { calibration, calibrated, heldOut: { items, scores } };
}

export function judge(finalist: Finalist, { trainingSet, truth }: Supervision, folds: Fold[], allClasses: ClassRow[]): Judgement {
  const clustering = trainingSet.classes.length === 0;
  const names = groupNames(
    trainingSet.classes.map(({ name }) => name),
    finalist.itemScores.mixture.classes,
  );
  const validation = crossValidate(finalist, folds, trainingSet.labels);
  const scores = combine(finalist.itemScores, validation.calibration);
  const scoredActual = new Int32Array(truth.length).fill(-1);
  const scoredPredicted = scoredActual.slice();

  const known = new Set(truth);
  const untrained = allClasses.filter(({ id }) => known.has(id) && !trainingSet.classes.some((taught) => taught.id === id));
  const actualClasses = [...trainingSet.classes, ...untrained];
  const classes = actualClasses.map(({ name }) => name);
  // Columns repeat the rows, so that the diagonal is what is right, and groups with no class follow.
  const columnOf = (group: number): number =>
    clustering || group < trainingSet.classes.length ? group : group + untrained.length;
  const predicted = clustering ? names : [...classes, ...names.slice(trainingSet.classes.length)];
  const on = truth.some((id) => id >= 0) ? 'truth' : 'cross-validation';
  if (on === 'truth') {
    const rows = new Map(actualClasses.map(({ id }, row) => [id, row]));
    bestClasses(scores).forEach((group, i) => {
      if (truth[i] >= 0) [scoredActual[i], scoredPredicted[i]] = [rows.get(truth[i]) as number, columnOf(group)];
    });
  } else if (validation.heldOut) {
    const { items } = validation.heldOut;
    bestClasses(validation.heldOut.scores).forEach((group, i) => {
      [scoredActual[items[i]], scoredPredicted[items[i]]] = [trainingSet.labels[items[i]], columnOf(group)];
    });
  }

  const scored = range(truth.length).filter((i) => scoredActual[i] >= 0);
  let evaluation: Evaluation | null = null;
  if (scored.length > 0) {
    const confusion = crossTable(
      scored.map((i) => scoredActual[i]),
      scored.map((i) => scoredPredicted[i]),
      classes.length,
      predicted.length,
    );
    const matches = clustering ? matchColumns(confusion) : range(classes.length);
    const figures = scoreTable(confusion, matches);
    evaluation = {
      on,
      ...figures,
      interval: wilsonInterval(figures.accuracy, figures.count),
      classes,
      predicted,
      confusion,
      matches,
    };
  }
  return { names, ...validation, scores, evaluation, scoredActual, scoredPredicted };
}
