import { join } from 'node:path';
import { Cancelled } from '../../api/errors';
import type { ClassSource, ImportChoices, ImportReport, ReadingChoices } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import type { Warning } from '../../api/warnings';
import { counted, number } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { copyShapes } from '../store/items';
import type { Project } from '../store/project';
import { forgetEmptyRoots, listRoots, type Root } from '../store/roots';
import { outdatedFiles, readingRules, shapesBesideStacks } from '../store/sources';
import type { JobContext } from '../workers/job';
import { classesFrom } from './classes/survey';
import { hasStackName } from './file-names';
import { Holdings } from './holdings';
import { Importer } from './importer';
import { DEPTHS, type Levels } from './levels';
import { type PlannedFile, planFiles } from './plan';
import { type ReadPage, readFiles } from './read-files';
import { placeSources } from './roots';
import { applyChoices, chooseRange, readingSummary, saveRules, undoingChoices } from './rules';
import { findSources, nameOfSources, type Source } from './sources';
import { bytesInStamp } from './stamps';
import { joinPath } from './walk';

const SAVE_EVERY_MILLISECONDS = 400;
const MAX_UNSAVED = 2000;

/** The files of the items that must be read again under new rules. */
function* outdated(project: Project): Generator<PlannedFile> {
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  for (const { root, below, entry, pages } of outdatedFiles(project)) {
    const [{ stamp }] = pages;
    const known = new Map(pages.map((page) => [page.page, page]));
    yield {
      root: roots.get(root) as Root,
      below,
      entry,
      stamp,
      bytes: bytesInStamp(stamp),
      className: null,
      known,
      isOutdated: true,
    };
  }
}

interface Reading {
  importer: Importer;
  holdings: Holdings;
  arrays: Levels['arrays'];
  progress: { stage: string; done: number; total: number };
  onSaved(): void;
}

/** Reads the files and then whatever is outdated, saving as it goes. Returns what was chosen on the way, and whether it was stopped. */
async function readAndSave(
  project: Project,
  job: JobContext,
  files: Iterable<PlannedFile> | AsyncIterable<PlannedFile>,
  { importer, holdings, arrays, progress, onSaved }: Reading,
): Promise<ImportReport> {
  const warnings: Warning[] = [];
  const unsaved: ReadPage<PlannedFile>[] = [];
  let savedAt = performance.now();

  async function read(some: Iterable<PlannedFile> | AsyncIterable<PlannedFile>, levels: Levels): Promise<void> {
    const batches = readFiles(job, some, {
      refOf: ({ root, below, entry, bytes, stamp }) => ({ file: join(root.location, below), entry, bytes, stamp }),
      levels,
      chooseLevels(seen) {
        importer.save(unsaved.splice(0));
        for (const depth of DEPTHS)
          if (seen[depth].length > 0) warnings.push(...project.write(() => chooseRange(project, depth, seen[depth])));
        return { ...readingRules(project), arrays: levels.arrays };
      },
      refuses({ known }, matrix) {
        if (known?.size === importer.itemsBefore && importer.tally.imported === 0) holdings.forget();
        return holdings.refuses(matrix);
      },
      wants: ({ known, stamp, isOutdated }, page) => (isOutdated ? known?.has(page) === true : known?.get(page)?.stamp !== stamp),
      onPages(wanted) {
        progress.total += wanted - 1;
      },
      onWaiting: (count) => job.report({ ...progress, stage: 'Finding the range', done: progress.done + count }),
    });
    for await (const batch of batches) {
      unsaved.push(...batch);
      progress.done += batch.length;
      if (batch.length > 0) job.report(progress);
      if (unsaved.length < MAX_UNSAVED && performance.now() - savedAt < SAVE_EVERY_MILLISECONDS) continue;
      importer.save(unsaved.splice(0));
      savedAt = performance.now();
      onSaved();
    }
    importer.save(unsaved.splice(0));
  }

  function* countedOutdated(): Generator<PlannedFile> {
    for (const file of outdated(project)) {
      progress.total++;
      yield file;
    }
  }

  let cancelled = false;
  try {
    // Outdated images come first and by themselves, as their range may be gone and the new ones may widen it again.
    const again = (): Levels => ({ ...readingRules(project), arrays: 'images' });
    await read(countedOutdated(), again());
    await read(files, { ...readingRules(project), arrays });
    await read(countedOutdated(), { ...again(), final: true });
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    cancelled = true;
  } finally {
    // They may be holding a whole stack.
    job.decoders.retireIdle();
  }
  importer.save(unsaved);
  return { ...importer.tally, cancelled, ...readingSummary(project), warnings: [...importer.guesses.warnings, ...warnings] };
}

