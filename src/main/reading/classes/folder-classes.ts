// Tells which folders are classes in the layouts that data sets have.
import { groupBy } from '../../../model/numeric/arrays';
import {
  isAnnotationName,
  isGenericName,
  isSplitName,
  isUnlabelledName,
  mayBeClassName,
} from './folder-names';

/** The folders from a source down to a file. */
export type Trail = string[];

const isStructural = (name: string): boolean => isSplitName(name) || isGenericName(name);

/** Of the folders at one level, those that only hold others, and those whose files have no class. */
function judgeLevel(
  trails: Trail[],
  passedBefore: Set<string>,
): { passed: Set<string>; classless: Set<string> } {
  const children = new Map(
    [
      ...groupBy(
        trails.filter((trail) => trail.length > 0),
        ([top]) => top,
      ),
    ].map(([top, below]) => [top, [...new Set(below.flatMap((trail) => trail.slice(1, 2)))]]),
  );
  const childrenOf = (top: string): string[] => children.get(top) ?? [];
  const tops = [...children.keys()];
  const hasStructure = tops.some(isStructural);
  const classless = new Set(
    tops.filter((top) => isUnlabelledName(top) || (isAnnotationName(top) && hasStructure)),
  );
  const named = tops.filter((top) => !classless.has(top));
  const ordinary = new Set(named.filter((top) => !isStructural(top)));
  const splits = named.filter(isSplitName);
  const inSplits = new Set(splits.flatMap(childrenOf));

  /** It repeats what stands beside it, as a second copy of a set does. */
  function isEcho(top: string): boolean {
    const own = childrenOf(top).filter((child) => child !== top && !isGenericName(child));
    const repeated = own.filter((child) => ordinary.has(child) || (splits.length > 0 && isSplitName(child)));
    return repeated.length > own.length / 2;
  }

  /** Beside bus/ and tank/, train/ is a class, and so is bullet_train/. Beside cat/ and dog/, test/ is not. */
  function isClassAfterAll(top: string): boolean {
    const isPlain = /^train$/i.test(top);
    const holdsClasses = childrenOf(top).some((child) => !isGenericName(child));
    if (!mayBeClassName(top) || ordinary.size === 0 || isEcho(top) || (passedBefore.has(top) && !isPlain))
      return false;
    if (!holdsClasses) return !isPlain || splits.length === 1 || passedBefore.size > 0 || ordinary.size > 1;
    return (
      splits.length === 1 &&
      ordinary.size > 1 &&
      ![...ordinary].some((other) =>
        childrenOf(other).some((child) => inSplits.has(child) && !isGenericName(child)),
      )
    );
  }

  function isPassed(top: string): boolean {
    if (isSplitName(top)) return !isClassAfterAll(top);
    const hasChildren = childrenOf(top).length > 0;
    if (isGenericName(top)) return hasChildren || ordinary.size === 0 || passedBefore.size > 0;
    const wrapsClasses = childrenOf(top).some((child) => !isGenericName(child)) || passedBefore.size === 0;
    return hasChildren && ((named.length === 1 && wrapsClasses) || isEcho(top));
  }
  return { passed: new Set(named.filter(isPassed)), classless };
}

/** For each trail, its first folder that is no split such as train/, no wrapper around everything, and no second copy. */
export function classesOfTrails(given: Trail[]): (string | null)[] {
  const passedBefore = new Set<string>();
  for (let trails = given; ; ) {
    const { passed, classless } = judgeLevel(trails, passedBefore);
    trails = trails.map((trail) =>
      classless.has(trail[0]) ? [] : passed.has(trail[0]) ? trail.slice(1) : trail,
    );
    if (passed.size === 0) return trails.map(([top]) => top ?? null);
    for (const name of passed) passedBefore.add(name);
  }
}

/** A folder with no subfolders is itself the class, unless its name says nothing of one. */
export const classOfFlatFolder = (name: string): string | null =>
  isStructural(name) || isUnlabelledName(name) ? null : name;
