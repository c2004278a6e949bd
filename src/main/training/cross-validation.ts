// Calibrates a fit's class scores on its folds.
import type { AutoFit } from '../../model/classify/automatic';
import {
  type Calibration,
  calibrate,
  calibrationByTrust,
  combine,
  probabilities,
  type ScoreSources,
} from '../../model/evaluation/calibration';
import { shareOffsets } from '../../model/evaluation/class-shares';
import { type ClassScores, softmax } from '../../model/mixture/class-scores';
import { concatenated, placesWhere, sum } from '../../model/numeric/arrays';
import { USUAL_BLEND } from '../../model/tuning';
import type { ScoredItems } from './scored-items';
import type { FamilyFit } from './search';

export interface CrossValidation {
  calibration: Calibration | null;
  calibrated: boolean;
  /** A fold's items × classes: log probabilities up to a constant, by weights that never saw their labels. They have no offsets. */
  heldOutScores(scores: ScoreSources, fold: number): ClassScores;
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

/** The labels of the folds' samples, fold after fold. */
const sampledLabels = (heldOut: ScoredItems[], labels: Int32Array): Int32Array[] =>
  heldOut.map(({ items, sample }) => items.subarray(0, sample.component.length).map((item) => labels[item]));

/** `labels` has the class index of every item, or −1. */
export function crossValidate({ candidate, whole, heldOut }: FamilyFit, labels: Int32Array): CrossValidation {
  const { classes } = whole.sample.mixture;
  const isBlend = whole.sample.labels !== undefined;
  const { evidence } = candidate as Partial<AutoFit>;
  const actual = sampledLabels(heldOut, labels);
  const calibrated = sum(actual.map(({ length }) => length)) >= FEWEST_TO_CALIBRATE;
  const joined = (of: (sample: ScoreSources) => ClassScores | undefined): ClassScores =>
    concatenate(
      heldOut.flatMap(({ sample }) => of(sample) ?? []),
      classes,
    );
  const sources = {
    mixture: joined(({ mixture }) => mixture),
    labels: isBlend ? joined((sample) => sample.labels) : undefined,
  };
  function without(fold: number): Calibration | null {
    if (!calibrated && evidence) return calibrationByTrust(evidence.trust, isBlend);
    if (!calibrated) return isBlend ? USUAL_BLEND : null;
    return calibrate(
      sources,
      concatenated(
        Int32Array,
        actual.map((own, each) => (each === fold ? own.map(() => -1) : own)),
      ),
    );
  }
  const calibration = without(-1);
  // A blend can change which class wins, so each fold is scored with weights from the others.
  const ofFolds = heldOut.map((_, fold) => (isBlend ? without(fold) : calibration));
  return {
    calibration,
    calibrated,
    heldOutScores: (scores, fold) => concatenate([combine(scores, ofFolds[fold])], classes),
  };
}

/** Adds offsets for how common each class is among the unlabelled items. A mixture alone needs none, as it fitted its weights to them. */
export function allowForShares(
  validation: CrossValidation,
  { whole, heldOut }: FamilyFit,
  labels: Int32Array,
): CrossValidation {
  const { calibration, calibrated, heldOutScores } = validation;
  const { sample } = whole;
  if (!calibration || !calibrated || !sample.labels) return validation;
  const { classes, values } = probabilities(sample, calibration);
  const open = placesWhere(sample.component.length, (i) => labels[i] < 0);
  const offsets = shareOffsets(
    concatenate(
      open.map((i) => ({ classes, values: values.subarray(i * classes, (i + 1) * classes) })),
      classes,
    ),
    softmax(
      concatenate(
        heldOut.map((each, fold) => heldOutScores(each.sample, fold)),
        classes,
      ),
    ),
    concatenated(Int32Array, sampledLabels(heldOut, labels)),
  );
  return offsets ? { ...validation, calibration: { ...calibration, offsets } } : validation;
}
