// How a run does against today's answers. None of this is stored with the run.

import type { GradeScores } from '../model/evaluation/grades';
import type { CrossTable, Scores } from '../model/evaluation/metrics';
import type { Estimate, RunEstimate } from './estimates';

/** Why an item's answer can test a run: it was drawn at random, it was withheld, or it is an ordinary label. */
export type Evidence = 'check' | 'truth' | 'label';

/** Plain shares of the tested items. */
export interface Evaluation extends Scores {
  /** `truth` where no answer in it is a label that the run learned from. */
  on: 'truth' | 'cross-validation';
  /** How many answers of each kind it holds. A score from an earlier release does not say. */
  evidence?: Estimate['evidence'];
  /** Set where a run of an earlier release keeps the score that it had: when that was made. */
  scoredAt?: string;
  /** Names for the rows of `confusion`, which are the actual classes. */
  classes: string[];
  /** Names for its columns. They begin as `classes` does, except when clustering. */
  predicted: string[];
  confusion: CrossTable;
  /** For each row, the column that counts as right, or −1. */
  matches: number[];
  /** 95% bounds on `accuracy`. */
  interval: [number, number];
  /** These three are there where the classes have an order. The kappa has quadratic weights. */
  weightedKappa?: number | null;
  withinOne?: number | null;
  /** They rest on `count` tests, whose answer and prediction are both grades. */
  graded?: Omit<GradeScores, 'weightedKappa' | 'withinOne'> & { order: string[] };
}

/** Of the items with no label, the share at or above a confidence, and the accuracy to expect among them. */
export interface AcceptancePoint {
  confidence: number;
  share: number;
  expected: number;
  /** Among scored items at or above the same confidence, where there are enough. */
  measured: number | null;
}

export interface RunScore extends RunEstimate {
  /** How many items are fair to test it on. */
  tested: number;
  evaluation: Evaluation | null;
  /** Empty unless its confidences are calibrated. */
  acceptance: AcceptancePoint[];
  /** The plain share of the truth and the checks that it gets right. */
  spotScore: Pick<Evaluation, 'count' | 'accuracy' | 'interval'> | null;
}
