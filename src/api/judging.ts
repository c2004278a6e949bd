// Where a run fails: one class against the rest, its confidences, accuracy by field, and two runs side by side.

import { z } from 'zod';
import type { Cut } from '../model/evaluation/curves';
import type { Reliability } from '../model/evaluation/reliability';
import type { Grouping, Interval } from './estimates';
import { id, index, name, reply, request } from './request';
import type { Warning } from './warnings';

/** A promise beyond this would need more answers than a project holds. */
export const HIGHEST_PROMISE = 0.99999;

export const aimSchema = z.object({
  measure: z.enum(['precision', 'recall']),
  target: z.number().gt(0).max(HIGHEST_PROMISE),
});
/** What a threshold is asked to promise. */
export type Aim = z.output<typeof aimSchema>;

/** A class by its place among the run's groups. A grade may take in all that are worse. */
const classChoiceSchema = z.object({ run: id, group: index, orWorse: z.boolean().optional() });
export type ClassChoice = z.output<typeof classChoiceSchema>;

/** A class, and a threshold or a promise. With neither, it is the kept threshold or a half. */
export const thresholdChoiceSchema = classChoiceSchema.extend({
  threshold: z.number().min(0).max(1).optional(),
  aim: aimSchema.optional(),
});
export type ThresholdChoice = z.output<typeof thresholdChoiceSchema>;

export interface Promised extends Aim {
  /** How many answers could bear on it. */
  tested: number;
  /** Where no threshold keeps it: about how many more spot checks are needed, or null if no number would do. */
  checksNeeded?: number | null;
}

/** Each figure is null where it does not exist, such as all those of a threshold where none keeps the promise. */
export interface VersusRest {
  class: string;
  /** How many tested items are of the class, and how many are not. */
  positives: number;
  negatives: number;
  auc: number | null;
  aucInterval: Interval | null;
  averagePrecision: number | null;
  threshold: number | null;
  hits: number | null;
  falseAlarms: number | null;
  precision: number | null;
  precisionInterval: Interval | null;
  recall: number | null;
  recallInterval: Interval | null;
  specificity: number | null;
  specificityInterval: Interval | null;
  promise?: Promised;
  warnings: Warning[];
}

export interface ClassCurves {
  /** The strictest first. */
  outline: Cut[];
  /** Of the histogram's bins, as log odds. */
  edges: number[];
  counts: Record<'positives' | 'negatives', number[]>;
}

export interface Slice {
  /** Null for the items that have no value. */
  group: string | null;
  tested: number;
  wrong: number;
  accuracy: number;
  interval: Interval;
  /** Worse than the other values together, by more than chance and by enough to matter. */
  isWorse: boolean;
}

export interface Slices {
  by: Grouping;
  /** The worst first, but those with very few tested items last. */
  slices: Slice[];
}

/** On the items that both runs were tested on. */
export interface RunComparison {
  run: number;
  against: number;
  tested: number;
  accuracy: number | null;
  otherAccuracy: number | null;
  /** How many `run` gets right and the other wrong, and the other way round. */
  fixed: number;
  broken: number;
  /** By McNemar's exact test. */
  p: number;
}

export const JUDGING_REQUESTS = {
  'scores.versusRest': request(thresholdChoiceSchema, reply<VersusRest>()),
  'scores.curves': request(classChoiceSchema, reply<ClassCurves>()),
  /** Null where nothing is tested. */
  'scores.calibration': request(z.object({ run: id }), reply<Reliability | null>()),
  'scores.slices': request(z.object({ run: id, by: name }), reply<Slices>()),
  'scores.compare': request(z.object({ run: id, against: id }), reply<RunComparison>()),
};