function checkClassCount(sources: Source[], from: ClassSource): void {
  if (classesFrom(sources, from).length <= LIMITS.classes) return;
  throw new UserError(
    `The ${from === 'names' ? 'file names' : 'folders'} would give more than the limit of ${number(LIMITS.classes)} classes. Take the classes from another level, or import without them.`,
  );
}

/** Says so when the folders were asked for classes, and some files got none. */
function classlessWarning(sources: Source[], from: ClassSource): Warning[] {
  const files = sum(sources.map(({ outline }) => outline.files)) - sum(classesFrom(sources, from).map((found) => found.files));
  const cause =
    from === 'names'
      ? 'their names hold none'
      : from === 'auto'
        ? 'they are in no folder that looks like one'
        : `they have no folder at level ${from}`;
  return files > 0
    ? [
        {
          code: 'no-class',
          message: `No class was given to ${counted(files, 'file')}, because ${cause}. You can take the classes from another level, or from the file names.`,
        },
      ]
    : [];
}

/** Saves as it goes, so that a cancelled or killed import is finished by running it again. */
export async function importSources(
  project: Project,
  job: JobContext,
  given: string[],
  choices: ImportChoices,
  onSaved: () => void,
): Promise<ImportReport> {
  const { folders, classesFrom: from = 'auto', carried = folders === 'truth' ? 'truth' : 'label' } = choices;
  const sources = await findSources(job, given);
  if (folders !== 'ignore') checkClassCount(sources, from);
  const undoChoices = undoingChoices(project);
  const places = project.write(() => {
    applyChoices(project, choices);
    return placeSources(project, sources);
  });
  const rootIds = places.map(({ root }) => root.id);
  const importer = new Importer(project, nameOfSources(sources), { folders, carried });
  for (const [i, { skipped, guesses }] of sources.entries()) {
    const pathOf = (below: string): string => joinPath(places[i].root.name, places[i].prefix, below);
    for (const { path, reason } of skipped) importer.tally.skipped.push({ path: pathOf(path), reason });
    for (const [below, some] of guesses) importer.guesses.add(pathOf(below), some);
  }
  const progress = { stage: 'Importing', done: 0, total: sum(sources.map(({ count }) => count)) };

  async function* staleFiles(): AsyncGenerator<PlannedFile> {
    for await (const chunk of planFiles(project, sources, places, from)) {
      // An override applies to stacks that are here already.
      for (const { known, entry, below, root } of choices.arrays ? chunk : [])
        if (hasStackName(entry || below || root.location)) for (const page of known?.values() ?? []) page.stamp = '';
      const stale = importer.keepUnchanged(chunk);
      progress.done += chunk.length - stale.length;
      yield* stale;
    }
  }

  try {
    const holdings = new Holdings(choices.arrays ? shapesBesideStacks(project, rootIds) : copyShapes(project));
    await holdings.decide(job, sources, choices.arrays);
    const arrays = choices.arrays ?? (holdings.areMatrices ? 'matrices' : undefined);
    const report = await readAndSave(project, job, staleFiles(), { importer, holdings, arrays, progress, onSaved });
    const hasRead = report.imported + report.updated + report.unchanged + report.reread > 0;
    project.write(() => {
      // A choice that no file could meet must not stay, to fail the next import too.
      if (!hasRead && importer.itemsBefore === 0) undoChoices();
      else if (holdings.areMatrices) saveRules(project, { arrays: 'matrices' });
      else if (arrays === 'images' || importer.hasDeepStacks) saveRules(project, { arrays: 'images' });
      else if (readingRules(project).arrays === 'matrices') saveRules(project, { arrays: undefined });
    });
    return { ...report, warnings: [...report.warnings, ...(folders === 'ignore' ? [] : classlessWarning(sources, from))] };
  } finally {
    project.write(() => forgetEmptyRoots(project, rootIds));
  }
}

/** Changes the project's range or bands, and reads again the images that they bear on. */
export function changeReading(
  project: Project,
  job: JobContext,
  choices: ReadingChoices,
  onSaved: () => void,
): Promise<ImportReport> {
  project.write(() => applyChoices(project, choices));
  return readAndSave(project, job, [], {
    importer: new Importer(project, '', { folders: 'ignore', carried: 'ignore' }),
    holdings: new Holdings(copyShapes(project)),
    arrays: undefined,
    progress: { stage: 'Reading the images again', done: 0, total: 0 },
    onSaved,
  });
}
