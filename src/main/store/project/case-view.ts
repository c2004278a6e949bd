// What the store asks of a project that sees each case as one item. A case has the id of its first item.

import type { CaseRule } from '../../../api/cases';
import type { Folds, RunArrays } from '../runs/run-arrays';

export interface Cases {
  rule: CaseRule;
  /** Ascending. The other lists are in this order. */
  ids: Int32Array;
  names: string[];
  /** The ids of each one's items. Those of a visit are in the order of time. */
  members: number[][];
  /** How many items lack what the rule goes by, and so are cases of their own. */
  loners: number;
  /** Of the case that an item is in, or −1. */
  placeOf(item: number): number;
}

export interface CaseArrays extends RunArrays {
  /** The id of the item that shows best what the case is taken for. */
  cover: Int32Array;
  /** 1 where the run learned from it, and its items were not held out together. */
  isSplit: Uint8Array;
}

export interface CaseView<Project> {
  /** The same project and question, item by item. */
  items: Project;
  read(): Cases;
  /** Differs whenever the cases may. */
  version(): string;
  /** Stands for the table `items` in a query: all the cases, or those with a label, a truth or an exclusion. */
  table(which: 'all' | 'marked'): string;
  predictions(run: number): { arrays: CaseArrays; folds: Folds | null };
}

type Viewed = { cases: CaseView<unknown> | null };

/** The items that these ids stand for. */
export function itemsOf({ cases }: Viewed, ids: readonly number[]): number[] {
  if (!cases) return ids as number[];
  const { members, placeOf } = cases.read();
  return [...new Set(ids.map(placeOf))].flatMap((place) => members[place] ?? []);
}

/** The ids that stand for these items, each once, in the order in which they are first met. */
export function idsOfItems({ cases }: Viewed, items: Iterable<number>): number[] {
  if (!cases) return [...items];
  const { ids, placeOf } = cases.read();
  return [...new Set(Array.from(items, placeOf))].flatMap((place) => ids[place] ?? []);
}

export const CASES_SETTING = 'cases';
