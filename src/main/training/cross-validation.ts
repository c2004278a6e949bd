// Calibrates a finalist's class scores on its folds.
import {
  type Calibration,
  calibrate,
  combine,
  probabilities,
  type ScoreSources,
  USUAL_BLEND,
} from '../../model/evaluation/calibration';
import { shareOffsets } from '../../model/evaluation/class-shares';
import { type ClassScores, softmax } from '../../model/mixture/class-scores';
import type { Finalist } from './search';
import type { Fold } from './training-set';

export interface CrossValidation {
  calibration: Calibration | null;
  calibrated: boolean;
  /** Labelled items × classes: log probabilities up to a constant, from fits and weights that never saw their labels. They have no offsets. */
  heldOut: { items: Int32Array; scores: ClassScores } | null;
}

/** Two weights cannot be learned from fewer labels than this. */
const FEWEST_TO_CALIBRATE = 4;
/** The score of a class that a fold's fit does not have: as good as impossible, but finite. */
const ABSENT = -1e9;

function concatenate(parts: ClassScores[], classes: number): ClassScores {
  const values: number[] = [];
  for (const part of parts) {
    for (let start = 0; start < part.values.length; start += part.classes)
      for (let c = 0; c < classes; c++) values.push(c < part.classes ? part.values[start + c] : ABSENT);
  }
  return { classes, values: Float64Array.from(values) };
}

/** `labels` has the class index of every item, or −1. */
export function crossValidate(
  { itemScores, heldOut }: Pick<Finalist, 'itemScores' | 'heldOut'>,
  folds: Fold[],
  labels: Int32Array,
): CrossValidation {
  const fallback = itemScores.labels ? USUAL_BLEND : null;
  if (heldOut.length === 0) return { calibration: fallback, calibrated: false, heldOut: null };
  const { classes } = itemScores.mixture;
  const items = Int32Array.from(folds.flatMap((fold) => [...fold.items]));
  const foldOf = folds.flatMap((fold, f) => Array.from(fold.items, () => f));
  const sources: ScoreSources = {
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
          sources,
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

/** The shares are fitted to this many unlabelled items at most, and to this many of their probabilities. */
const [MOST_ITEMS, MOST_VALUES] = [10_000, 1e6];

/**
 * Adds offsets for how common each class is among the unlabelled items. A mixture on its own needs none, as it fitted its
 * weights to them. Any first part of the items is a fair sample.
 */
export function allowForShares(validation: CrossValidation, itemScores: ScoreSources, labels: Int32Array): CrossValidation {
  const { calibration, calibrated, heldOut } = validation;
  if (!calibration || !calibrated || !heldOut || !itemScores.labels) return validation;
  const { classes } = itemScores.mixture;
  const open = labels
    .map((_, i) => i)
    .filter((i) => labels[i] < 0)
    .slice(0, Math.min(MOST_ITEMS, MOST_VALUES / classes));
  const rowsOf = ({ values }: ClassScores): ClassScores => ({
    classes,
    values: new Float64Array(open.length * classes).map(
      (_, at) => values[open[Math.floor(at / classes)] * classes + (at % classes)],
    ),
  });
  const offsets = shareOffsets(
    probabilities({ mixture: rowsOf(itemScores.mixture), labels: rowsOf(itemScores.labels) }, calibration),
    softmax(heldOut.scores),
    heldOut.items.map((i) => labels[i]),
  );
  return offsets ? { ...validation, calibration: { ...calibration, offsets } } : validation;
}
