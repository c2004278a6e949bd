import { z } from 'zod';
import type { Matrix } from '../model/numeric/stack';
import type { ItemCase } from './cases';
import type { LabelSource, TruthSource } from './labels';
import { PERIODS } from './periods';
import { id, ids, index, name, nothing, path, reply, request, run } from './request';
import { scoreFilters } from './score-filters';
import { fitSettingsSchema } from './settings';

const sortSchema = z.union([
  z.enum(['default', 'name', 'least-confident', 'most-confident', 'most-typical', 'least-typical']),
  z.object({ field: name }),
]);
export type Sort = z.infer<typeof sortSchema>;

/** Filters that ask only what is stored about an item. */
const storedFilters = [
  z.object({
    kind: z.enum(['all', 'unlabelled', 'labelled', 'accepted', 'truth', 'checked', 'excluded', 'missing']),
  }),
  z.object({ kind: z.literal('class'), id }),
  z.object({ kind: z.literal('chosen'), ids }),
  /** A null value finds the items that have none. */
  z.object({ kind: z.literal('field'), name, value: name.nullable() }),
  z.object({ kind: z.literal('import'), id }),
  /** With the folders inside it. */
  z.object({ kind: z.literal('folder'), path }),
] as const;

/** Filters on what the run said. Without a run they find nothing. */
const runFilters = [
  z.object({ kind: z.literal('predicted'), group: index }),
  /** By the class's id, which stays the same from one run to the next. */
  z.object({ kind: z.literal('predicted-class'), id }),
  z.object({
    kind: z.literal('confidence'),
    from: z.number().min(0).max(1),
    below: z.number().min(0).optional(),
  }),
  z.object({ kind: z.literal('cell'), actual: index, predicted: index }),
] as const;

const REVIEW_QUEUES = [
  'next',
  'spot-check',
  'suspect',
  'disputed',
  'unfamiliar',
  'outliers',
  'duplicates',
  'disagreements',
  'several',
] as const;
export type ReviewQueue = (typeof REVIEW_QUEUES)[number];

/** Filters that bring their own order, and may give a reason for each item. */
const queueFilters = [
  z.object({ kind: z.enum(REVIEW_QUEUES) }),
  z.object({ kind: z.literal('differ'), other: id }),
  ...scoreFilters,
  /** The items that count as this class: by their answer, or else by the run's prediction. */
  z.object({ kind: z.literal('assigned'), id }),
  /** The items whose date in this field falls in one period. A null value finds those that have none. */
  z.object({ kind: z.literal('period'), name, period: z.enum(PERIODS), value: name.nullable() }),
  /** The items whose final answer to another question is this class. A null value finds those that have none. */
  z.object({ kind: z.literal('answer'), name, value: name.nullable() }),
  /** The images that show what these words say, best first. */
  z.object({ kind: z.literal('words'), text: name }),
  /** The other items, most like these first. */
  z.object({ kind: z.literal('similar'), ids }),
] as const;

const filterSchema = z.discriminatedUnion('kind', [...storedFilters, ...runFilters, ...queueFilters]);
export type Filter = z.infer<typeof filterSchema>;
export type StoredFilter = z.infer<(typeof storedFilters)[number]>;
export type RunFilter = z.infer<(typeof runFilters)[number]>;
export type QueueFilter = z.infer<(typeof queueFilters)[number]>;

/** A function for each kind of filter in a set, which is given a filter of that kind. */
export type ForEachKind<Filters extends Filter, Result, Context extends unknown[] = []> = {
  [Kind in Filters['kind']]: (filter: Filters & { kind: Kind }, ...context: Context) => Result;
};

/** Calls the function for this filter's kind. */
export const byKind = <Filters extends Filter, Result, Context extends unknown[]>(
  functions: ForEachKind<Filters, Result, Context>,
  filter: NoInfer<Filters>,
  ...context: NoInfer<Context>
): Result =>
  (functions as unknown as Record<string, (...given: unknown[]) => Result>)[filter.kind](filter, ...context);

/** The long side at which the large view first loads an image: a screenful, and quick to decode. */
export const VIEW_SIDE = 2048;

const MOST_FILTERS = 20;

export interface Prediction {
  group: number;
  confidence: number;
}

export interface Item {
  id: number;
  path: string;
  width: number;
  height: number;
  /** For a region, the item that it was cut from. */
  picture: number | null;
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
  /** While a tag is the question: the tags that it has, and whether a person has answered for them all. */
  tags?: { present: { name: string; isPredicted: boolean }[]; areAnswered: boolean };
  /** Where it stands for a case. */
  case?: ItemCase;
}

