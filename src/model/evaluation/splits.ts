import { groupBy, range } from '../numeric/arrays';
import { type Random, shuffled } from '../numeric/random';

const labelledByClass = (labels: ArrayLike<number>): number[][] => [
  ...groupBy(
    range(labels.length).filter((i) => labels[i] >= 0),
    (i) => labels[i],
  ).values(),
];

/** A random `share` of each class's items, always leaving the class at least one. */
export function stratifiedShare(labels: ArrayLike<number>, share: number, random: Random): number[] {
  return labelledByClass(labels).flatMap((items) =>
    shuffled(items, random).slice(0, Math.min(items.length - 1, Math.round(share * items.length))),
  );
}

/**
 * A fold for each labelled item, stratified by class, and −1 for the rest. Items of one fold group share
 * a fold. A class that could only go whole into one fold stays out of them all, as no fit could then predict it.
 */
export function assignFolds(labels: Int32Array, folds: number, random: Random, foldGroups?: Int32Array): Int32Array {
  const foldGroupOf = (item: number): number => foldGroups?.[item] ?? item;
  const classes = labelledByClass(labels);
  const foldOfGroup = new Map<number, number>();
  let next = 0;
  for (const items of classes) {
    for (const item of shuffled(items, random))
      if (!foldOfGroup.has(foldGroupOf(item))) foldOfGroup.set(foldGroupOf(item), next++ % folds);
  }
  for (const items of classes) {
    const used = new Set(items.map((item) => foldOfGroup.get(foldGroupOf(item))));
    if (used.size === 1) for (const item of items) foldOfGroup.set(foldGroupOf(item), -1);
  }
  return labels.map((label, item) => (label < 0 ? -1 : (foldOfGroup.get(foldGroupOf(item)) ?? -1)));
}
