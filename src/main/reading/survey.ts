import { naturalOrder } from '../../api/class-names';
import type { ClassChoice, ClassSource, FoundClass, SourceSurvey } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import type { Warning } from '../../api/warnings';
import { counted, number } from '../../api/wording';
import { range, sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { guessLevels, type KnownNames } from './classes/levels';
import { tally } from './classes/outline';
import { nameOfSources, type Source } from './sources';
import { findFfmpeg, howToGetFfmpeg } from './video/program';

/** No more levels of folders than this are offered. */
const DEEPEST_LEVEL = 8;

const listed = (counts: Map<string, number>): FoundClass[] =>
  [...counts].map(([name, files]) => ({ name, files })).sort((a, b) => naturalOrder(a.name, b.name));

function classesFrom(sources: Source[], from: ClassSource): FoundClass[] {
  const counts = new Map<string, number>();
  for (const { outline } of sources) outline.countInto(counts, from);
  return listed(counts);
}

/** The distinct classes that containers carry, and those that are taken `from` the folders or names, unless that is null. */
export function classesOfSources(sources: Source[], from: ClassSource | null): string[] {
  const carried = sources.flatMap(({ outline }) => [...outline.carried.keys()]);
  const named = from === null ? [] : classesFrom(sources, from).map(({ name }) => name);
  return [...new Set([...named, ...carried])];
}

/** What an import would find, and the ways of taking classes from it that make sense. */
export function survey(
  sources: Source[],
  known: KnownNames = { classes: [], fields: [] },
): Omit<SourceSurvey, 'assumptions' | 'annotations' | 'annotationsQuestion'> {
  const depth = sources.reduce((deepest, { outline }) => Math.max(deepest, outline.depth), 0);
  const folders = classesFrom(sources, 'auto');
  const byLevel = range(Math.min(depth, DEEPEST_LEVEL)).map((i) => classesFrom(sources, i + 1));
  const choices: ClassChoice[] = [];
  for (const from of ['auto', ...byLevel.map((_, i) => i + 1), 'names'] as const) {
    const classes =
      from === 'auto' ? folders : from === 'names' ? classesFrom(sources, from) : byLevel[from - 1];
    // One flat folder has nothing to say, unless its names repeat.
    const isTelling = classes.length > 1 || (from === 'auto' && depth > 0 && classes.length === 1);
    const repeats =
      from !== 'names' || depth > 0 || sum(classes.map(({ files }) => files)) >= 2 * classes.length;
    const isNew = !choices.some((choice) => JSON.stringify(choice.classes) === JSON.stringify(classes));
    if (isTelling && repeats && isNew && classes.length <= LIMITS.classes) choices.push({ from, classes });
  }
  const carried = new Map<string, number>();
  for (const { outline } of sources) for (const [name, items] of outline.carried) tally(carried, name, items);
  const videos = sum(sources.map(({ videoCount }) => videoCount));
  return {
    name: nameOfSources(sources),
    files: sum(sources.map(({ count }) => count)),
    folders,
    choices,
    ...guessLevels(byLevel, choices, known),
    carried: listed(carried),
    stacks: sum(sources.map(({ stackCount }) => stackCount)),
    videos,
    howToGetFfmpeg: videos > 0 && !findFfmpeg() ? howToGetFfmpeg() : null,
    skipped: sources
      .flatMap(({ name, skipped }) =>
        skipped.slice(0, 1).map(({ path, reason }) => ({ path: path || name, reason })),
      )
      .slice(0, 1),
  };
}

export function checkClassCount(sources: Source[], from: ClassSource): void {
  if (classesFrom(sources, from).length <= LIMITS.classes) return;
  throw new UserError(
    `The ${from === 'names' ? 'file names' : 'folders'} would give more than the limit of ${number(LIMITS.classes)} classes. Take the classes from another level, or import without them.`,
  );
}

function whyClassless(from: ClassSource): string {
  if (from === 'names') return 'none could be told from the file name';
  return from === 'auto' ? 'no folder names one' : `there is no folder at level ${from}`;
}

/** Says so when the folders were asked for classes, and some files got none. */
export function classlessWarning(sources: Source[], from: ClassSource): Warning[] {
  const files =
    sum(sources.map(({ outline }) => outline.files)) -
    sum(classesFrom(sources, from).map((found) => found.files));
  const message = `No class was given to ${counted(files, 'file')}, because ${whyClassless(from)}. You can take the classes from another level, or from the file names.`;
  return files > 0 ? [{ code: 'no-class', message }] : [];
}
