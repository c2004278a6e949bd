// Several questions about each image, and several people who answer them.

import { z } from 'zod';
import type { CrossTable } from '../model/evaluation/metrics';
import type { Account } from './accounts';
import { ROLES } from './labels';
import { nounOf, type Unit } from './nouns';
import { id, ids, name, nothing, path, reply, request } from './request';
import type { Warning } from './warnings';
import { counted, number, percent } from './wording';

export const UNNAMED_QUESTION = 'class';
export const UNNAMED_AUTHOR = 'me';
export const YES = 'yes';
export const NO = 'no';

export interface Question {
  id: number;
  name: string;
  isTag: boolean;
}

export interface PairAgreement {
  authors: [string, string];
  /** That both have answered. */
  items: number;
  agreement: number;
  kappa: number | null;
  /** Where the classes have an order: with quadratic weights, on the items to which both gave a grade. */
  weightedKappa?: number | null;
  /** Rows are the first author's answers, and columns the second's. */
  classes: string[];
  confusion: CrossTable;
}

export interface Agreement {
  pairs: PairAgreement[];
  /** The share of all pairs of answers that are the same, and Krippendorff's alpha. */
  agreement: number | null;
  alpha: number | null;
  /** That more than one person has answered, and those of them that are disputed and not yet settled. */
  items: number;
  unsettled: number;
  /** What the items are. */
  unit: Unit;
}

export const agreementText = ({ agreement, items, unit }: Agreement): string | null =>
  agreement === null
    ? null
    : `People agree with each other ${percent(agreement, 0)} of the time, on ${nounOf(unit).count(items)}.${agreement < 1 ? ' The model cannot be expected to do much better.' : ''}`;

/** By the ids of a colleague's questions and classes, the names that they take here. */
const renamesSchema = z.object({
  questions: z.record(z.string(), name).default({}),
  classes: z.record(z.string(), name).default({}),
});
export type Renames = z.infer<typeof renamesSchema>;

export interface Renaming {
  id: number;
  theirs: string;
  ours: string;
  isNew: boolean;
  /** The names that there are here to choose from. */
  choices: string[];
}

export interface MergeReport {
  /** The name that the other project's own answers get. */
  author: string;
  /** Without any such answers, that name is not needed. */
  hasOwnAnswers: boolean;
  /** What the items are called. */
  unit: Unit;
  matched: number;
  added: number;
  disagreements: number;
  questions: (Renaming & { isTag: boolean; classes: Renaming[] })[];
  warnings: Warning[];
  /** Everyone whose answers were added or replaced, with how many. */
  authors: { name: string; answers: number }[];
  /** The other project is a copy of the user's own, as they have said now or before. */
  isOwnCopy: boolean;
  /** Items that the other project excludes, and this one did not. */
  theirExclusions: number;
  /** Only in a preview: what the step would do to the answers. */
  account?: Account;
}

/** What clearing did, and what it left. */
export interface Cleared {
  /** Items that lost an answer, and those of them that lost a spot check. */
  cleared: number;
  checks: number;
  /** Items that still have a colleague's answer, and who those colleagues are. */
  left: number;
  colleagues: string[];
}

export const mergeText = ({ unit, matched, added, disagreements }: MergeReport): string =>
  `${nounOf(unit).count(matched)} ${matched === 1 ? 'is' : 'are'} in both projects, with ${counted(added, 'new answer')}. ${disagreements > 0 ? `People disagree on ${number(disagreements)}.` : 'Nobody disagrees.'}`;

export const QUESTION_REQUESTS = {
  /** Every later request is about this question: the one with this name, or the one that this run answers. */
  'questions.choose': request(z.object({ name: name.optional(), run: id.optional() }), reply()),
  /** Chooses it too. One that has the name already is chosen instead, and is the reply. */
  'questions.add': request(z.object({ name, isTag: z.boolean().default(false) }), reply<Question | null>()),
  'questions.rename': request(z.object({ id, name }), reply()),
  'questions.delete': request(z.object({ id }), reply()),
  /** For each tag, how many items have it from a person, and how many in all. */
  'tags.counts': request(nothing, reply<{ id: number; labelled: number; assigned: number }[]>()),
  /**
   * Takes away the answer that a list of this role shows. In an ordinary list that is the label, or else the spot check.
   * Colleagues' answers go only with `everyones`.
   */
  'answers.clear': request(
    z.object({
      ids,
      as: z.enum(ROLES).default('label'),
      ofAllTags: z.boolean().default(false),
      everyones: z.boolean().default(false),
    }),
    reply<Cleared>(),
  ),
  /** Where all of them are as `excluded` says already, it does the opposite. It replies with what they are now. */
  'items.toggleExcluded': request(z.object({ ids, excluded: z.boolean() }), reply<boolean>()),
  'tags.toggle': request(z.object({ tag: id, ids }), reply()),
  'tags.denyOthers': request(z.object({ ids }), reply()),
  'agreement.get': request(nothing, reply<Agreement>()),
  /** The questions that have disagreements to settle. */
  'agreement.disputed': request(nothing, reply<{ name: string; count: number }[]>()),
  /** Each has a class for each author. */
  'agreement.disagreements': request(nothing, reply<{ path: string; answers: Record<string, string> }[]>()),
  /** `author` names the other project's user, and `ownAuthor` this one's. */
  'project.merge': request(
    z.object({
      file: path,
      apply: z.boolean(),
      author: name.optional(),
      ownAuthor: name.optional(),
      /** Its user is this project's user, so its answers are no second opinion. */
      isOwnCopy: z.boolean().optional(),
      /** Also excludes what it excludes. */
      exclusions: z.boolean().default(false),
      renames: renamesSchema.default({ questions: {}, classes: {} }),
    }),
    reply<MergeReport>(),
  ),
};
