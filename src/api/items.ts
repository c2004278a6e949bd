import { z } from 'zod';
import type { Matrix } from '../model/numeric/stack';
import type { LabelSource, TruthSource } from './labels';
import { id, ids, index, name, nothing, reply, request, run } from './request';
import { fitSettingsSchema } from './settings';

export const SORTS = ['default', 'name', 'least-confident', 'most-confident', 'most-typical', 'least-typical'] as const;
export type Sort = (typeof SORTS)[number];

const filterSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.enum([
      'all',
      'unlabelled',
      'labelled',
      'accepted',
      'truth',
      'excluded',
      'next',
      'spot-check',
      'suspect',
      'outliers',
      'duplicates',
    ]),
  }),
  z.object({ kind: z.literal('class'), id }),
  z.object({ kind: z.literal('predicted'), group: index }),
  z.object({ kind: z.literal('cell'), actual: index, predicted: index }),
  z.object({ kind: z.literal('differ'), other: id }),
  z.object({ kind: z.literal('chosen'), ids }),
]);
export type Filter = z.infer<typeof filterSchema>;

export interface Prediction {
  group: number;
  confidence: number;
}

export interface Item {
  id: number;
  path: string;
  width: number;
  height: number;
  label: number | null;
  labelSource: LabelSource | null;
  /** The label is an accepted prediction, not a person's. */
  accepted: boolean;
  truth: number | null;
  truthSource: TruthSource | null;
  excluded: boolean;
  /** A person has looked at this label again, and stands by it. */
  confirmed: boolean;
  prediction: Prediction | null;
}

export interface ItemList {
  ids: number[];
  /** In a review queue, why each item is there. */
  reasons?: string[];
  /** Among suspect labels, the likelier class of each. */
  suggestedClasses?: number[];
}

/** For every item in id order; −1 where there is none. The last two are empty without a run. */
export interface MapMarks {
  labels: number[];
  groups: number[];
  confidences: number[];
}

export const ITEM_REQUESTS = {
  'items.list': request(
    z.object({ filter: filterSchema, sort: z.enum(SORTS).default('default'), search: name.default(''), run }),
    reply<ItemList>(),
  ),
  'items.get': request(z.object({ ids: ids.max(1000), run }), reply<Item[]>()),
  'items.matrix': request(z.object({ id, settings: fitSettingsSchema }), reply<Matrix>()),
  'items.probabilities': request(z.object({ id, run: id }), reply<number[]>()),
  'items.similar': request(z.object({ id, run }), reply<number[]>()),
  'map.layout': request(nothing, reply<{ ids: number[]; positions: number[] }>()),
  'map.marks': request(z.object({ run }), reply<MapMarks>()),
};
