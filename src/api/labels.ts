import { z } from 'zod';
import { LIMITS } from './limits';
import { id, ids, index, name, nothing, reply, request, run } from './request';
import type { Warning } from './warnings';
import type { WeakSpot } from './weak-spots';

/** What a person may give an item's class as. */
export const ROLES = ['label', 'truth', 'check'] as const;
export type Role = (typeof ROLES)[number];

/** Who gave an item its label. A person's trains and is cross-validated, a cluster's only trains, and an accepted one does neither. */
export const LABEL_SOURCES = ['person', 'accepted', 'cluster'] as const;
export type LabelSource = (typeof LABEL_SOURCES)[number];

/** Truth was withheld by the user. A check is an answer to a random spot check. Neither trains. */
export const TRUTH_SOURCES = ['truth', 'check'] as const;
export type TruthSource = (typeof TRUTH_SOURCES)[number];

/** Where an item's final answer comes from. Truth is never one: it must stay comparable with the prediction. */
export type AnswerSource = LabelSource | 'check' | 'predicted';

export interface Audit {
  /** Worst first. `evidence` is set where the answer is withheld truth or a spot check. */
  suspectLabels: { path: string; label: string; suggested: string; evidence?: Exclude<Role, 'label'> }[];
  /** Test images that show a labelled picture. */
  copiesInTest: { path: string; copyOf: string; isExact: boolean }[];
  outliers: { path: string }[];
  duplicates: string[][];
  warnings: Warning[];
}

export const REVIEW_REQUESTS = {
  'review.suggest': request(
    z.object({ count: id.max(10_000), spotCheck: z.boolean().default(false) }),
    reply<{ items: { path: string; reason: string; case?: string }[] }>(),
  ),
  /** Best first. A score is the cosine between the words and the image. */
  'review.search': request(
    z.object({ text: name, count: id.max(LIMITS.items) }),
    reply<{ items: { path: string; score: number }[]; warnings: Warning[] }>(),
  ),
  /** Unless it `waits`, a network that has yet to describe the images is done without. */
  'review.weakSpots': request(z.object({ run: id, waits: z.boolean().default(false) }), reply<WeakSpot[]>()),
  /** With a run, it goes by that run and fits nothing. */
  'review.audit': request(z.object({ count: id, run }), reply<Audit>()),
};

export const LABEL_REQUESTS = {
  'labels.fix': request(z.object({ fixes: z.array(z.object({ id, name })).max(LIMITS.items) }), reply()),
  'labels.confirm': request(z.object({ ids }), reply()),
  'labels.exclude': request(z.object({ ids, excluded: z.boolean() }), reply()),
  'labels.accept': request(
    z.object({ run: id, minConfidence: z.number().min(0).max(1).default(0), ids: ids.optional() }),
    reply<number>(),
  ),
  'labels.set': request(
    z.object({ ids, classId: id.nullable(), as: z.enum(ROLES).default('label') }),
    reply(),
  ),
  'labels.withhold': request(
    z.object({ share: z.number().gt(0).lt(1), seed: index.default(1), groupBy: name.min(1).optional() }),
    reply<number>(),
  ),
  'labels.reveal': request(z.object({ ids }), reply()),
  'labels.fromGroup': request(z.object({ run: id, group: index, name }), reply()),
  'classes.add': request(z.object({ name }), reply<number>()),
  /** A name that is a class already is passed over. */
  'classes.name': request(
    z.object({
      names: z.array(name).max(LIMITS.classes).default([]),
      descriptions: z
        .array(z.object({ name, text: name }))
        .max(LIMITS.classes)
        .default([]),
    }),
    reply(),
  ),
  /** From the least to the worst. Classes that are not named stand outside the order, so no names remove it. */
  'classes.order': request(z.object({ names: z.array(name).max(LIMITS.classes) }), reply()),
  'classes.rename': request(z.object({ id, name }), reply()),
  'classes.merge': request(z.object({ id, into: id }), reply()),
  'classes.delete': request(z.object({ id }), reply()),
  /** What became of the steps that were found unfinished, for a window that opens after the notice. Each is told once. */
  'history.abandoned': request(nothing, reply<string[]>()),
  /** Each replies with the items whose labels it changed, unless they are many. */
  'history.undo': request(nothing, reply<{ ids: number[] }>()),
  'history.redo': request(nothing, reply<{ ids: number[] }>()),
};
