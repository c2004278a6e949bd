import { z } from 'zod';
import { id, name, path, reply, request, run } from './request';
import type { Warning } from './warnings';

/** The ends of a 95% range. */
export type Interval = [low: number, high: number];

/** Among the unlabelled items, allowing for how common each class is. Null where there is nothing to divide by. */
export interface ClassEstimate {
  class: string;
  share: number;
  precision: number | null;
  precisionInterval: Interval | null;
  recall: number | null;
}

/** The accuracy to expect on the items that nobody had labelled when the run was made. */
export interface Estimate {
  accuracy: number;
  interval: Interval;
  /** The best kind of evidence of which there is enough. The others count too. */
  on: 'cross-validation' | 'spot-check' | 'truth';
  /** How many answers of each kind it rests on. */
  evidence: { labels: number; checks: number; truth: number };
  classes: ClassEstimate[];
}

/** How far a run can be trusted, given the checks and classes of today. */
export interface RunEstimate {
  /** Null where the evidence supports no figure. */
  estimate: Estimate | null;
  /** When it is null, why, in a sentence. */
  noEstimate: string | null;
  /** How many spot checks there are of this run's predictions. */
  checks: number;
  warnings: Warning[];
  advice: string[];
}

export interface CountRow {
  /** A value of the field; '' for the items that have none, and null when no field is asked for. */
  group: string | null;
  class: string;
  /** Items whose final answer is this class. */
  assigned: number;
  /** Items that truly are of this class, allowing for the run's mistakes. */
  estimate: number;
  interval: Interval;
}

export interface ClassCounts {
  run: number | null;
  by: string | null;
  /** All that are not excluded. */
  items: number;
  checks: number;
  rows: CountRow[];
  warnings: Warning[];
}

/** Without a run, the latest is used. */
const countsInput = z.object({ run, by: name.nullable().default(null) });

export const ESTIMATE_REQUESTS = {
  'estimates.get': request(z.object({ run: id }), reply<RunEstimate>()),
  'estimates.counts': request(countsInput, reply<ClassCounts>()),
  'estimates.saveCounts': request(countsInput.extend({ out: path }), reply<ClassCounts & { out: string }>()),
};