export interface ItemDetails {
  /** The file that it was read from. */
  file: string;
  fields: { name: string; value: string }[];
  /** When the camera took it, where the time of day is known. */
  time: string | null;
}

/** How one of a run's groups stands today. */
export interface GroupTally {
  /** The class that it stands for, after any merge. */
  classId: number | null;
  /** How many items it is predicted for, and how many of those are unlabelled. */
  items: number;
  unlabelled: number;
  /** For a cluster that has been named, the class that it became. */
  namedAs: number | null;
  /** Whether it stood for a class that has been deleted. Its unlabelled items then have no class. */
  isDeleted?: boolean;
}

export interface ItemList {
  ids: number[];
  /** In a review queue, why each item is there. */
  reasons?: string[];
  /** Among suspect labels, the likelier class of each. */
  suggestedClasses?: number[];
  /** Why the list may not be what was asked for. */
  caution?: string;
}

export const noMatchText = (words: string): string =>
  `Nothing here looks much like “${words}”. These are only the nearest images.`;

/** A prediction is called unsure only under this confidence. */
export const UNSURE_BELOW = 0.8;
export const UNSURE = 'The model is unsure';

/** A batch stays while refits change its predictions, so a doubt may have passed. */
export const reasonFor = (reason: string | undefined, item: Item | undefined): string | undefined =>
  reason === UNSURE && (item?.prediction?.confidence ?? 0) >= UNSURE_BELOW
    ? 'An earlier run was unsure'
    : reason;

/** The list's entries at these places, in their order. */
export function atPlaces({ ids, reasons, suggestedClasses, caution }: ItemList, places: number[]): ItemList {
  const picked = <Value>(values: Value[]): Value[] => places.map((place) => values[place]);
  return {
    ids: picked(ids),
    reasons: reasons && picked(reasons),
    suggestedClasses: suggestedClasses && picked(suggestedClasses),
    caution,
  };
}

/** For every item in id order; −1 where there is none. The last two are empty without a run. */
export interface MapMarks {
  labels: number[];
  groups: number[];
  confidences: number[];
}

export interface FieldMarks {
  /** A value, or where there are many values a range of them. Only a single value has a filter. */
  bands: { name: string; filter: Filter | null }[];
  /** The bands run from low to high, and should be coloured so. */
  areRanges: boolean;
  /** For every item in id order, its band, or −1 where it has no value. */
  places: number[];
}

/** One way to narrow the grid, and how many of the project's items it holds. */
export interface Facet {
  filter: Filter;
  name: string;
  items: number;
}

export const ITEM_REQUESTS = {
  /** An item is listed if it passes `filter` and all of `filters`. The first queue among them gives the default order. */
  'items.list': request(
    z.object({
      filter: filterSchema.optional(),
      filters: z.array(filterSchema).max(MOST_FILTERS).default([]),
      sort: sortSchema.default('default'),
      search: name.default(''),
      /** Lists only the first so many. */
      limit: id.optional(),
      run,
    }),
    reply<ItemList & { total: number }>(),
  ),
  /** The folders, or a field's values, whose names hold `search`. A long list is cut short. */
  'items.facets': request(
    z.object({
      of: z.union([z.literal('folders'), z.object({ field: name }), z.object({ question: name })]),
      search: name.default(''),
    }),
    reply<Facet[]>(),
  ),
  /** How many items each review list holds. Those that would be slow to count are left out. */
  'review.sizes': request(z.object({ run }), reply<Partial<Record<ReviewQueue, number>>>()),
  'items.groups': request(z.object({ run: id }), reply<GroupTally[]>()),
  'items.details': request(z.object({ id }), reply<ItemDetails>()),
  'items.get': request(z.object({ ids: ids.max(1000), run }), reply<Item[]>()),
  'items.matrix': request(z.object({ id, settings: fitSettingsSchema }), reply<Matrix>()),
  'items.probabilities': request(z.object({ id, run: id }), reply<number[]>()),
  'items.similar': request(z.object({ id, run }), reply<number[]>()),
  'map.layout': request(nothing, reply<{ ids: number[]; positions: number[] }>()),
  'map.marks': request(z.object({ run }), reply<MapMarks>()),
  'map.field': request(z.object({ name }), reply<FieldMarks>()),
};
