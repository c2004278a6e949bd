// One splitter for folds and for withholding. Labels are class indices, or −1, and items with one value of `groups` stay together.

import { argMax, groupBy, placesWhere, range, sum } from '../numeric/arrays';
import { type Random, shuffled } from '../numeric/random';

const labelledItems = (labels: ArrayLike<number>): number[] =>
  placesWhere(labels.length, (i) => labels[i] >= 0);

/**
 * Deals whole groups to parts, the largest first. Each goes where its classes are furthest behind their targets, as seats are
 * dealt by Sainte-Laguë's method. `targetsOf` says how many of a class's items each part should get. Returns each item's part, or −1.
 */
function dealGroups(
  labels: ArrayLike<number>,
  groups: ArrayLike<number> | undefined,
  targetsOf: (classSize: number) => number[],
  random: Random,
): Int32Array {
  const classes = groupBy(labelledItems(labels), (i) => labels[i]);
  const tallies = new Map(
    [...classes].map(([label, { length }]) => [
      label,
      targetsOf(length).map((target) => ({ target, dealt: 0 })),
    ]),
  );
  const items = [...classes.values()].flatMap((members) => shuffled(members, random));
  const sizes = targetsOf(0).map(() => 0);
  const partOf = new Int32Array(labels.length).fill(-1);
  for (const members of [...groupBy(items, (i) => groups?.[i] ?? i).values()].sort(
    (a, b) => b.length - a.length,
  )) {
    const added = [...groupBy(members, (i) => labels[i])].map(([label, { length }]) => ({
      tally: tallies.get(label) ?? [],
      count: length,
    }));
    const fullness = (part: number): number =>
      sum(added.map(({ tally, count }) => (count * (tally[part].dealt + count / 2)) / tally[part].target));
    // Among equals, the smallest part takes it.
    const part = argMax(sizes.map((size, each) => -fullness(each) - 1e-9 * (size / items.length)));
    for (const { tally, count } of added) tally[part].dealt += count;
    for (const i of members) partOf[i] = part;
    sizes[part] += members.length;
  }
  return partOf;
}

/** Takes out of its part each group of a class that lies wholly in one part, as no fit without that part could predict the class. */
function keepClassesTrainable(
  labels: ArrayLike<number>,
  groups: ArrayLike<number> | undefined,
  partOf: Int32Array,
  isHeldOut: (part: number) => boolean,
): Int32Array {
  const kept = new Set<number>();
  for (const members of groupBy(labelledItems(labels), (i) => labels[i]).values()) {
    const part = partOf[members[0]];
    if (isHeldOut(part) && members.every((i) => partOf[i] === part))
      for (const i of members) kept.add(groups?.[i] ?? i);
  }
  return kept.size === 0 ? partOf : partOf.map((part, i) => (kept.has(groups?.[i] ?? i) ? -1 : part));
}

/** A fold for each labelled item, stratified by class, and −1 for the rest. */
export function assignFolds(
  labels: Int32Array,
  folds: number,
  random: Random,
  groups?: ArrayLike<number>,
): Int32Array {
  const partOf = dealGroups(labels, groups, (size) => range(folds).map(() => size / folds), random);
  return keepClassesTrainable(labels, groups, partOf, () => true);
}

/** The items to withhold: `share` of each class, as nearly as the groups allow, and never all of a class. */
export function stratifiedShare(
  labels: ArrayLike<number>,
  share: number,
  random: Random,
  groups?: ArrayLike<number>,
): number[] {
  const WITHHELD = 1;
  const targetsOf = (size: number): number[] => {
    const withheld = Math.min(size - 1, Math.round(share * size));
    return [size - withheld, withheld];
  };
  const partOf = keepClassesTrainable(
    labels,
    groups,
    dealGroups(labels, groups, targetsOf, random),
    (part) => part === WITHHELD,
  );
  return placesWhere(labels.length, (i) => partOf[i] === WITHHELD);
}

/** How alike the verdicts on two items of one group and class are taken to be, from 0 for unrelated to 1 for the same. */
const LIKENESS_IN_GROUP = 0.5;

/** What each labelled item is worth as evidence, by Kish's design effect: 1 on its own, and less with others of its group. */
export function evidenceWeights(labels: ArrayLike<number>, groups: ArrayLike<number>): Float32Array {
  const weights = new Float32Array(labels.length);
  for (const members of groupBy(labelledItems(labels), (i) => `${groups[i]} ${labels[i]}`).values())
    for (const i of members) weights[i] = 1 / (1 + (members.length - 1) * LIKENESS_IN_GROUP);
  return weights;
}
