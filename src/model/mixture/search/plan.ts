import { UserError } from '../../user-error';
import type { FamilyName } from '../families/family';
import type { Scales } from '../scales/names';
import type { Criterion } from '../selection';

/** A scale may be `auto`. One that is left out is free, unless a recipe chooses otherwise. */
interface FitSettings extends Partial<Scales> {
  criterion: Criterion;
  maxIterations: number;
  tolerance: number;
  seed: number;
}

export interface SearchSettings extends FitSettings {
  families: readonly FamilyName[];
  /** The numbers of components to try: the paper's G. */
  groups: readonly number[];
  /** By default one where the labels fix every component, and otherwise `DEFAULT_STARTS`. */
  starts?: number;
}

export const SEARCH_DEFAULTS = { criterion: 'bic', maxIterations: 500, tolerance: 0.01, seed: 1 } as const;

/** The best short run often ends best, but not always: the others are for a slow start that overtakes it. */
const DEFAULT_STARTS = 4;

/** One family and one number of components. */
export interface ModelPlan extends FitSettings {
  family: FamilyName;
  groups: number;
  /** A class per item, or −1. */
  labels: Int32Array;
  /** How many classes have labels. */
  classes: number;
  /** The most starts to run to the end. */
  starts: number;
}

/** `labels` holds a class per item, or −1. */
export function planSearch(settings: SearchSettings, labels: Int32Array, classes: number): ModelPlan[] {
  const { rowScale, columnScale, criterion, maxIterations, tolerance, seed } = settings;
  if (labels.length < 2) throw new UserError('A fit needs at least two items.');
  const unlabelled = labels.filter((label) => label < 0).length;
  const groupCounts = settings.groups.filter((groups) => groups >= classes && groups - classes <= unlabelled);
  if (groupCounts.length === 0) {
    throw new UserError(
      Math.max(...settings.groups) < classes
        ? `The labels name ${classes} classes, so ask for at least ${classes} groups, or cluster without the labels.`
        : `There are too few unlabelled items (${unlabelled}) for that many groups. Ask for at most ${classes + unlabelled}.`,
    );
  }
  const common = { labels, classes, rowScale, columnScale, criterion, maxIterations, tolerance, seed };
  return settings.families.flatMap((family) =>
    groupCounts.map((groups) => {
      const starts =
        groups === 1 || unlabelled === 0 ? 1 : (settings.starts ?? (groups === classes ? 1 : DEFAULT_STARTS));
      return { ...common, family, groups, starts };
    }),
  );
}
