import type { SourceSurvey } from '../../api/imports';
import { groupBy } from '../../model/numeric/arrays';
import { naturalOrder } from '../store/classes';
import { type FoundFile, joinPath, type Source } from './walk';

const SPLIT = /^(.*[_ -])?(train(ing)?|test(ing)?|val(id(ation)?)?|dev|eval)([_ -]?(set|data|images))?$/i;
const NO_CLASS = /^(unlabell?ed|unsorted)$/i;

function foldersOf({ below, entry }: FoundFile): string[] {
  const names = joinPath(below.replace(/\.zip$/i, ''), entry)
    .normalize('NFC')
    .split('/');
  return names.slice(0, -1).filter((name) => name.trim() && name !== '.' && name !== '..');
}

/**
 * The class that each file's folders suggest, or null. It is the first folder that is neither a wrapper around
 * everything nor a split such as train/. A source with no subfolders is itself the class.
 */
export function folderClasses(source: Source): (string | null)[] {
  let trails = source.files.map(foldersOf);
  if (trails.every((trail) => trail.length === 0)) {
    const isFolder = source.files.some(({ below }) => below !== '');
    return trails.map(() => (isFolder && !SPLIT.test(source.name) && !NO_CLASS.test(source.name) ? source.name : null));
  }
  for (;;) {
    const tops = [...new Set(trails.flatMap((trail) => trail.slice(0, 1)))];
    const parents = new Set(trails.filter((trail) => trail.length > 1).map(([top]) => top));
    const named = tops.filter((top) => !NO_CLASS.test(top));
    // Beside cat/ and dog/, a test/ of loose files is no class; but bullet_train/ is one.
    const isSplit = (top: string): boolean =>
      SPLIT.test(top) && (parents.has(top) || !/[_ -]/.test(top) || named.every((name) => SPLIT.test(name)));
    const passed = new Set(named.filter((top) => isSplit(top) || (named.length === 1 && parents.has(top))));
    if (passed.size === 0) return trails.map(([top]) => (top === undefined || NO_CLASS.test(top) ? null : top));
    trails = trails.map((trail) => (passed.has(trail[0]) ? trail.slice(1) : trail));
  }
}

export function survey(sources: Source[]): SourceSurvey {
  const names = sources.flatMap(folderClasses);
  const folders = [
    ...groupBy(
      names.filter((name) => name !== null),
      (name) => name,
    ),
  ].map(([name, files]) => ({ name, files: files.length }));
  return {
    name: sources.length === 1 ? sources[0].name : `${sources[0].name} and ${sources.length - 1} more`,
    files: names.length,
    folders: folders.sort((a, b) => naturalOrder(a.name, b.name)),
  };
}
