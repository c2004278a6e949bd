import { z } from 'zod';
import type { Filter } from './items';
import type { Unit } from './nouns';
import type { Period } from './periods';
import { name, nothing, path, reply, request, run } from './request';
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
  /** What its figures count. Left out, they count images. */
  unit?: Unit;
  /** Null where the evidence supports no figure. */
  estimate: Estimate | null;
  /** Every item has an answer, so the figure is only for items that are yet to come. */
  isForNewItems?: boolean;
  /** When it is null, why, in a sentence. */
  noEstimate: string | null;
  /** How many spot checks there are of this run's predictions. */
  checks: number;

  warnings: Warning[];
  advice: string[];
}

/** A way to split the counts: by a field's values, or by the periods in which its dates fall. */
export interface Grouping {
  /** As `--by` takes it: `site`, or `date:month`. */
  key: string;
  field: string;
  period?: Period;
  /** Set where `field` names another question, whose final answers are the values. */
  question?: number;
}

export const MOST_GROUPINGS = 2;

export const groupingTitle = ({ field, period }: Grouping): string =>
  !period
    ? field
    : field === 'date'
      ? period === 'hour'
        ? 'hour of the day'
        : period
      : `${period} of ${field}`;

/** For the items that have no value too. */
export function groupTitle({ field, period }: Grouping, value: string): string {
  if (!value) return `No ${field}`;
  return period === 'hour' ? `${value}:00` : value;
}

export interface CountRow {
  /** The values of `groups`, joined by commas. Null when the items are counted all together. */
  group: string | null;
  /** By the key of each grouping, its value; '' for the items that have none. */
  groups: Record<string, string>;
  class: string;
  /** Items whose final answer is this class. */
  assigned: number;
  /** Items that truly are of this class, allowing for the run's mistakes. */
  estimate: number;
  interval: Interval;
  /** For tiles: the share of the group's area that is of this class, and the share that is assigned to it. */
  area?: { share: number; interval: Interval; assigned: number };
}

export interface ClassCounts {
  run: number | null;
  by: string | null;
  groupings: Grouping[];
  /** In the order of the rows, with the filters that find the items assigned to each. */
  classes: { name: string; colour: number; filters: Filter[] }[];
  /** What the items are. */
  unit: Unit;
  /** All that are not excluded. */
  items: number;
  excluded: number;
  checks: number;
  /** In the order of the rows. A group is known when a person gave the class of each of its items. */
  groups: { items: number; isKnown: boolean }[];
  /** Whether the groups' estimates add up to those of all items together, which small groups' need not. */
  addsUp: boolean;
  rows: CountRow[];
  warnings: Warning[];
}

export const groupOfRow = ({ groups, classes }: ClassCounts, row: number): ClassCounts['groups'][number] =>
  groups[Math.floor(row / classes.length)];

export const isAllKnown = ({ groups }: ClassCounts): boolean => groups.every(({ isKnown }) => isKnown);

/** Nothing shows how often the run is wrong, so each estimate is the number assigned, and its range says nothing. */
export const isUncorrected = ({ warnings }: ClassCounts): boolean =>
  warnings.some(({ code }) => code === 'uncorrected');

/** The keys of the groupings, in a list or joined by a comma. */
export const countsBy = z
  .union([name, z.array(name)])
  .nullable()
  .default(null);

export const COUNT_FIGURES = ['estimate', 'assigned'] as const;
export type CountFigure = (typeof COUNT_FIGURES)[number];

/** Without a run, the latest is used. */
const countsInput = z.object({ run, by: countsBy });

export const ESTIMATE_REQUESTS = {
  'estimates.counts': request(countsInput, reply<ClassCounts>()),
  'estimates.groupings': request(nothing, reply<Grouping[]>()),
  /** A chart where `out` ends in .svg, and otherwise CSV. */
  'estimates.saveCounts': request(
    countsInput.extend({
      out: path,
      forExcel: z.boolean().optional(),
      shares: z.boolean().default(false),
      figure: z.enum(COUNT_FIGURES).default('estimate'),
    }),
    reply<ClassCounts & { out: string }>(),
  ),
};
