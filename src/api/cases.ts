// A case is the items that share one result: a patient, a well, a visit or a video.
import { z } from 'zod';
import { fieldSourceSchema } from './fields';
import { LIMITS } from './limits';
import { nounOf, type Unit } from './nouns';
import { id, index, name, nothing, reply, request } from './request';

import type { Warning } from './warnings';
import { counted, number } from './wording';

/** Every frame of a video has this field. */
export const VIDEO_FIELD = 'video';
/** What tables and exports call a case's name. */
export const CASE_COLUMN = 'case';
/** Most surveys by camera trap take frames further apart than this for separate visits. */
export const USUAL_GAP_SECONDS = 1800;
const SECONDS_IN_A_YEAR = 366 * 86_400;

export const caseRuleSchema = z.discriminatedUnion('kind', [
  /** An item with no value is a case of its own. */
  z.object({ kind: z.literal('field'), field: name.min(1) }),
  /** A longer gap than `seconds` begins a new visit. `within` is the field that tells the cameras apart. */
  z.object({
    kind: z.literal('events'),
    seconds: z.number().min(0).max(SECONDS_IN_A_YEAR),
    within: name.min(1).optional(),
  }),
]);
export type CaseRule = z.infer<typeof caseRuleSchema>;

export interface CaseSummary {
  rule: CaseRule;
  count: number;
  /**
   * For the open question, the id of the class that a case has unless one of its items shows another. Where it is null,
   * a case goes by the mean of its items.
   */
  background: number | null;
}

export interface CaseReport {
  /** Null where the project has no cases. */
  rule: CaseRule | null;
  background: string | null;
  cases: number;
  items: number;
  /** What its single items are called. */
  unit: Unit;
  /** How many items the largest case has. */
  largest: number;
  warnings: Warning[];
}

/** A rule that the project's items seem to call for. */
export interface CaseOffer {
  rule: CaseRule;
  /** A class whose name says that it shows nothing. */
  background: string | null;
  cases: number;
}

/** What a stack in the grid says of its case. */
export interface ItemCase {
  items: number;
  /** The item that shows best what the case is taken for. */
  cover: number;
}

export function caseNoun(rule: CaseRule): 'visit' | 'video' | 'case' {
  if (rule.kind === 'events') return 'visit';
  return rule.field === VIDEO_FIELD ? 'video' : 'case';
}

export const isOfCases = (unit?: Unit): boolean => unit === 'case' || unit === 'visit' || unit === 'video';

function gapText(seconds: number): string {
  if (seconds > 0 && seconds % 3600 === 0) return counted(seconds / 3600, 'hour');
  return seconds > 0 && seconds % 60 === 0 ? counted(seconds / 60, 'minute') : counted(seconds, 'second');
}

/** Which items belong together, as the subject of a sentence. */
export function caseRuleText(rule: CaseRule, unit?: Unit): string {
  if (rule.kind === 'field')
    return rule.field === VIDEO_FIELD
      ? 'the frames of one video'
      : `${nounOf(unit).many} with the same “${rule.field}”`;
  const camera = rule.within === undefined ? '' : ` with the same “${rule.within}”`;
  return `frames${camera} that are at most ${gapText(rule.seconds)} apart`;
}

export function caseReportText({ rule, background, cases, items, largest, unit }: CaseReport): string {
  const { one, many, count } = nounOf(unit);
  if (!rule) return `This project has no cases. Each ${one} stands alone.`;
  const noun = caseNoun(rule);
  const pooling =
    background === null
      ? `A ${noun} goes by the mean of its ${many}.`
      : `A ${noun} is “${background}” unless one of its ${many} clearly shows something else.`;
  return `${count(items)} ${items === 1 ? 'makes' : 'make'} ${counted(cases, noun)}, each of ${caseRuleText(rule, unit)}. The largest has ${number(largest)}. ${pooling}`;
}

/**
 * Beside the input of one of `REQUESTS_BY_CASE`. Where it is true and the project has cases, the request sees each case
 * as one item. That has the id of the case's first item, and the case's name for its path.
 */
export const BY_CASE = 'byCase';

export const REQUESTS_BY_CASE = [
  'app.state',
  'items.list',
  'items.get',
  'items.groups',
  'items.probabilities',
  'items.remove',
  'items.toggleExcluded',
  'review.sizes',
  'review.suggest',
  'labels.set',
  'labels.fix',
  'labels.confirm',
  'labels.exclude',
  'labels.accept',
  'labels.reveal',
  'labels.fromGroup',
  'answers.clear',
  'history.undo',
  'history.redo',
  'agreement.get',
  'agreement.disputed',
  'tags.counts',
  'tags.toggle',
  'tags.denyOthers',
  'runs.get',
  'runs.score',
  'runs.typical',
  'estimates.get',
  'estimates.counts',
  'estimates.saveCounts',
  'scores.versusRest',
  'scores.curves',
  'scores.calibration',
  'scores.slices',
  'scores.compare',
  'export.write',
] as const;

/** What a saved model remembers of its project's cases. */
export const savedCasesSchema = z.object({
  rule: caseRuleSchema,
  /** Places among the model's classes. Empty where a case goes by the mean of its items. */
  background: z.array(index).max(LIMITS.classes),
  bar: z.object({ gain: z.number().positive(), lengthCost: z.number().min(0), height: z.number() }),
  /** The patterns and the namings of folders that give the rule's field. */
  fieldFrom: z.array(fieldSourceSchema).max(100).default([]),
});
export type SavedCases = z.output<typeof savedCasesSchema>;

export const CASE_REQUESTS = {
  /** What is left out stays as it is, and null takes it away. The background is a class of the open question. */
  'cases.set': request(
    z.object({
      rule: caseRuleSchema.nullable().optional(),
      background: name.nullable().optional(),
      apply: z.boolean().default(true),
    }),
    reply<CaseReport>(),
  ),
  /** A rule, or a background for the present one. Null where the user has chosen or declined, or there is no sign of any. */
  'cases.offer': request(nothing, reply<CaseOffer | null>()),
  /** The case that this item is in, with its items in their order. */
  'cases.items': request(z.object({ id }), reply<{ name: string; ids: number[] }>()),
};
