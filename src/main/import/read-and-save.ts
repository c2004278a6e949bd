import { Cancelled } from '../../api/errors';
import type { ImportReport } from '../../api/imports';
import type { Warning } from '../../api/warnings';
import { chunked, groupBy } from '../../model/numeric/arrays';
import type { ItemKind } from '../reading/item-kind';
import { DEPTHS, type Levels } from '../reading/levels';
import { withLocated } from '../reading/locate';
import type { ReadPage } from '../reading/pages';
import { readFiles } from '../reading/read-files';
import { bytesInStamp, isAsStamped } from '../reading/stamps';
import type { Project } from '../store/project/project';
import { outdatedItems } from '../store/sources/outdated-sources';
import { listRoots, type Root } from '../store/sources/roots';
import { readingRules, readOrigins } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import type { Importer } from './importer';
import { type PlannedFile, refOf } from './plan';
import { chooseRange, readingSummary } from './rules';

const SAVE_EVERY_MILLISECONDS = 400;
const MAX_UNSAVED = 5000;

/** The files of the items that must be read again under new rules. */
function outdated(project: Project): PlannedFile[] {
  const roots = new Map(listRoots(project).map((root) => [root.id, root]));
  const byFile = groupBy(
    readOrigins(project, outdatedItems(project)),
    ({ root, below, entry }) => `${root}\0${below}\0${entry}`,
  );
  return [...byFile.values()].map((pages) => {
    const [{ root, below, entry, stamp }] = pages;
    const known = new Map(pages.map((page) => [page.page, page]));
    return {
      root: roots.get(root) as Root,
      order: 0,
      below,
      entry,
      stamp,
      bytes: bytesInStamp(stamp),
      className: null,
      known,
      isOutdated: true,
    };
  });
}

const CHECKED_AT_ONCE = 2000;

interface Reading {
  importer: Importer;
  itemKind: ItemKind;
  arrays: Levels['arrays'];
  progress: { stage: string; done: number; total: number };
  onSaved(): void;
}

/** Reads the files and then whatever is outdated, saving as it goes. Returns what was chosen on the way, and whether it was stopped. */
export async function readAndSave(
  project: Project,
  job: JobContext,
  files: Iterable<PlannedFile> | AsyncIterable<PlannedFile>,
  { importer, itemKind, arrays, progress, onSaved }: Reading,
): Promise<ImportReport> {
  const warnings: Warning[] = [];
  const unsaved: ReadPage<PlannedFile>[] = [];
  let savedAt = performance.now();

  async function read(
    some: Iterable<PlannedFile> | AsyncIterable<PlannedFile>,
    levels: Levels,
  ): Promise<void> {
    const batches = readFiles(job, some, {
      refOf,
      levels,
      async chooseLevels(seen) {
        importer.save(unsaved.splice(0));
        for (const depth of DEPTHS)
          if (seen[depth].length > 0)
            warnings.push(...(await chooseRange(importer.step, job, depth, seen[depth])));
        return { ...readingRules(project), arrays: levels.arrays };
      },
      refuses: (_file, matrix) => itemKind.refuses(matrix),
      wants({ known, stamp, isOutdated, isForced }, page) {
        const held = known?.get(page);
        return isOutdated ? held !== undefined : isForced || !held || !isAsStamped(held, stamp);
      },
      intervalsOf: (file) => importer.rates.intervalsFor(file),
      onVideoEnd: (checksum, endsBy) => importer.noteVideoEnd(checksum, endsBy),
      onPages(wanted) {
        progress.total += wanted - 1;
      },
      onWaiting: (count) =>
        job.report({ ...progress, stage: 'Finding the range', done: progress.done + count }),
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

  /** Under other rules a picture cannot be recognised, so its file must have the stamp that it had when they were chosen. */
  async function* countedOutdated(): AsyncGenerator<PlannedFile> {
    for (const chunk of chunked(outdated(project), CHECKED_AT_ONCE)) {
      const places = chunk.map(refOf).map(({ file, entry }) => ({ file, entry }));
      for (const [i, ref] of (await withLocated(places, job.signal, async (refs) => refs)).entries()) {
        const source = chunk[i];
        progress.total++;
        if (
          'stamp' in ref &&
          [...(source.known?.values() ?? [])].every((page) => isAsStamped(page, ref.stamp))
        )
          yield source;
        else
          unsaved.push({
            source,
            page: 0,
            pages: 0,
            reason: 'reason' in ref ? ref.reason : 'it has changed since it was imported',
          });
      }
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
  return {
    ...importer.counts,
    moved: 0,
    replaced: 0,
    missing: 0,
    cancelled,
    questions: importer.answers.questions,
    assumptions: [],
    labelTables: [],
    ...readingSummary(project),
    warnings: [...importer.guesses.warnings, ...warnings],
  };
}
